//! The triangles that a model's head carries.

use std::collections::BTreeMap;

use glam::{DMat4, DVec3, Vec3};

use super::rest_pose::RestPose;
use super::surface_colors::SurfaceColors;
use crate::asset::body_part::BodyPart;
use crate::color::to_display;
use crate::geometry::mesh::Primitive;
use crate::geometry::union_find::UnionFind;
use crate::geometry::weld::Welder;
use crate::motion::{Bone, Side};

/// A triangle belongs to the head if the head moves it at least this much.
const LEAST_HOLD: f32 = 0.5;

/// In its space the figure stands along +Y and faces +Z, with the head bone at the origin.
pub(super) struct Head {
    /// For each node, whether it is the head bone or hangs from it.
    nodes: Vec<bool>,
    model_to_head: DMat4,
}

/// The part of one primitive that the head carries.
#[derive(Default)]
pub(super) struct HeadPart {
    /// For each vertex, how much the head moves it.
    pub holds: Vec<f32>,
    pub islands: Vec<Island>,
}

/// Triangles that join up, with no seam in their texture: a face, an eye, a lock of hair.
pub(super) struct Island {
    pub named: Option<BodyPart>,
    pub triangles: Vec<HeadTriangle>,
}

pub(super) struct HeadTriangle {
    pub vertices: [u32; 3],
    /// The triangle's corners, in the head's space.
    pub corners: [Vec3; 3],
    /// The colour at its middle, as displayed.
    pub color: Vec3,
}

impl Head {
    pub fn of(model: &RestPose) -> Option<Self> {
        let instance = model.instance;
        let node = instance.bone(Bone::Head)?;
        let position = |node: usize| model.layout.node_to_model[node].w_axis.truncate();

        let mut to_left = DVec3::X;
        if let [Some(left), Some(right)] = [Side::Left, Side::Right].map(|side| instance.bone(Bone::UpperArm(side))) {
            to_left = (position(left) - position(right)).with_y(0.0).normalize_or(DVec3::X);
        }
        let axes = [to_left, DVec3::Y, to_left.cross(DVec3::Y)].map(|axis| axis.extend(0.0));
        let head_to_model = DMat4::from_cols(axes[0], axes[1], axes[2], position(node).extend(1.0));

        let mut nodes = vec![false; instance.asset.nodes.len()];
        nodes[node] = true;
        Some(Self { nodes: instance.asset.with_descendants(nodes), model_to_head: head_to_model.inverse() })
    }

    /// For each joint of a mesh's skin, whether it is in the head.
    fn joints(&self, model: &RestPose, mesh: usize) -> Vec<bool> {
        let asset = &model.instance.asset;
        let Some(skin) = model.layout.mesh_nodes[mesh].and_then(|node| asset.nodes[node].skin) else {
            return Vec::new();
        };
        asset.skins[skin].joints.iter().map(|joint| self.nodes[joint.node]).collect()
    }

    /// The joint of a mesh's skin that stands for the head. Parents come first, so it has the least node.
    pub fn joint(&self, model: &RestPose, mesh: usize) -> Option<usize> {
        let asset = &model.instance.asset;
        let skin = asset.nodes[model.layout.mesh_nodes[mesh]?].skin?;
        let joints = &asset.skins[skin].joints;
        (0..joints.len()).filter(|&joint| self.nodes[joints[joint].node]).min_by_key(|&joint| joints[joint].node)
    }

    pub fn mesh_to_head(&self, model: &RestPose, mesh: usize) -> DMat4 {
        self.model_to_head * model.mesh_to_model(mesh, self.joint(model, mesh))
    }

    pub fn part(&self, model: &RestPose, mesh: usize, primitive: &Primitive) -> HeadPart {
        let material = &model.instance.materials[primitive.material];
        let named = BodyPart::named(&material.name);
        let holds = self.holds(model, mesh, primitive, named);
        let is_held = |triangle: &&[u32; 3]| {
            triangle.iter().map(|&corner| holds[corner as usize]).sum::<f32>() >= 3.0 * LEAST_HOLD
        };
        if holds.is_empty() || material.is_outline_shell {
            return HeadPart::default();
        }
        let held: Vec<&[u32; 3]> = primitive.triangles().iter().filter(is_held).collect();

        let mesh_to_head = self.mesh_to_head(model, mesh);
        let colors = SurfaceColors::new(primitive, material, &model.instance.images);
        let mut islands = BTreeMap::new();
        for (triangle, island) in held.iter().zip(island_numbers(primitive, &held)) {
            let corners = primitive.corners(triangle).map(|corner| mesh_to_head.transform_point3(corner.as_dvec3()));
            islands.entry(island).or_insert(Island { named, triangles: Vec::new() }).triangles.push(HeadTriangle {
                vertices: **triangle,
                corners: corners.map(|corner| corner.as_vec3()),
                color: colors.in_middle(triangle).truncate().map(to_display),
            });
        }
        HeadPart { holds, islands: islands.into_values().collect() }
    }

    /// Returns how much the head moves each vertex, or nothing if it moves none.
    fn holds(&self, model: &RestPose, mesh: usize, primitive: &Primitive, named: Option<BodyPart>) -> Vec<f32> {
        let joints = self.joints(model, mesh);
        if joints.is_empty() || primitive.influence_sets.is_empty() {
            // A rigid mesh on the head is a hat or a machine's casing, unless its name says otherwise.
            let is_on_head = model.layout.mesh_nodes[mesh].is_some_and(|node| self.nodes[node]);
            let is_face = is_on_head && matches!(named, Some(BodyPart::Face | BodyPart::Eye));
            return if is_face { vec![1.0; primitive.positions.len()] } else { Vec::new() };
        }
        let hold = |vertex| {
            let of_head = primitive.influences(vertex).filter(|&(joint, _)| joints[usize::from(joint)]);
            of_head.map(|(_, weight)| weight).sum()
        };
        (0..primitive.positions.len()).map(hold).collect()
    }
}

/// For each triangle, a number that its whole island shares.
fn island_numbers(primitive: &Primitive, triangles: &[&[u32; 3]]) -> Vec<usize> {
    let mut welder = Welder::with_capacity(triangles.len());
    let mut joined = UnionFind::new(3 * triangles.len());
    let mut first_corners = Vec::with_capacity(triangles.len());
    for triangle in triangles {
        let [a, b, c] = triangle.map(|vertex| {
            let position = primitive.positions[vertex as usize];
            let uv = primitive.uvs[0].get(vertex as usize).copied().unwrap_or_default();
            welder.number([position.x, position.y, position.z, uv.x, uv.y].map(f32::to_bits))
        });
        joined.join(a, b);
        joined.join(a, c);
        first_corners.push(a);
    }
    first_corners.into_iter().map(|corner| joined.root(corner)).collect()
}

impl HeadTriangle {
    /// Returns a vector along the triangle's normal that is as long as its area.
    pub fn area(&self) -> Vec3 {
        let [a, b, c] = self.corners;
        (b - a).cross(c - a) / 2.0
    }

    /// The z at which a line along the Z axis meets it.
    pub fn depth_at(&self, x: f32, y: f32) -> Option<f32> {
        let [a, b, c] = self.corners.map(|corner| corner - Vec3::new(x, y, 0.0));
        let weights = Vec3::new(b.cross(c).z, c.cross(a).z, a.cross(b).z);
        let weights = weights / weights.element_sum();
        weights.cmpge(Vec3::ZERO).all().then(|| weights.dot(Vec3::new(a.z, b.z, c.z)))
    }
}
