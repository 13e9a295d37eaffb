//! Everything a model file holds. Importers guarantee that each index in it is in range and each number finite.

pub(crate) mod avatar;
pub(crate) mod clip;
pub(crate) mod material;
pub(crate) mod shapes;

use std::sync::Arc;

use glam::{DMat4, DQuat, DVec3};

use crate::Image;
use crate::geometry::mesh::Mesh;
use avatar::Avatar;
use clip::Clip;
use material::Material;

#[derive(Debug, Default)]
pub(crate) struct Asset {
    /// The file's name, or `builtin:NAME`.
    pub name: String,
    /// As `info` shows it: "glTF", "VRM 1.0", "FBX", ...
    pub format: &'static str,
    /// Above every node: converts the file's axes and units.
    pub file_to_world: DMat4,
    /// A parent comes before its children.
    pub nodes: Vec<Node>,
    pub meshes: Vec<Mesh>,
    pub materials: Vec<Material>,
    /// Only those that a material uses.
    pub images: Vec<Arc<Image>>,
    pub skins: Vec<Skin>,
    pub clips: Vec<Clip>,
    pub cameras: Vec<FileCamera>,
    pub avatar: Option<Avatar>,
    /// What was wrong with the file but did not stop it from loading.
    pub warnings: Vec<String>,
    /// Each file that was read or looked for, the model first.
    pub sources: Vec<std::path::PathBuf>,
}

/// Transforms are doubles, so that a model far from the origin keeps its shape.
#[derive(Clone, Debug, Default)]
pub(crate) struct Node {
    pub name: String,
    pub parent: Option<usize>,
    pub rest: Transform,
    /// Stands in for `rest` where the file gives a matrix, which may shear. Ignored once the node is animated.
    pub matrix: Option<DMat4>,
    /// `None` also for a node outside the scene that is shown.
    pub mesh: Option<usize>,
    /// A skinned mesh is placed by its joints alone, not by this node.
    pub skin: Option<usize>,
    /// One for each morph target of the mesh.
    pub morph_weights: Vec<f32>,
    /// Mesh-to-node matrices: the mesh is drawn once for each, or just once if there are none.
    pub instances: Vec<DMat4>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Transform {
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
}

impl Default for Transform {
    fn default() -> Self {
        Self { translation: DVec3::ZERO, rotation: DQuat::IDENTITY, scale: DVec3::ONE }
    }
}

impl Transform {
    pub fn matrix(&self) -> DMat4 {
        DMat4::from_scale_rotation_translation(self.scale, self.rotation, self.translation)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Skin {
    pub joints: Vec<Joint>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Joint {
    pub node: usize,
    /// The inverse bind matrix.
    pub mesh_to_joint: DMat4,
}

/// It looks down its node's -Z, with +Y up.
#[derive(Clone, Debug)]
pub(crate) struct FileCamera {
    pub name: String,
    pub node: usize,
    pub lens: Lens,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lens {
    /// The tangent of half the vertical field of view.
    Perspective { tan_half_fov: f64 },
    /// Half the picture's height in world units.
    Orthographic { half_height: f64 },
}

impl Asset {
    /// One node that shows one mesh.
    pub fn of_mesh(mesh: Mesh, materials: Vec<Material>) -> Self {
        let node = Node { name: mesh.name.clone(), mesh: Some(0), ..Node::default() };
        Self { nodes: vec![node], meshes: vec![mesh], materials, ..Self::default() }
    }

    /// Spreads a flag from each node to all its descendants.
    pub fn with_descendants(&self, mut flags: Vec<bool>) -> Vec<bool> {
        for (index, node) in self.nodes.iter().enumerate() {
            flags[index] |= node.parent.is_some_and(|parent| flags[parent]);
        }
        flags
    }
}
