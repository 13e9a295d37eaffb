//! The shape of a figure's soles, from its meshes.

use std::collections::BTreeMap;

use glam::{DMat4, DQuat, DVec3};

use super::body::Body;
use crate::asset::Asset;
use crate::motion::humanoid::Bone;

/// The tilts at which a foot's lowest point is looked for, in degrees: from heel down to tiptoe, and to either side.
const PITCHES: [f64; 9] = [-60.0, -30.0, -10.0, 0.0, 10.0, 25.0, 45.0, 70.0, 100.0];
const ROLLS: [f64; 3] = [-25.0, 0.0, 25.0];

/// For each of `bones` that moves any vertex, the vertices that can touch the floor, in the reference pose.
pub(super) fn contact_points(asset: &Asset, body: &Body, bones: &[Bone]) -> BTreeMap<Bone, Vec<DVec3>> {
    let mut downs = Vec::new();
    for pitch in PITCHES {
        for roll in ROLLS {
            downs.push(
                DQuat::from_rotation_x(-pitch.to_radians()) * DQuat::from_rotation_z(roll.to_radians()) * DVec3::NEG_Y,
            );
        }
    }

    let mut lowest: BTreeMap<Bone, Vec<DVec3>> = BTreeMap::new();
    visit_vertices(asset, body, bones, |bone, point| {
        let points = lowest.entry(bone).or_insert_with(|| vec![point; downs.len()]);
        for (lowest, &down) in points.iter_mut().zip(&downs) {
            if point.dot(down) > lowest.dot(down) {
                *lowest = point;
            }
        }
    });
    lowest
}

/// Visits each vertex that one of `bones` moves more than any other node does.
fn visit_vertices(asset: &Asset, body: &Body, bones: &[Bone], mut visit: impl FnMut(Bone, DVec3)) {
    let mut bone_of: Vec<Option<Bone>> = Vec::with_capacity(asset.nodes.len());
    for (index, node) in asset.nodes.iter().enumerate() {
        let own = bones.iter().copied().find(|&bone| body.map.node(bone) == Some(index));
        bone_of.push(own.or(node.parent.and_then(|parent| bone_of[parent])));
    }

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
