//! What can be asked of one model. Flags, a scene file's `[[model]]`, Python and the window all fill this.

use std::path::{Path, PathBuf};

use super::Scene;
use super::instance::LookAt;
use crate::options::{Notation, OptionValue, from_toml, options};
use crate::{Error, LoadOptions, Result};

options! {
    /// How a model is read, and what of it shows.
    #[derive(Clone, Debug)]
    pub(crate) struct ModelRequest {
        pub loading: LoadOptions => group;
        /// Make another model's origin follow a node, by its name or its humanoid name.
        pub attachments: Vec<AttachedModel> => option.flag("attach").command_only();
        /// Add the clips of a glTF, FBX, BVH or VRMA file, or of a folder, retargeted if need be.
        pub clips: Vec<PathBuf> => option.placeholder("FILE|FOLDER");
        /// Show only the nodes whose names match, with * and ?.
        pub only: Vec<String> => option.placeholder("PATTERN");
        /// Show the nodes whose names match, though their author or a scene file hid them.
        pub show: Vec<String> => option.placeholder("PATTERN");
        /// Hide the nodes whose names match.
        pub hide: Vec<String> => option.placeholder("PATTERN");
        /// Give the materials that match, or all, another colour texture.
        pub textures: Vec<TextureSwap> => option.flag("texture");
        /// Set a morph target.
        pub morphs: Vec<NamedWeight> => option.flag("morph");
        /// Set a VRM expression, such as happy or blink=0.5.
        pub expressions: Vec<NamedWeight> => option.flag("expression").placeholder("NAME[=WEIGHT]");
        /// Lower a humanoid's arms from the T-pose.
        pub relaxed: bool => option;
        /// Turning the springs off leaves a VRM avatar's hair and clothes as they were modelled.
        pub springs: Option<bool> => option.flag("no-springs");
        /// Turn a character's eyes, or else its head, to the camera or to a point.
        pub look_at: Option<LookAt> => option;
    }
}

impl ModelRequest {
    /// Applies the options that read no file.
    pub fn edit(&self, scene: &mut Scene) -> Result<()> {
        if !self.only.is_empty() {
            let patterns: Vec<&str> = self.only.iter().map(String::as_str).collect();
            scene.show_only(&patterns)?;
        }
        for pattern in &self.show {
            scene.show(pattern)?;
        }
        for pattern in &self.hide {
            scene.hide(pattern)?;
        }
        for morph in &self.morphs {
            scene.set_morph(&morph.name, morph.weight)?;
        }
        for expression in &self.expressions {
            scene.set_expression(&expression.name, expression.weight)?;
        }
        if self.relaxed {
            scene.relax()?;
        }
        if let Some(are_on) = self.springs {
            scene.set_springs(are_on);
        }
        if let Some(target) = self.look_at {
            scene.look_at(target)?;
        }
        Ok(())
    }

    /// Only the options that suit any model. The others describe this one, as the names of its parts do.
    pub fn for_another_model(&self) -> Self {
        let loading = LoadOptions { up: None, scene: None, variant: None, ..self.loading.clone() };
        Self { loading, springs: self.springs, ..Self::default() }
    }
}

/// A model that follows a node of another.
#[derive(Clone, Debug)]
pub(crate) struct AttachedModel {
    pub node: String,
    pub model: PathBuf,
}

impl OptionValue for AttachedModel {
    const NOTATION: Notation = Notation::new("BONE=MODEL", "hand=builtin:cube", "Mapping[str, FilePath]");

    fn parse(text: &str) -> Result<Self> {
        match text.split_once('=') {
            Some((node, model)) if !node.is_empty() && !model.is_empty() => {
                Ok(Self { node: node.to_owned(), model: model.into() })
            }
            _ => Err(Error::usage("write BONE=MODEL, as in rightHand=sword.glb")),
        }
    }

    fn text(&self) -> String {
        format!("{}={}", self.node, self.model.display())
    }

