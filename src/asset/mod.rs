//! Everything a model file holds. Importers guarantee that each index in it is in range and each number finite.

pub(crate) mod avatar;
pub(crate) mod body_part;
pub(crate) mod clip;
pub(crate) mod keys;
pub(crate) mod material;
pub(crate) mod secondary;
pub(crate) mod shapes;
mod texture_image;
mod transform;

use std::path::PathBuf;
use std::sync::Arc;

use glam::DMat4;

use crate::geometry::mesh::Mesh;
use avatar::Avatar;
use clip::{Clip, Property};
use material::Material;
use secondary::SecondaryMotion;
pub(crate) use texture_image::TextureImage;
pub(crate) use transform::{Transform, unit_rotation};

#[derive(Debug, Default)]
pub(crate) struct Asset {
    /// The file's name, or `builtin:NAME`.
    pub name: String,
    /// The format as `info` shows it, such as "glTF", "VRM 1.0" or "FBX".
    pub format: &'static str,
    /// This matrix stands above every node, and converts the file's axes and units.
    pub file_to_world: DMat4,
    /// A parent comes before its children.
    pub nodes: Vec<Node>,
    pub meshes: Vec<Mesh>,
    pub materials: Vec<Material>,
    /// Only the images that a material uses are kept.
    pub images: Vec<Arc<TextureImage>>,
    pub skins: Vec<Skin>,
    pub clips: Vec<Clip>,
    pub cameras: Vec<FileCamera>,
    pub avatar: Option<Avatar>,
    pub secondary: SecondaryMotion,
    /// The names of the material variants that the file can be loaded with.
    pub variants: Vec<String>,
    /// What was wrong with the file but did not stop it from loading.
    pub warnings: Vec<String>,
    /// Guesses that lost nothing, such as a texture found under another name.
    pub notes: Vec<String>,
    /// Each file that was read or looked for, the model first.
    pub sources: Vec<PathBuf>,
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
    /// There is a weight for each morph target of the mesh.
    pub morph_weights: Vec<f32>,
    /// Mesh-to-node matrices: the mesh is drawn once for each, or just once if there are none.
    pub instances: Vec<DMat4>,
    /// The author hid the node, which hides all below it too.
    pub is_hidden: bool,
    /// The node shows although a node above it is hidden.
    pub has_own_visibility: bool,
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

/// A camera looks down its node's -Z, with +Y up.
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

    /// Whether the file holds clips and nothing to draw.
    pub fn is_only_animation(&self) -> bool {
        self.meshes.is_empty() && !self.clips.is_empty()
    }

    /// Each node's node-to-world matrix in the rest pose.
    pub fn rest_matrices(&self) -> Vec<DMat4> {
        let mut node_to_world: Vec<DMat4> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let parent_to_world = node.parent.map_or(self.file_to_world, |parent| node_to_world[parent]);
            let node_to_parent = node.matrix.unwrap_or_else(|| node.rest.matrix());
            node_to_world.push(parent_to_world * node_to_parent);
        }
        node_to_world
    }

    /// For each node, whether its author hides it at a time of some clips, of which the later wins.
    ///
    /// A node that is flagged in `revealed`, which may be empty, shows whatever is said of it or of those above it.
    pub fn hidden_nodes<'a>(
        &self,
        clips: impl IntoIterator<Item = &'a Clip>,
        time: f64,
        revealed: &[bool],
    ) -> Vec<bool> {
        let mut is_hidden: Vec<bool> = self.nodes.iter().map(|node| node.is_hidden).collect();
        for channel in clips.into_iter().flat_map(|clip| &clip.channels) {
            if channel.property == Property::Visibility {
                is_hidden[channel.node] = !channel.is_visible(time);
            }
        }

        for (index, node) in self.nodes.iter().enumerate() {
            if revealed.get(index) == Some(&true) {
                is_hidden[index] = false;
            } else if let Some(parent) = node.parent
                && !node.has_own_visibility
            {
                is_hidden[index] |= is_hidden[parent];
            }
        }
        is_hidden
    }

    /// Spreads a flag from each node to all its descendants.
    pub fn with_descendants(&self, mut flags: Vec<bool>) -> Vec<bool> {
        for (index, node) in self.nodes.iter().enumerate() {
            flags[index] |= node.parent.is_some_and(|parent| flags[parent]);
        }
        flags
    }
}
