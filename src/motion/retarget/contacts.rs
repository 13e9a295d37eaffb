//! The points of a figure's meshes that can touch the floor.

use std::collections::BTreeMap;

use glam::{DQuat, DVec3};

use super::body::{Body, BodyPose};
use crate::asset::{Asset, Node};
use crate::motion::humanoid::{Bone, Side};
use crate::motion::vertices::{bones_above, visit_vertices};

/// The tilts at which a foot's lowest point is looked for, in degrees: from heel down to tiptoe, and to either side.
const FOOT_PITCHES: [f64; 9] = [-60.0, -30.0, -10.0, 0.0, 10.0, 25.0, 45.0, 70.0, 100.0];
const FOOT_ROLLS: [f64; 3] = [-25.0, 0.0, 25.0];
/// A body may lie any way up.
const BODY_PITCHES: [f64; 8] = [0.0, 45.0, 90.0, 135.0, 180.0, 225.0, 270.0, 315.0];
const BODY_ROLLS: [f64; 5] = [-90.0, -45.0, 0.0, 45.0, 90.0];

/// A point that is fixed to a bone.
#[derive(Clone, Copy)]
pub(super) struct ContactPoint {
    pub bone: Bone,
    /// The offset is from the bone's joint, in the T-pose.
    pub offset: DVec3,
}

impl ContactPoint {
    pub fn height(&self, pose: &BodyPose) -> f64 {
        (pose[&self.bone].position + pose[&self.bone].turn * self.offset).y
    }
}

/// Finds the contact points of these bones and of all that hangs on them, such as shoes.
pub(super) fn of_feet(asset: &Asset, body: &Body, bones: &[Bone]) -> Vec<ContactPoint> {
    let bone_of = bones_above(asset, &body.map, bones);
    lowest_points(asset, body, &bone_of, &downs(&FOOT_PITCHES, &FOOT_ROLLS))
}

/// Finds the contact points of the head and the chest themselves. Hair, hats and capes would give way.
pub(super) fn of_upper_body(asset: &Asset, body: &Body) -> Vec<ContactPoint> {
    let mut bone_of: Vec<Option<Bone>> = vec![None; asset.nodes.len()];
    for bone in [Some(Bone::Head), body.map.parent(Bone::Shoulder(Side::Left))].into_iter().flatten() {
        let Some(node) = body.map.node(bone) else { continue };
        bone_of[node] = Some(bone);
        // A figure of rigid parts hangs each under a bone of its name.
        let is_part = |part: &Node| part.parent == Some(node) && part.name == asset.nodes[node].name;
        if let Some(part) = asset.nodes.iter().position(is_part) {
            bone_of[part] = Some(bone);
        }
    }
    lowest_points(asset, body, &bone_of, &downs(&BODY_PITCHES, &BODY_ROLLS))
}

/// Which way is down for a bone at each of those tilts.
fn downs(pitches: &[f64], rolls: &[f64]) -> Vec<DVec3> {
    let mut downs = Vec::new();
    for pitch in pitches {
        for roll in rolls {
            let tilt = DQuat::from_rotation_x(-pitch.to_radians()) * DQuat::from_rotation_z(roll.to_radians());
            downs.push(tilt * DVec3::NEG_Y);
        }
    }
    downs
}

/// Finds each bone's vertex that lies furthest along each of `downs`. `bone_of` says which nodes count as which bone.
fn lowest_points(asset: &Asset, body: &Body, bone_of: &[Option<Bone>], downs: &[DVec3]) -> Vec<ContactPoint> {
    let mut lowest: BTreeMap<Bone, Vec<DVec3>> = BTreeMap::new();
    visit_vertices(asset, &body.node_to_body, bone_of, |bone, point| {
        let points = lowest.entry(bone).or_insert_with(|| vec![point; downs.len()]);
        for (lowest, &down) in points.iter_mut().zip(downs) {
            if point.dot(down) > lowest.dot(down) {
                *lowest = point;
            }
        }
    });

    let mut contacts = Vec::new();
    for (bone, points) in lowest {
        let joint = body.position(bone).unwrap_or_default();
        for point in points {
            contacts.push(ContactPoint { bone, offset: body.to_t_pose(bone) * (point - joint) });
        }
    }
    contacts
}
