//! How the clips of one file move one model: by name, or by retargeting.

use std::sync::Arc;

use super::appearance::AppearanceBinding;
use super::clip_file::ClipFile;
use super::face::FaceBinding;
use super::look_at::Gaze;
use super::retarget::{Figure, Floor};
use super::rig::Rig;
use super::same_rig::{NameBinding, ReferenceRig};
use super::sample::LocalPose;
use super::skeleton::Skeleton;
use crate::asset::Asset;
use crate::{Error, Result, names};

/// One file of clips, fitted to one model.
pub(super) struct ClipBinding {
    pub file: Arc<ClipFile>,
    /// This is `None` where the clips are retargeted.
    by_name: Option<NameBinding>,
    face: FaceBinding,
    pub appearance: AppearanceBinding,
}

impl ClipBinding {
    pub fn new(asset: &Asset, rig: &Rig, file: Arc<ClipFile>) -> Result<Self> {
        let skeleton = rig.skeleton(asset);
        let target = ReferenceRig::new(asset, skeleton);
        let source = ReferenceRig::new(&file.asset, &file.skeleton);
        let names = NameBinding::new(&target, &source);
        let face = FaceBinding::new(asset, &file.asset);
        let appearance = AppearanceBinding::new(asset, &file.asset);
        let binds_other_keys = !face.is_empty() || !appearance.is_empty();

        let can_retarget = file.figure.is_some() && rig.figure(asset).is_some();
        let is_same_rig = names.is_same_rig && skeleton.has_swapped_sides == file.skeleton.has_swapped_sides;
        let is_retargeted = can_retarget && !(names.fits() && is_same_rig);
        let binds_by_name = names.fits() || binds_other_keys && file.figure.is_none();
        if !is_retargeted && !binds_by_name {
            return Err(misfit_error(asset, skeleton, &file, &names.unplaced));
        }

        let by_name = if is_retargeted { None } else { Some(names) };
        Ok(Self { file, by_name, face, appearance })
    }

    /// The model in a pose of the file's own nodes, and its gaze. This also sets `expressions`.
    ///
    /// `floor` gives the floor of the clip that the pose is from, and is called only to retarget it.
    pub fn pose<'a>(
        &self,
        asset: &Asset,
        rig: &Rig,
        source_pose: &LocalPose,
        floor: impl FnOnce(&Figure) -> &'a Floor,
        expressions: &mut [f32],
    ) -> (LocalPose, Option<Gaze>) {
        let source_node_to_file = source_pose.node_to_file(&self.file.asset.nodes);
        let mut pose = if let Some(by_name) = &self.by_name {
            by_name.pose(asset, &source_node_to_file)
        } else if let (Some(figure), Some(source_figure)) = (rig.figure(asset), &self.file.figure) {
            let pinned = figure.imitate(source_figure, floor(source_figure), &source_node_to_file);
            rig.skeleton(asset).reference.clone().pinned(&asset.nodes, &pinned)
        } else {
            LocalPose::rest(asset)
        };
        let gaze = self.face.apply(source_pose, &mut pose, expressions);
        (pose, gaze)
    }
}

/// Says why neither names nor retargeting will do.
fn misfit_error(asset: &Asset, skeleton: &Skeleton, file: &ClipFile, unplaced: &[String]) -> Error {
    let why_not_retargeted = if file.figure.is_some() {
        format!("it is no humanoid ({}), unless a scene file's `skeleton` says so", why_no_humanoid(skeleton))
    } else {
        format!("their skeleton is no humanoid ({})", why_no_humanoid(&file.skeleton))
    };
    let message = format!(
        "its clips do not fit {}: it has no place for {}, and {why_not_retargeted}",
        asset.name,
        list(unplaced)
    );
    Error::input(names::printable(&message)).in_file(&file.path)
}

fn why_no_humanoid(skeleton: &Skeleton) -> String {
    let missing: Vec<String> = skeleton.map.missing().into_iter().map(|bone| bone.name()).collect();
    if missing.is_empty() { "it does not stand upright".to_owned() } else { format!("no {}", missing.join(", ")) }
}

fn list(bones: &[String]) -> String {
    const MOST_LISTED: usize = 12;
    if bones.is_empty() {
        return "anything that they move".to_owned();
    }
    let quoted: Vec<String> = bones.iter().take(MOST_LISTED).map(|name| format!("`{name}`")).collect();
    let mut list = quoted.join(", ");
    if bones.len() > MOST_LISTED {
        list += &format!(" and {} more", bones.len() - MOST_LISTED);
    }
    list
}
