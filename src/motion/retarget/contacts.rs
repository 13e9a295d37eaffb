//! The points of a figure's meshes that can touch the floor.

use std::collections::BTreeMap;

use glam::{DMat4, DQuat, DVec3};

use super::body::{Body, BodyPose};
use crate::asset::{Asset, Node};
use crate::motion::humanoid::{Bone, Side};

/// The tilts at which a foot's lowest point is looked for, in degrees: from heel down to tiptoe, and to either side.
const FOOT_PITCHES: [f64; 9] = [-60.0, -30.0, -10.0, 0.0, 10.0, 25.0, 45.0, 70.0, 100.0];
const FOOT_ROLLS: [f64; 3] = [-25.0, 0.0, 25.0];
/// A body may lie any way up.
const BODY_PITCHES: [f64; 8] = [0.0, 45.0, 90.0, 135.0, 180.0, 225.0, 270.0, 315.0];
const BODY_ROLLS: [f64; 5] = [-90.0, -45.0, 0.0, 45.0, 90.0];

/// A point that is fixed to a bone.
#[derive(Clone, Copy)]
pub(super) struct Contact {
    pub bone: Bone,
    /// From its joint, in the T-pose.
    pub offset: DVec3,
}

impl Contact {
    pub fn height(&self, pose: &BodyPose) -> f64 {
        (pose[&self.bone].position + pose[&self.bone].turn * self.offset).y
    }
}

/// Of those bones and all that hangs on them, such as shoes.
pub(super) fn of_feet(asset: &Asset, body: &Body, bones: &[Bone]) -> Vec<Contact> {
    let mut bone_of: Vec<Option<Bone>> = Vec::with_capacity(asset.nodes.len());
    for (index, node) in asset.nodes.iter().enumerate() {
        let own = bones.iter().copied().find(|&bone| body.map.node(bone) == Some(index));
        bone_of.push(own.or(node.parent.and_then(|parent| bone_of[parent])));
    }
    lowest_points(asset, body, &bone_of, &downs(&FOOT_PITCHES, &FOOT_ROLLS))
}

/// Of the head and the chest themselves. Hair, hats and capes would give way.
pub(super) fn of_upper_body(asset: &Asset, body: &Body) -> Vec<Contact> {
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
            downs.push(
                DQuat::from_rotation_x(-pitch.to_radians()) * DQuat::from_rotation_z(roll.to_radians()) * DVec3::NEG_Y,
            );
        }
    }
    downs
}

/// For each bone, its vertex that lies furthest along each of `downs`. `bone_of` says which nodes count as which bone.
fn lowest_points(asset: &Asset, body: &Body, bone_of: &[Option<Bone>], downs: &[DVec3]) -> Vec<Contact> {
    let mut lowest: BTreeMap<Bone, Vec<DVec3>> = BTreeMap::new();
    visit_vertices(asset, body, bone_of, |bone, point| {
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
        contacts
            .extend(points.into_iter().map(|point| Contact { bone, offset: body.to_t_pose(bone) * (point - joint) }));
    }
    contacts
}

/// Visits each vertex, in the reference pose, with the bone of the node that moves it most.
fn visit_vertices(asset: &Asset, body: &Body, bone_of: &[Option<Bone>], mut visit: impl FnMut(Bone, DVec3)) {
    for (index, node) in asset.nodes.iter().enumerate() {
        let Some(mesh) = node.mesh.filter(|_| !node.is_hidden).map(|mesh| &asset.meshes[mesh]) else { continue };
        let Some(skin) = node.skin else {
            let Some(bone) = bone_of[index] else { continue };
            let mesh_to_body = body.node_to_body[index] * node.instances.first().copied().unwrap_or_default();
            for point in &mesh.extent().outline {
                visit(bone, mesh_to_body.transform_point3(point.as_dvec3()));
            }
            continue;
        };

        let joints = &asset.skins[skin].joints;
        let matrices: Vec<DMat4> =
            joints.iter().map(|joint| body.node_to_body[joint.node] * joint.mesh_to_joint).collect();
        for primitive in &mesh.primitives {
            for vertex in primitive.drawn_vertices() {
                let strongest = primitive.influences(vertex).max_by(|a, b| a.1.total_cmp(&b.1));
                if let Some(bone) = strongest.and_then(|(joint, _)| bone_of[joints[usize::from(joint)].node]) {
                    visit(bone, primitive.deformed_position(vertex, &node.morph_weights, &matrices));
                }
            }
        }
    }
}
