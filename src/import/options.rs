//! How a model file is to be read.

use std::path::PathBuf;

use glam::DMat4;

use super::axis::Axis;
use crate::geometry::normals::DEFAULT_CREASE_ANGLE;
use crate::{Error, Result};

/// Choices for [`Scene::load_with`](crate::Scene::load_with).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// The model's axis that becomes +Y. By default the format's own: +Z for STL, 3MF and voxels, what
    /// an FBX file states, else +Y.
    pub up: Option<Axis>,
    /// Buffers, material libraries and textures are read only from inside this folder.
    pub asset_root: Option<PathBuf>,
    /// Makes each warning, such as a missing texture, an error.
    pub strict: bool,
    /// Gives glTF meshes without normals smooth ones with creases, as other formats get, in place of flat ones.
    pub smooth_normals: bool,
    /// Generated normals keep the edges that bend by more than this many degrees: 0 to 180, by default 40.
    pub crease_angle: Option<f32>,
    /// The glTF scene to show, by name or index, in place of the file's default.
    pub scene: Option<String>,
    /// More folders to look for textures in, each with the folders below it.
    pub texture_dirs: Vec<PathBuf>,
    /// The glTF material variant to show, by name or index.
    pub variant: Option<String>,
    /// The file is wanted for its clips, so its textures are neither looked for nor decoded.
    pub(crate) clips_only: bool,
    /// Only the list of the model's files is wanted, so its textures are looked for but not decoded.
    pub(crate) sources_only: bool,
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