    fn path_mut(&mut self) -> Option<&mut PathBuf> {
        Some(&mut self.model)
    }
}

/// A colour texture for the materials whose names match a pattern.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TextureSwap {
    pub materials: String,
    pub image: PathBuf,
}

const ALL_MATERIALS: &str = "*";

impl OptionValue for TextureSwap {
    const NOTATION: Notation = Notation::new("[MATERIAL=]IMAGE", "skin*=red.png", "FilePath | Mapping[str, FilePath]");

    fn parse(text: &str) -> Result<Self> {
        let (materials, image) = match text.split_once('=') {
            // A file's own name may hold the sign.
            Some(parts) if !Path::new(text).is_file() => parts,
            _ => (ALL_MATERIALS, text),
        };
        if image.is_empty() {
            return Err(Error::usage("write IMAGE or MATERIAL=IMAGE, as in skin=red.png"));
        }
        Ok(Self { materials: materials.to_owned(), image: image.into() })
    }

    fn text(&self) -> String {
        format!("{}={}", self.materials, self.image.display())
    }

    fn from_toml(value: &toml::Value) -> Result<Self> {
        Self::from_pair(ALL_MATERIALS, value)
    }

    fn from_pair(materials: &str, image: &toml::Value) -> Result<Self> {
        Ok(Self { materials: materials.to_owned(), image: PathBuf::from_toml(image)? })
    }

    fn to_pair(&self) -> Option<(&str, toml_edit::Value)> {
        Some((&self.materials, self.image.toml()))
    }

    fn path_mut(&mut self) -> Option<&mut PathBuf> {
        Some(&mut self.image)
    }
}

/// The weight of a morph target or of an expression. A name alone has a weight of 1.
#[derive(Clone, Debug)]
pub(crate) struct NamedWeight {
    pub name: String,
    pub weight: f32,
}

impl OptionValue for NamedWeight {
    const NOTATION: Notation = Notation::new("NAME=WEIGHT", "smile.001=0.1", "Mapping[str, float]");

    fn parse(text: &str) -> Result<Self> {
        let (name, weight) = text.rsplit_once('=').unwrap_or((text, "1"));
        let weight = f32::parse(weight).map_err(|_| Error::usage("write NAME=WEIGHT, as in smile=0.5"))?;
        Ok(Self { name: name.to_owned(), weight })
    }

    fn text(&self) -> String {
        format!("{}={}", self.name, self.weight)
    }

    fn from_toml(value: &toml::Value) -> Result<Self> {
        Err(from_toml::expected("a table as { \"NAME\" = WEIGHT }", value))
    }

    fn from_pair(name: &str, weight: &toml::Value) -> Result<Self> {
        Ok(Self { name: name.to_owned(), weight: f32::from_toml(weight)? })
    }

    fn to_pair(&self) -> Option<(&str, toml_edit::Value)> {
        Some((&self.name, self.weight.toml()))
    }
}

impl OptionValue for LookAt {
    const NOTATION: Notation = Notation::new("camera|X,Y,Z", "-1,2,0.5", "Literal[\"camera\"] | Vector").signed();

    fn parse(text: &str) -> Result<Self> {
        if text.eq_ignore_ascii_case("camera") {
            return Ok(Self::Camera);
        }
        let point = <[f64; 3]>::parse(text).map_err(|_| Error::usage("write `camera`, or a point as X,Y,Z"))?;
        Ok(Self::Point(point.into()))
    }

    fn text(&self) -> String {
        match self {
            Self::Camera => "camera".to_owned(),
            Self::Point(point) => point.to_array().text(),
        }
    }

    fn from_toml(value: &toml::Value) -> Result<Self> {
        match value {
            toml::Value::String(text) => Self::parse(text),
            _ => Ok(Self::Point(from_toml::vector(value)?.into())),
        }
    }

    fn toml(&self) -> toml_edit::Value {
        match self {
            Self::Camera => self.text().into(),
            Self::Point(point) => point.to_array().toml(),
        }
    }
}
