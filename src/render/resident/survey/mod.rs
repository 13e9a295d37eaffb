//! What shading needs to know of a whole model: its size, its face and how dark it is.
//!
//! All of it comes from the rest pose, so it is the same in every frame and in every part of a picture.

mod face;
mod head;
pub(in crate::render) mod surface_colors;

use std::sync::{Arc, OnceLock};

use glam::{DMat3, DMat4};

use crate::asset::material::Alpha;
use crate::color::luminance;
use crate::geometry::Bounds;
use crate::scene::instance::Instance;
pub(in crate::render) use face::{Face, Proxy};
use surface_colors::SurfaceColors;

/// Each part is worked out when it is first asked for, and kept.
#[derive(Default)]
pub(in crate::render) struct Survey {
    layout: OnceLock<Layout>,
    face: OnceLock<Option<Face>>,
    dark_tone: OnceLock<f32>,
}

/// An instance, and the survey that it shares with all that look like it.
pub(in crate::render) struct Model<'a> {
    pub instance: &'a Instance,
    pub survey: Arc<Survey>,
}

/// Where the meshes are in the rest pose.
struct Layout {
    node_to_model: Vec<DMat4>,
    /// For each mesh, the first node that shows it.
    mesh_nodes: Vec<Option<usize>>,
    radius: f64,
}

impl Model<'_> {
    fn layout(&self) -> &Layout {
        self.survey.layout.get_or_init(|| {
            let asset = &self.instance.asset;
            let mut layout = Layout {
                node_to_model: asset.rest_matrices(),
                mesh_nodes: vec![None; asset.meshes.len()],
                radius: 0.0,
            };
            let mut bounds = Bounds::EMPTY;
            for (index, node) in asset.nodes.iter().enumerate() {
                let Some(mesh) = node.mesh else { continue };
                layout.mesh_nodes[mesh].get_or_insert(index);
                let mesh_to_model = self.place(&layout, index, None);
                for corner in asset.meshes[mesh].extent().bounds.corners() {
                    bounds.include(mesh_to_model.transform_point3(corner));
                }
            }
            layout.radius = bounds.or_unit().radius();
            layout
        })
    }

    /// A node's mesh-to-model matrix. A skinned mesh is placed by one of its joints, by default the first.
    fn place(&self, layout: &Layout, node: usize, joint: Option<usize>) -> DMat4 {
        let asset = &self.instance.asset;
        let skin = asset.nodes[node].skin.map(|skin| &asset.skins[skin]);
        match skin.and_then(|skin| skin.joints.get(joint.unwrap_or(0))) {
            Some(joint) => layout.node_to_model[joint.node] * joint.mesh_to_joint,
            None => layout.node_to_model[node] * asset.nodes[node].instances.first().copied().unwrap_or_default(),
        }
    }

    fn mesh_to_model(&self, mesh: usize, joint: Option<usize>) -> DMat4 {
        let layout = self.layout();
        layout.mesh_nodes[mesh].map_or(DMat4::IDENTITY, |node| self.place(layout, node, joint))
    }

    fn mesh_scale(&self, mesh: usize) -> f64 {
        let DMat3 { x_axis, y_axis, z_axis } = DMat3::from_mat4(self.mesh_to_model(mesh, None));
        x_axis.length().max(y_axis.length()).max(z_axis.length()).max(f64::MIN_POSITIVE)
    }

    /// The whole model's radius, in the units of one of its meshes.
    pub fn radius_in(&self, mesh: usize) -> f32 {
        (self.layout().radius / self.mesh_scale(mesh)) as f32
    }

    pub fn face(&self) -> Option<&Face> {
        self.survey.face.get_or_init(|| Face::find(self)).as_ref()
    }

    /// The luminance that a quarter of the model's surface is darker than, leaving out what is meant to be black.
    pub fn dark_tone(&self) -> f32 {
        const DARKER_SHARE: f64 = 0.25;
        *self.survey.dark_tone.get_or_init(|| {
            let mut tones = self.tones();
            tones.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut area_left = DARKER_SHARE * tones.iter().map(|(_, area)| area).sum::<f64>();
            for (tone, area) in tones {
                area_left -= area;
                if area_left <= 0.0 {
                    return tone;
                }
            }
            1.0
        })
    }

    /// The luminance and the area of a sample of the triangles that are not black.
    fn tones(&self) -> Vec<(f32, f64)> {
        const SAMPLES_IN_A_PRIMITIVE: usize = 4_000;
        /// In the brightest channel. The shader leaves what is darker as it is.
        const BLACK: f32 = 0.055;
        let mut tones = Vec::new();
        for (index, mesh) in self.instance.asset.meshes.iter().enumerate() {
            if self.layout().mesh_nodes[index].is_none() {
                continue;
            }
            let area_scale = self.mesh_scale(index).powi(2);
            for primitive in &mesh.primitives {
                let material = &self.instance.materials[primitive.material];
                if material.is_outline_shell {
                    continue;
                }
                let colors = SurfaceColors::new(primitive, material, &self.instance.images);
                let step = (primitive.triangles().len() / SAMPLES_IN_A_PRIMITIVE) | 1;
                for triangle in primitive.triangles().iter().step_by(step) {
                    let color = colors.in_middle(triangle);
                    if color.truncate().max_element() < BLACK {
                        continue;
                    }
                    let opacity = if material.alpha == Alpha::Opaque { 1.0 } else { color.w };
                    let area = f64::from(primitive.area(triangle) * opacity) * area_scale * step as f64;
                    tones.push((luminance(color.truncate()), area));
                }
            }
        }
        tones
    }
}
