//! The relaxed pose.

use glam::{DMat4, DQuat, DVec3};

use crate::asset::Asset;

/// Lowers an avatar's arms from the T-pose and bends its elbows a little.
pub(crate) fn relax_arms(model: &Asset, node_to_file: &mut [DMat4]) {
    let Some(avatar) = &model.avatar else { return };
    let forward = model.file_to_world.inverse().transform_vector3(DVec3::Z).normalize_or_zero();
    for side in ["left", "right"] {
        for (bone, next, spread, lift) in [("UpperArm", "LowerArm", 0.42, 0.0), ("LowerArm", "Hand", 0.3, 0.28)] {
            let find = |bone: &str| avatar.bones.get(&format!("{side}{bone}")).copied();
            let (Some(bone), Some(next)) = (find(bone), find(next)) else { continue };
            let pivot = node_to_file[bone].w_axis.truncate();
            let Some(along) = (node_to_file[next].w_axis.truncate() - pivot).try_normalize() else { continue };
            let wanted = (DVec3::new(along.x.signum() * spread, -1.0, 0.0) + forward * lift).normalize();
            let turn = DMat4::from_rotation_translation(DQuat::from_rotation_arc(along, wanted), pivot)
                * DMat4::from_translation(-pivot);
            let moved = model.with_descendants((0..model.nodes.len()).map(|node| node == bone).collect());
            for (matrix, _) in node_to_file.iter_mut().zip(moved).filter(|(_, moved)| *moved) {
                *matrix = turn * *matrix;
            }
        }
    }
}
