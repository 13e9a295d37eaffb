//! Clips apart from any model: a file's skeleton and keys, and the names by which users know them.

use std::path::{Path, PathBuf};

use super::keys::moves;
use super::neutral::neutral_skeleton;
use super::reference::is_reference_clip;
use super::retarget::Figure;
use super::skeleton::Skeleton;
use crate::asset::Asset;
use crate::asset::clip::Clip;
use crate::geometry::mesh::Mesh;
use crate::sources;

/// A clip of one frame lasts 0 seconds, or one frame's time where the exporter closes it with a second key.
const LONGEST_POSE_SECONDS: f64 = 0.05;
/// What tools call a clip that nobody named.
const PLACEHOLDER_NAMES: [&str; 4] = ["mixamo.com", "take 001", "unreal take", "layer0"];

pub(crate) struct ClipFile {
    pub path: PathBuf,
    /// The meshes' geometry and the images have been dropped.
    pub asset: Asset,
    pub(super) skeleton: Skeleton,
    pub(super) figure: Option<Figure>,
}

impl ClipFile {
    pub fn new(path: PathBuf, mut asset: Asset) -> Self {
        let skeleton = Skeleton::of(&asset, &[]);
        let figure = Figure::of(&asset, neutral_skeleton(&asset, &skeleton).as_ref().unwrap_or(&skeleton));
        for mesh in &mut asset.meshes {
            *mesh = Mesh { morph_names: std::mem::take(&mut mesh.morph_names), ..Mesh::new("", Vec::new()) };
        }
        asset.images = Vec::new();
        Self { path, asset, skeleton, figure }
    }

    /// Whether `path` is its own, or that of the archive that holds it.
    pub(super) fn is_at(&self, path: &Path) -> bool {
        let (own, other) = (sources::absolute(&self.path), sources::absolute(path));
        own == other || own.starts_with(other) && path.is_file()
    }

    pub fn is_empty(&self) -> bool {
        self.named_clips().is_empty()
    }

    /// The index and name of each clip. A file's only clip is named after the file, and a pose beside it does
    /// not count.
    pub(super) fn named_clips(&self) -> Vec<(usize, String)> {
        let stem = self.path.file_stem().unwrap_or_default().to_string_lossy();
        let mut clips: Vec<(usize, &Clip)> = self.asset.clips.iter().enumerate().collect();
        clips.retain(|(_, clip)| !clip.is_empty());
        if clips.iter().filter(|(_, clip)| !is_pose(clip)).count() == 1 {
            clips.retain(|(_, clip)| !is_pose(clip));
        }
        if let [(index, _)] = clips[..] {
            return vec![(index, stem.into_owned())];
        }

        let mut named = Vec::new();
        for (index, clip) in clips {
            named.push((index, if is_unnamed(clip) { format!("{stem}.{index}") } else { clip.name.clone() }));
        }
        named
    }
}

/// Whether a clip is a single frame, a T-pose that is held, or an exporter's default take in which nothing moves.
pub(super) fn is_pose(clip: &Clip) -> bool {
    clip.duration <= LONGEST_POSE_SECONDS || is_reference_clip(clip) || is_unnamed(clip) && !moves(clip)
}

fn is_unnamed(clip: &Clip) -> bool {
    clip.name.is_empty() || clip.name.to_lowercase().split('|').any(|part| PLACEHOLDER_NAMES.contains(&part))
}

/// Blender's FBX exporter writes `Armature|Walk` for the action `Walk`.
pub(super) fn short_name(name: &str) -> &str {
    name.rsplit('|').next().unwrap_or(name)
}
