//! One `.model` file of a package: its objects, and which of them are built.

use std::collections::HashMap;

use glam::{DAffine3, DMat4, DVec3};

use super::extensions;
use super::properties::Properties;
use super::xml::{self, XmlTag, parse_index, parse_list, parse_number};
use crate::import::context::Context;
use crate::import::errors::{broken, check_count, quoted};
use crate::import::vertices::check_position;
use crate::{Result, memory};

const MILLIMETRE: f64 = 0.001;
const INCH: f64 = 0.0254;
/// One file may define at most this many objects.
const MOST_OBJECTS: usize = 1_000_000;

pub(super) struct Triangle {
    pub vertices: [u32; 3],
    /// A group of properties, and each corner's entry in it.
    pub paint: Option<(u32, [u32; 3])>,
}

/// A component or a build item: one use of an object.
#[derive(Clone)]
pub(super) struct Placed {
    pub object: u32,
    /// The file that the object is in, where the production extension puts it in another.
    pub path: Option<String>,
    pub to_parent: DMat4,
}

#[derive(Default)]
pub(super) struct MeshObject {
    pub name: String,
    /// The object is not printed, as a slicer's modifier is not.
    pub is_helper: bool,
    /// Cura builds its modifiers and support blockers as items like any other.
    pub is_cura_helper: bool,
    pub positions: Vec<DVec3>,
    pub triangles: Vec<Triangle>,
    /// What a slicer's brush left on each painted triangle, by the triangle's index.
    pub slicer_paint: HashMap<usize, Box<str>>,
    pub components: Vec<Placed>,
    /// The property of the triangles that name none.
    pub default_group: Option<u32>,
    pub default_entry: u32,
}

#[derive(Default)]
pub(super) struct ModelPart {
    pub metres_a_unit: f64,
    /// The objects by their resource ids.
    pub objects: HashMap<u32, MeshObject>,
    pub properties: Properties,
    pub build: Vec<Placed>,
}

struct PartParser<'a> {
    context: &'a Context<'a>,
    document: ModelPart,
    /// The one that is being read, with its id.
    object: Option<(u32, MeshObject)>,
}

impl ModelPart {
    pub fn read(text: &str, context: &Context) -> Result<Self> {
        let document = Self { metres_a_unit: MILLIMETRE, ..Self::default() };
        let mut parser = PartParser { context, document, object: None };
        xml::visit_tags(text, |tag| parser.read(tag))?;
        parser.end_object();
        Ok(parser.document)
    }
}

impl PartParser<'_> {
    fn read(&mut self, tag: &XmlTag) -> Result<()> {
        match (tag.name(), &mut self.object) {
            (b"vertex", Some((_, object))) => {
                let position = DVec3::from_array(tag.numbers(["x", "y", "z"])?);
                memory::push(&mut object.positions, check_position(position)?)?;
            }
            (b"triangle", Some((_, object))) => {
                let [v1, v2, v3, group, p1, p2, p3, bambu_paint, prusa_paint] =
                    tag.raw(["v1", "v2", "v3", "pid", "p1", "p2", "p3", "paint_color", "mmu_segmentation"]);
                let triangle =
                    Triangle { vertices: object.vertices([v1, v2, v3])?, paint: object.paint(group, [p1, p2, p3])? };
                if let Some(paint) = bambu_paint.or(prusa_paint).map(str::trim).filter(|paint| !paint.is_empty()) {
                    object.slicer_paint.insert(object.triangles.len(), paint.into());
                }
                memory::push(&mut object.triangles, triangle)?;
            }
            (b"component", Some((_, object))) => memory::push(&mut object.components, read_placed(tag)?)?,
            (b"metadata", Some((_, object))) => object.is_cura_helper |= marks_cura_helper(tag),
            (b"item", _) => memory::push(&mut self.document.build, read_placed(tag)?)?,
            (b"object", _) => self.start_object(tag)?,
            (b"model", _) => {
                extensions::check(tag, self.context)?;
                self.document.metres_a_unit = metres_a_unit(tag)?;
            }
            (b"beamlattice", _) => self.context.warn("its beam lattices are left out; export them as meshes"),
            (b"booleanshape" | b"levelset" | b"displacementmesh", _) => {
                self.context
                    .warn("its boolean, implicit and displaced shapes are left out; export them as plain meshes");
            }
            _ => self.document.properties.read(tag)?,
        }
        Ok(())
    }

    fn start_object(&mut self, tag: &XmlTag) -> Result<()> {
        self.end_object();
        check_count("objects", self.document.objects.len() + 1, MOST_OBJECTS)?;
        let [kind, group, entry] = tag.raw(["type", "pid", "pindex"]);
        let object = MeshObject {
            name: tag.text("name").unwrap_or_default(),
            is_helper: kind == Some("other"),
            default_group: group.map(parse_index).transpose()?,
            default_entry: entry.map_or(Ok(0), parse_index)?,
            ..MeshObject::default()
        };
        self.object = Some((tag.index("id")?, object));
        Ok(())
    }

    fn end_object(&mut self) {
        if let Some((id, object)) = self.object.take() {
            self.document.objects.insert(id, object);
        }
    }
}

