//! A scene at one instant: where each mesh is drawn and how it is deformed.

use std::borrow::Cow;
use std::sync::Arc;

use glam::{DMat4, DVec3};

use super::instance::{Instance, Visibility};
use crate::Image;
use crate::asset::material::Material;
use crate::asset::{Asset, Node};
use crate::geometry::Bounds;
use crate::geometry::mesh::Mesh;
use crate::motion;

pub(crate) struct Pose<'a> {
    /// In the scene's order.
    pub instances: Vec<PosedInstance<'a>>,
    pub objects: Vec<Object>,
}

pub(crate) struct PosedInstance<'a> {
    pub asset: &'a Arc<Asset>,
    pub node_to_world: Vec<DMat4>,
    /// The instance's, as expressions have changed them.
    pub materials: Cow<'a, [Material]>,
    pub images: &'a [Arc<Image>],
}

/// One mesh in one place. Hidden nodes have none.
pub(crate) struct Object {
    pub instance: usize,
    pub node: usize,
    /// An index into the meshes of the instance's asset.
    pub mesh: usize,
    pub visibility: Visibility,
    /// `None` for a rigid mesh.
    pub deformation: Option<Arc<Deformation>>,
    /// Without skinning, object space is the mesh's own.
    pub object_to_world: DMat4,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Deformation {
    pub morph_weights: Vec<f32>,
    /// Mesh-to-object for each joint; empty without a skin.
    pub joints: Vec<DMat4>,
}

/// What all the instances of a scene are posed by.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub time: f64,
    pub in_place: bool,
    pub scene_to_world: DMat4,
}

impl<'a> Pose<'a> {
    pub(super) fn of(instances: &'a [Instance], moment: Moment) -> Self {
        let mut pose = Self { instances: Vec::with_capacity(instances.len()), objects: Vec::new() };
        for instance in instances {
            pose.add(instance, moment);
        }
        pose
    }

    fn add(&mut self, instance: &'a Instance, moment: Moment) {
        let asset = &instance.asset;
        let clip = instance.chosen_clip();
        let (mut node_to_file, mut weights) = motion::animate(asset, clip, moment.time);
        if instance.relaxed {
            motion::relax_arms(asset, &mut node_to_file);
        }
        let materials = express(instance, &mut weights);
        for (&(node, target), &weight) in &instance.morphs {
            weights[node][target] = weight;
        }

        let travel = match clip {
            Some(clip) if moment.in_place => motion::root_motion(asset, clip, moment.time),
            _ => DVec3::ZERO,
        };
        let parent_to_world = match instance.parent {
            Some(parent) => self.instances[parent.instance].node_to_world[parent.node],
            None => moment.scene_to_world,
        };
        let model_to_world = parent_to_world * instance.model_to_parent * DMat4::from_translation(-travel);
        let file_to_world = model_to_world * asset.file_to_world;
        let node_to_world: Vec<DMat4> = node_to_file.iter().map(|matrix| file_to_world * *matrix).collect();

        for (index, (node, morph_weights)) in asset.nodes.iter().zip(weights).enumerate() {
            let Some(mesh) = node.mesh else { continue };
            let visibility = instance.visibility[index];
            if visibility == Visibility::Hidden {
                continue;
            }
            let (object_to_world, joints) = match skin(asset, node, &node_to_file) {
                Some((object_to_file, joints)) => (file_to_world * object_to_file, joints),
                None => (node_to_world[index], Vec::new()),
            };
            let deforms = !joints.is_empty() || !morph_weights.is_empty();
            let deformation = deforms.then(|| Arc::new(Deformation { morph_weights, joints }));
            let object = |object_to_world| Object {
                instance: self.instances.len(),
                node: index,
                mesh,
                visibility,
                deformation: deformation.clone(),
                object_to_world,
            };
            if node.instances.is_empty() {
                self.objects.push(object(object_to_world));
            }
            for mesh_to_node in &node.instances {
                self.objects.push(object(object_to_world * *mesh_to_node));
            }
        }
        self.instances.push(PosedInstance { asset, node_to_world, materials, images: &instance.images });
    }

    pub fn mesh(&self, object: &Object) -> &'a Mesh {
        &self.instances[object.instance].asset.meshes[object.mesh]
    }

    /// Visits world-space points whose convex hull is the posed scene's.
    pub fn visit_outline(&self, mut visit: impl FnMut(DVec3)) {
        for object in &self.objects {
            let mesh = self.mesh(object);
            let Some(deformation) = &object.deformation else {
                for point in &mesh.extent().outline {
                    visit(object.object_to_world.transform_point3(point.as_dvec3()));
                }
                continue;
            };
            for primitive in &mesh.primitives {
                for vertex in primitive.drawn_vertices() {
                    let point = primitive.deformed_position(vertex, &deformation.morph_weights, &deformation.joints);
                    visit(object.object_to_world.transform_point3(point));
                }
            }
        }
    }

    pub fn triangle_count(&self) -> u64 {
        self.objects.iter().map(|object| self.mesh(object).triangle_count() as u64).sum()
    }

    pub fn vertex_count(&self) -> u64 {
        self.objects.iter().map(|object| self.mesh(object).vertex_count() as u64).sum()
    }

    /// Tight bounds, at the cost of a visit to the outline.
    pub fn bounds(&self) -> Bounds {
        let mut bounds = Bounds::EMPTY;
        self.visit_outline(|point| bounds.include(point));
        bounds.or_unit()
    }
}

/// A skinned node's object-to-file matrix, and mesh-to-object for each joint.
///
/// Object space is centred on the first joint, which keeps single precision enough far from the origin.
fn skin(asset: &Asset, node: &Node, node_to_file: &[DMat4]) -> Option<(DMat4, Vec<DMat4>)> {
    let joints = &asset.skins[node.skin?].joints;
    let primitives = &asset.meshes[node.mesh?].primitives;
    if primitives.iter().all(|primitive| primitive.influence_sets.is_empty()) {
        return None;
    }
    let origin = node_to_file[joints.first()?.node].w_axis.truncate();
    let file_to_object = DMat4::from_translation(-origin);
    let matrices = joints.iter().map(|joint| file_to_object * node_to_file[joint.node] * joint.mesh_to_joint);
    Some((DMat4::from_translation(origin), matrices.collect()))
}

/// Applies the instance's expressions to `weights`, and returns the materials as they leave them.
fn express<'a>(instance: &'a Instance, weights: &mut [Vec<f32>]) -> Cow<'a, [Material]> {
    let rest = &*instance.materials;
    let mut materials = Cow::Borrowed(rest);
    let Some(avatar) = &instance.asset.avatar else { return materials };
    for (expression, weight) in avatar.expressions.iter().zip(avatar.resolve(&instance.expressions)) {
        if weight == 0.0 {
            continue;
        }
        for bind in &expression.morphs {
            weights[bind.node][bind.target] += bind.weight * weight;
        }
        expression.apply_to_materials(weight, rest, materials.to_mut());
    }
    materials
}
