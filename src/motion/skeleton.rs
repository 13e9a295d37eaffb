//! An asset's humanoid: its map, the pose in which it stands, and which way is its front.

use glam::{DMat3, DMat4, DQuat, DVec3};

use super::copies::Copies;
use super::humanoid::{self, Bone, Side, SkeletonMap};
use super::keys::time_through;
use super::reference::stated_pose;
use super::sample::{LocalPose, origin, rotation};
use super::sides;
use crate::asset::Asset;

/// The cosine of the most that a standing figure's spine leans from the line of its legs.
const UPRIGHT: f64 = 0.6;
/// A figure that faces within this many degrees of an axis was built along it, and only stands at ease.
const FACING_TOLERANCE: f64 = 25.0;
/// How many frames of a bare skeleton's clip are tried for one in which it stands.
const STANDING_FRAMES: u32 = 8;

/// What a user has said of the map: a bone's node, or that it has none.
pub(super) type Correction = (Bone, Option<usize>);

/// Where a skeleton's reference pose came from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ReferenceKind {
    /// The file says that the skeleton was built in it.
    Stated,
    /// It is the nodes' own transforms, which may be any frame.
    Rest,
    /// It is a frame of a clip.
    Frame,
    /// It was worked out from the clips, and floats anywhere.
    Derived { has_flat_feet: bool },
}

#[derive(Clone)]
pub(super) struct Skeleton {
    /// An asset that is no humanoid may still have a head in its map.
    pub map: SkeletonMap,
    /// Whether the map gives a limb the other side than its name does.
    pub has_swapped_sides: bool,
    pub copies: Copies,
    pub reference: LocalPose,
    pub reference_kind: ReferenceKind,
    /// In body space a humanoid stands along +Y and faces +Z, in the world's units. Other assets have none.
    pub file_to_body: Option<DMat4>,
}

impl Skeleton {
    pub fn of(asset: &Asset, corrections: &[Correction]) -> Self {
        let mut skeleton = match stated_pose(asset) {
            Some(pose) => Self::standing_in(pose, ReferenceKind::Stated, asset, corrections),
            None => Self::standing_in(LocalPose::rest(asset), ReferenceKind::Rest, asset, corrections),
        };
        let Some(clip) = asset.clips.first() else { return skeleton };

        // Some files are built lying down, or with every bone along one axis, and only their clips stand them up.
        // A model's first frame must do so, or an animal that rears up would pass for a humanoid.
        let frames = if asset.meshes.is_empty() { STANDING_FRAMES } else { 1 };
        for frame in 0..frames {
            if skeleton.is_upright(asset) {
                break;
            }
            let pose = LocalPose::sample(asset, clip, time_through(clip, f64::from(frame) / f64::from(frames)));
            let posed = Self::standing_in(pose, ReferenceKind::Frame, asset, corrections);
            if posed.is_upright(asset) || skeleton.file_to_body.is_none() && posed.file_to_body.is_some() {
                skeleton = posed;
            }
        }
        skeleton
    }

    fn standing_in(
        reference: LocalPose,
        reference_kind: ReferenceKind,
        asset: &Asset,
        corrections: &[Correction],
    ) -> Self {
        let node_to_file = reference.node_to_file(&asset.nodes);
        let node_to_world: Vec<DMat4> = node_to_file.iter().map(|&matrix| asset.file_to_world * matrix).collect();
        let positions: Vec<DVec3> = node_to_world.iter().copied().map(origin).collect();

        let copies = Copies::of(asset, &node_to_file);
        let mut map = humanoid::find_map(asset, &positions, |node| copies.has(node));
        let is_declared = asset.avatar.is_some() || !corrections.is_empty();
        let has_swapped_sides = asset.avatar.is_none() && sides::correct(asset, &mut map, &node_to_world);
        for &(bone, node) in corrections {
            map.set(bone, node);
        }

        let world_to_body = body_axes(&map, &positions, is_declared).map(|axes| DMat4::from_mat3(axes.transpose()));
        let file_to_body = world_to_body.map(|world_to_body| world_to_body * asset.file_to_world);
        Self { map, has_swapped_sides, copies, reference, reference_kind, file_to_body }
    }

    /// A bone's matrix into body space in some pose, or into the world if this is no humanoid.
    pub fn bone_to_body(&self, asset: &Asset, pose: &LocalPose, bone: Bone) -> Option<DMat4> {
        Some(self.file_to_body_or_world(asset) * pose.one_node_to_file(&asset.nodes, self.map.node(bone)?))
    }

    /// The way from one bone's joint to another's, in that same space.
    pub fn span(&self, asset: &Asset, pose: &LocalPose, from: Bone, to: Bone) -> Option<DVec3> {
        Some(origin(self.bone_to_body(asset, pose, to)?) - origin(self.bone_to_body(asset, pose, from)?))
    }

    /// How far a bone has turned from the reference pose, in that same space.
    pub fn turn_of(&self, asset: &Asset, pose: &LocalPose, bone: Bone) -> Option<DQuat> {
        let in_reference = rotation(self.bone_to_body(asset, &self.reference, bone)?);
        Some(rotation(self.bone_to_body(asset, pose, bone)?) * in_reference.inverse())
    }

    pub fn file_to_body_or_world(&self, asset: &Asset) -> DMat4 {
        self.file_to_body.unwrap_or(asset.file_to_world)
    }

    fn is_upright(&self, asset: &Asset) -> bool {
        let Some(file_to_body) = self.file_to_body else { return false };
        (file_to_body * asset.file_to_world.inverse()).y_axis.y > UPRIGHT
    }
}

/// The figure's left, up and front in the world. `None` if it lacks a limb, or goes on all fours.
fn body_axes(map: &SkeletonMap, positions: &[DVec3], is_declared: bool) -> Option<DMat3> {
    if !map.missing().is_empty() {
        return None;
    }
    let pair = |bone: fn(Side) -> Bone| {
        Some([map.node(bone(Side::Left))?, map.node(bone(Side::Right))?].map(|node| positions[node]))
    };
    let [left_arm, right_arm] = pair(Bone::UpperArm)?;
    let [left_leg, right_leg] = pair(Bone::UpperLeg)?;
    let pelvis = left_leg.midpoint(right_leg);
    let shoulders = left_arm.midpoint(right_arm);
    let spine = (shoulders - pelvis).try_normalize()?;

    let leg_ends = pair(Bone::Foot).or_else(|| pair(Bone::LowerLeg));
    let legs = leg_ends.and_then(|[left, right]| (pelvis - left.midpoint(right)).try_normalize()).unwrap_or(DVec3::Y);
    if spine.dot(legs) < UPRIGHT && !is_declared {
        return None;
    }

    let up = nearest_axis(spine + legs);
    let across = (left_leg - right_leg + left_arm - right_arm).reject_from_normalized(up).try_normalize()?;
    let is_along_axis = across.dot(nearest_axis(across)) > FACING_TOLERANCE.to_radians().cos();
    let left = if is_along_axis { nearest_axis(across) } else { across };
    Some(DMat3::from_cols(left, up, left.cross(up)))
}

pub(super) fn nearest_axis(direction: DVec3) -> DVec3 {
    let axis = direction.abs().max_position();
    DVec3::AXES[axis] * direction[axis].signum()
}
