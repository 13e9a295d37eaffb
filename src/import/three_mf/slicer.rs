//! What a slicer's project adds to a package: the filaments' colours, and which parts of each object are printed in which.
//!
//! PrusaSlicer keeps an object's volumes in one mesh, as ranges of triangles. Bambu Studio and OrcaSlicer make each
//! a component.

use std::collections::HashMap;
use std::ops::Range;

use super::package::Package;
use super::xml::{self, XmlTag, parse_color};
use crate::import::context::Context;
use crate::import::errors::broken;
use crate::{Result, memory, text};

const OBJECT_SETTINGS: [&str; 3] =
    ["Metadata/model_settings.config", "Metadata/Slic3r_PE_model.config", "Metadata/SuperSlicer_model.config"];
const JSON_SETTINGS: &str = "Metadata/project_settings.config";
const INI_SETTINGS: [&str; 2] = ["Metadata/Slic3r_PE.config", "Metadata/SuperSlicer.config"];
const HEIGHT_SETTINGS: [&str; 4] = [
    "Metadata/Prusa_Slicer_layer_config_ranges.xml",
    "Metadata/Prusa_Slicer_custom_gcode_per_print_z.xml",
    "Metadata/layer_config_ranges.xml",
    "Metadata/custom_gcode_per_layer.xml",
];

/// A filament's number, from 1. A volume or a painted triangle with this one takes that of what it is part of.
pub(super) const INHERITED: u32 = 0;

#[derive(Default)]
pub(super) struct Project {
    /// The filaments' colours as displayed, starting with filament 1.
    colors: Vec<Option<[u8; 4]>>,
    /// Each object's settings, by its id in the root model.
    pub objects: HashMap<u32, ObjectSettings>,
    changes_filament_by_height: bool,
}

#[derive(Default)]
pub(super) struct ObjectSettings {
    pub filament: u32,
    pub volumes: Vec<Volume>,
}

#[derive(Default)]
pub(super) struct Volume {
    pub name: String,
    pub role: Role,
    pub filament: u32,
    /// The id of the object that it is, if it is a component.
    pub component: Option<u32>,
    /// The range is empty if the volume is a component.
    pub triangles: Range<usize>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Role {
    #[default]
    Printed,
    /// The volume is cut out of the printed ones.
    Negative,
    /// A modifier, or a blocker or an enforcer of supports.
    Helper,
}

impl Project {
    /// Empty for a package that no slicer wrote. Settings that cannot be read are left out with a warning.
    pub fn read(package: &mut Package, context: &Context) -> Self {
        let mut project = Self::default();
        for name in [JSON_SETTINGS].iter().chain(&INI_SETTINGS).chain(&OBJECT_SETTINGS).chain(&HEIGHT_SETTINGS) {
            if package.holds(name)
                && let Err(error) = project.read_file(name, package)
            {
                context.warn(error.about("a slicer's settings are left out"));
            }
        }
        if project.changes_filament_by_height || project.objects.values().any(ObjectSettings::has_coloring_modifier) {
            context
                .warn("the filaments that it sets by height or by a modifier are not shown; paint them in the slicer");
        }
        project
    }

    /// `None` for a filament that the project does not list.
    pub fn color(&self, filament: u32) -> Option<[u8; 4]> {
        *self.colors.get(filament.checked_sub(1)? as usize)?
    }

    /// The filament that a volume or object is printed in. Slicers take one that is not loaded for the first.
    pub fn filament(&self, stated: u32, inherited: u32) -> u32 {
        match stated {
            INHERITED => inherited,
            _ if self.color(stated).is_some() => stated,
            _ => 1,
        }
    }

    fn read_file(&mut self, name: &str, package: &mut Package) -> Result<()> {
        let bytes = package.read(name)?;
        let text = text::to_utf8(&bytes);
        if name == JSON_SETTINGS {
            self.colors = json_colors(&text).map_err(|error| error.about(name))?;
        } else if INI_SETTINGS.contains(&name) {
            self.colors = ini_colors(&text);
        } else if HEIGHT_SETTINGS.contains(&name) {
            let visit = |tag: &XmlTag| {
                self.changes_filament_by_height |= changes_filament(tag);
                Ok(())
            };
            xml::visit_tags(&text, visit).map_err(|error| error.about(name))?;
        } else {
            let mut parser = SettingsParser { objects: &mut self.objects, object: None, is_in_volume: false };
            xml::visit_tags(&text, |tag| parser.read(tag)).map_err(|error| error.about(name))?;
        }
        Ok(())
    }
}

/// Whether a tag of a project's settings by height picks another filament.
fn changes_filament(tag: &XmlTag) -> bool {
    const COLOR_CHANGE: &str = "0";
    const TOOL_CHANGE: &str = "2";
    let [key, kind] = tag.raw(["opt_key", "type"]);
    match tag.name() {
        b"option" => key == Some("extruder") && tag.content().parse().unwrap_or(INHERITED) != INHERITED,
        b"code" | b"layer" => matches!(kind, Some(COLOR_CHANGE | TOOL_CHANGE)),
        _ => false,
    }
}

impl ObjectSettings {
    fn has_coloring_modifier(&self) -> bool {
        let own = [INHERITED, self.filament.max(1)];
        self.volumes.iter().any(|volume| volume.role == Role::Helper && !own.contains(&volume.filament))
    }

