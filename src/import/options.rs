//! How a model file is to be read.

use std::path::PathBuf;

use glam::DMat4;

use super::axis::Axis;
use crate::geometry::normals::DEFAULT_CREASE_ANGLE;
use crate::options::{Notation, OptionValue, options};
use crate::{Error, Result};

options! {
    /// Choices for [`Scene::load_with`](crate::Scene::load_with).
    #[derive(Clone, Debug)]
    #[non_exhaustive]
    pub struct LoadOptions {
        /// The model's axis that becomes +Y. By default +Z for STL, 3MF and VOX, what an FBX file states, else +Y.
        pub up: Option<Axis> => option.heading("Model");
        /// The glTF scene to show, in place of the file's default.
        pub scene: Option<String> => option.placeholder("NAME|INDEX");
        /// The glTF material variant to show.
        pub variant: Option<String> => option.placeholder("NAME|INDEX");
        /// Also look for textures in and below these folders.
        pub texture_dirs: Vec<PathBuf> => option.flag("texture-dir").placeholder("DIR");
        /// Smooth a glTF mesh that has no normals, as other formats' are.
        pub smooth_normals: bool => option;
        /// Where normals must be made, keep the edges that bend by more than this many degrees hard; 40 by default.
        pub crease_angle: Option<f32> => option.placeholder("DEGREES");
        /// Read no file outside this folder.
        pub asset_root: Option<PathBuf> => option.placeholder("DIR").command_only();
        /// Make each warning, such as a missing texture, an error.
        pub strict: bool => option.command_only();
        /// The file is wanted for its clips, so its textures are neither looked for nor decoded.
        pub(crate) clips_only: bool => plain;
        /// Only the list of the model's files is wanted, so its textures are looked for but not decoded.
        pub(crate) sources_only: bool => plain;
    }
}

impl OptionValue for Axis {
    const NOTATION: Notation = Notation::new("AXIS", "-Z", "str").signed();

    fn parse(text: &str) -> Result<Self> {
        text.parse()
    }

    fn text(&self) -> String {
        self.to_string()
    }
}

impl LoadOptions {
    pub(super) fn check(&self) -> Result<()> {
        if let Some(angle) = self.crease_angle
            && !(0.0..=180.0).contains(&angle)
        {
            return Err(Error::usage(format!("the crease angle must be from 0 to 180 degrees, not {angle}")));
        }
        for folder in &self.texture_dirs {
            if !folder.is_dir() {
                return Err(Error::usage(format!("the texture folder {} is not a folder", folder.display())));
            }
        }
        Ok(())
    }

    pub(super) fn crease_angle(&self) -> f32 {
        self.crease_angle.unwrap_or(DEFAULT_CREASE_ANGLE)
    }

    /// The turn that stands up a model whose format has `own` as its up axis.
    pub(super) fn upright(&self, own: Axis) -> DMat4 {
        self.up.unwrap_or(own).to_y()
    }
}
