//! Where a model's meshes are in its rest pose.

use glam::{DMat3, DMat4};

use crate::asset::Asset;
use crate::geometry::Bounds;
use crate::scene::instance::Instance;

pub(crate) struct RestPose<'a> {
    pub(super) instance: &'a Instance,
    pub(super) layout: &'a Layout,
}

pub(super) struct Layout {
    pub node_to_model: Vec<DMat4>,
    /// For each mesh, the first node that shows it.
    pub mesh_nodes: Vec<Option<usize>>,
    radius: f64,
}

impl Layout {
    pub fn of(asset: &Asset) -> Self {
        let mut layout =
            Self { node_to_model: asset.rest_matrices(), mesh_nodes: vec![None; asset.meshes.len()], radius: 0.0 };
        let mut bounds = Bounds::EMPTY;
        for (index, node) in asset.nodes.iter().enumerate() {
            let Some(mesh) = node.mesh else { continue };
            layout.mesh_nodes[mesh].get_or_insert(index);
            let mesh_to_model = layout.place(asset, index, None);
            for corner in asset.meshes[mesh].extent().bounds.corners() {
                bounds.include(mesh_to_model.transform_point3(corner));
            }
        }
        layout.radius = bounds.or_unit().radius();
        layout
    }

    /// A node's mesh-to-model matrix. A skinned mesh is placed by one of its joints, by default the first.
    pub fn place(&self, asset: &Asset, node: usize, joint: Option<usize>) -> DMat4 {
        let skin = asset.nodes[node].skin.map(|skin| &asset.skins[skin]);
        match skin.and_then(|skin| skin.joints.get(joint.unwrap_or(0))) {
            Some(joint) => self.node_to_model[joint.node] * joint.mesh_to_joint,
            None => self.node_to_model[node] * asset.nodes[node].instances.first().copied().unwrap_or_default(),
        }
    }
}

impl RestPose<'_> {
    pub(super) fn mesh_to_model(&self, mesh: usize, joint: Option<usize>) -> DMat4 {
        match self.layout.mesh_nodes[mesh] {
            Some(node) => self.layout.place(&self.instance.asset, node, joint),
            None => DMat4::IDENTITY,
        }
    }

    pub(super) fn mesh_scale(&self, mesh: usize) -> f64 {
        let DMat3 { x_axis, y_axis, z_axis } = DMat3::from_mat4(self.mesh_to_model(mesh, None));
        x_axis.length().max(y_axis.length()).max(z_axis.length()).max(f64::MIN_POSITIVE)
    }

    /// The whole model's radius, in the units of one of its meshes.
    pub fn radius_in(&self, mesh: usize) -> f32 {
        (self.layout.radius / self.mesh_scale(mesh)) as f32
    }
}