fn marks_cura_helper(metadata: &XmlTag) -> bool {
    let [name] = metadata.raw(["name"]);
    let is_kind_of_helper = matches!(name, Some("cura:anti_overhang_mesh" | "cura:infill_mesh" | "cura:cutting_mesh"));
    is_kind_of_helper && metadata.content().eq_ignore_ascii_case("true")
}

impl MeshObject {
    fn vertices(&self, written: [Option<&str>; 3]) -> Result<[u32; 3]> {
        let count = self.positions.len();
        let mut vertices = [0; 3];
        for (vertex, text) in vertices.iter_mut().zip(written) {
            *vertex = parse_index(text.ok_or_else(|| broken("a triangle lacks a vertex"))?)?;
            if *vertex as usize >= count {
                return Err(broken(format!("index {vertex} is out of range for {count} vertices")));
            }
        }
        Ok(vertices)
    }

    /// A corner without an entry takes the first corner's, and that the object's.
    fn paint(&self, group: Option<&str>, entries: [Option<&str>; 3]) -> Result<Option<(u32, [u32; 3])>> {
        let Some(group) = group.map(parse_index).transpose()?.or(self.default_group) else { return Ok(None) };
        let first = entries[0].map_or(Ok(self.default_entry), parse_index)?;
        let second = entries[1].map_or(Ok(first), parse_index)?;
        let third = entries[2].map_or(Ok(first), parse_index)?;
        Ok(Some((group, [first, second, third])))
    }
}

fn read_placed(tag: &XmlTag) -> Result<Placed> {
    let [transform] = tag.raw(["transform"]);
    let numbers = parse_list(transform, parse_number)?;
    // Four rows of three for row vectors are four columns for ours.
    let to_parent = match numbers.len() {
        0 => DMat4::IDENTITY,
        12 => DAffine3::from_cols_slice(&numbers).into(),
        count => return Err(broken(format!("a transform has {count} numbers in place of 12"))),
    };
    Ok(Placed { object: tag.index("objectid")?, path: tag.text("path"), to_parent })
}

fn metres_a_unit(model: &XmlTag) -> Result<f64> {
    match model.raw(["unit"]) {
        [None | Some("millimeter")] => Ok(MILLIMETRE),
        [Some("micron")] => Ok(MILLIMETRE / 1000.0),
        [Some("centimeter")] => Ok(10.0 * MILLIMETRE),
        [Some("meter")] => Ok(1.0),
        [Some("inch")] => Ok(INCH),
        [Some("foot")] => Ok(12.0 * INCH),
        [Some(other)] => Err(broken(format!("its unit {} is unknown", quoted(other)))),
    }
}