    /// The volume that is an object's component at `index`. Several components may use one object.
    pub fn component(&self, index: usize, id: u32) -> Option<&Volume> {
        let is_match = |volume: &&Volume| volume.component == Some(id);
        self.volumes.get(index).filter(is_match).or_else(|| self.volumes.iter().find(is_match))
    }
}

fn json_colors(text: &str) -> Result<Vec<Option<[u8; 4]>>> {
    #[derive(serde::Deserialize)]
    struct Settings {
        #[serde(default)]
        filament_colour: Vec<String>,
    }
    let settings: Settings = serde_json::from_str(text).map_err(|_| broken("its JSON is damaged"))?;
    Ok(settings.filament_colour.iter().map(|color| parse_color(color).ok()).collect())
}

/// From lines such as `; filament_colour = #FF8000;#0000FF`. An extruder's own colour wins over its filament's.
fn ini_colors(text: &str) -> Vec<Option<[u8; 4]>> {
    let list = |wanted: &str| {
        let mut entries = text.lines().filter_map(|line| line.trim_start_matches([';', ' ']).split_once('='));
        let (_, list) = entries.find(|(key, _)| key.trim() == wanted).unwrap_or_default();
        list.split(';').map(|color| parse_color(color.trim().trim_matches('"')).ok()).collect::<Vec<_>>()
    };
    let mut colors = list("extruder_colour");
    let filaments = list("filament_colour");
    colors.resize(colors.len().max(filaments.len()), None);
    for (color, filament) in colors.iter_mut().zip(filaments) {
        *color = color.or(filament);
    }
    colors
}

struct SettingsParser<'a> {
    objects: &'a mut HashMap<u32, ObjectSettings>,
    /// The id of the object that is being read.
    object: Option<u32>,
    is_in_volume: bool,
}

impl SettingsParser<'_> {
    fn read(&mut self, tag: &XmlTag) -> Result<()> {
        const OBJECT_DEPTH: usize = 1;
        const VOLUME_DEPTH: usize = 2;
        if tag.depth <= OBJECT_DEPTH {
            self.object = if tag.name() == b"object" { Some(tag.index("id")?) } else { None };
        }
        if tag.depth <= VOLUME_DEPTH {
            self.is_in_volume = matches!(tag.name(), b"part" | b"volume");
        }
        let Some(id) = self.object else { return Ok(()) };
        let object = self.objects.entry(id).or_default();

        match tag.name() {
            b"part" => {
                let role = role(&tag.text("subtype").unwrap_or_default());
                memory::push(
                    &mut object.volumes,
                    Volume { role, component: Some(tag.index("id")?), ..Volume::default() },
                )
            }
            b"volume" => {
                let triangles = tag.index("firstid")? as usize..tag.index("lastid")? as usize + 1;
                memory::push(&mut object.volumes, Volume { triangles, ..Volume::default() })
            }
            b"metadata" => {
                let key = tag.text("key").unwrap_or_default();
                let value = tag.text("value").unwrap_or_default();
                match object.volumes.last_mut() {
                    Some(volume) if self.is_in_volume => volume.set(&key, value),
                    _ if key == "extruder" => object.filament = value.trim().parse().unwrap_or(INHERITED),
                    _ => {}
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }
}

impl Volume {
    fn set(&mut self, key: &str, value: String) {
        match key {
            "name" => self.name = value,
            "extruder" => self.filament = value.trim().parse().unwrap_or(INHERITED),
            "volume_type" | "part_type" => self.role = role(&value),
            // Older versions have only this.
            "modifier" if value == "1" && self.role == Role::Printed => self.role = Role::Helper,
            _ => {}
        }
    }
}

/// Finds a role by its name in either family of slicers.
fn role(name: &str) -> Role {
    match name {
        "NegativeVolume" | "negative_part" => Role::Negative,
        "" | "ModelPart" | "normal_part" => Role::Printed,
        _ => Role::Helper,
    }
}
