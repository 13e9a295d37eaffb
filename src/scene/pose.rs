//! A scene at one instant: where each mesh is drawn and how it is deformed.

use std::borrow::Cow;

use glam::{DMat4, DQuat, DVec3};

use super::Scene;
use super::clip::{Clip, Property};
use super::extent::Bounds;
use super::material::Material;
use super::model::{Model, Node, Transform};

pub(crate) struct Pose<'a> {
    pub model: &'a Model,
    pub node_to_world: Vec<DMat4>,
    pub objects: Vec<Object>,
    /// The model's, as expressions have changed them.
    pub materials: Cow<'a, [Material]>,
}

/// A visible node's mesh.
pub(crate) struct Object {
    pub node: usize,
    pub mesh: usize,
    /// `None` for a rigid mesh.
    pub deformation: Option<Deformation>,
    /// Object-to-world: the object is drawn once for each. Without skinning, object space is the mesh's own.
    pub placements: Vec<DMat4>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Deformation {
    pub morph_weights: Vec<f32>,
    /// Mesh-to-object for each joint; empty without a skin.
    pub joints: Vec<DMat4>,
}

impl<'a> Pose<'a> {
    pub(super) fn of(scene: &'a Scene) -> Self {
        let model = &*scene.model;
        let clip = scene.clip.map(|clip| &model.clips[clip]);
        let (mut node_to_file, mut weights) = animate(model, clip, scene.time);
        if scene.relaxed {
            relax_arms(model, &mut node_to_file);
        }
        let materials = express(scene, &mut weights);
        for &(node, target, weight) in &scene.morphs {
            weights[node][target] = weight;
        }
        let drift = clip.filter(|_| scene.in_place).map_or(DVec3::ZERO, |clip| root_motion(model, clip, scene.time));
        let file_to_world = scene.placement * DMat4::from_translation(-drift) * model.file_to_world;
        let shown = model.nodes.iter().zip(weights).enumerate().filter(|(index, _)| !scene.hidden[*index]);
        let objects = shown.filter_map(|(index, (node, morph_weights))| {
            let mesh = node.mesh?;
            let is_weighted =
                model.meshes[mesh].primitives.iter().any(|primitive| !primitive.influence_sets.is_empty());
            let joints = node.skin.filter(|_| is_weighted).map_or(&[][..], |skin| &model.skins[skin].joints);
            // Skinning about the first joint keeps single precision enough far from the origin.
            let origin = joints.first().map(|joint| node_to_file[joint.node].w_axis.truncate());
            let object_to_file = origin.map_or(node_to_file[index], DMat4::from_translation);
            let file_to_object = DMat4::from_translation(-origin.unwrap_or_default());
            let joints: Vec<DMat4> =
                joints.iter().map(|joint| file_to_object * node_to_file[joint.node] * joint.mesh_to_joint).collect();
            let instances = if node.instances.is_empty() { &[DMat4::IDENTITY][..] } else { &node.instances };
            let object_to_world = file_to_world * object_to_file;
            let place_copy = |&offset| {
                instances.iter().map(move |instance| DMat4::from_translation(offset) * object_to_world * *instance)
            };
            let deforms = !joints.is_empty() || !morph_weights.is_empty();
            Some(Object {
                node: index,
                mesh,
                deformation: deforms.then_some(Deformation { morph_weights, joints }),
                placements: scene.copies.iter().flat_map(place_copy).collect(),
            })
        });
        let objects = objects.collect();
        let node_to_world = node_to_file.iter().map(|matrix| file_to_world * *matrix).collect();
        Self { model, node_to_world, objects, materials }
    }

    /// Visits world-space points whose convex hull is the posed model's.
    pub fn visit_outline(&self, mut visit: impl FnMut(DVec3)) {
        for object in &self.objects {
            let mesh = &self.model.meshes[object.mesh];
            let mut place =
                |point| object.placements.iter().for_each(|placement| visit(placement.transform_point3(point)));
            let Some(Deformation { morph_weights, joints }) = &object.deformation else {
                mesh.extent().outline.iter().for_each(|point| place(point.as_dvec3()));
                continue;
            };
            for primitive in &mesh.primitives {
                primitive
                    .drawn_vertices()
                    .for_each(|vertex| place(primitive.deformed_position(vertex, morph_weights, joints)));
            }
        }
    }

    pub fn triangle_count(&self) -> u64 {
        let count = |object: &Object| self.model.meshes[object.mesh].triangle_count() * object.placements.len();
        self.objects.iter().map(count).sum::<usize>() as u64
    }

    /// Tight bounds, at the cost of a visit to the outline.
    pub fn bounds(&self) -> Bounds {
        let mut bounds = Bounds::EMPTY;
        self.visit_outline(|point| bounds.include(point));
        bounds.or_unit()
    }
}

/// Each node's node-to-file matrix and morph weights at a time of a clip.
fn animate(model: &Model, clip: Option<&Clip>, time: f64) -> (Vec<DMat4>, Vec<Vec<f32>>) {
    let mut transforms: Vec<Transform> = model.nodes.iter().map(|node| node.rest).collect();
    let mut fixed: Vec<Option<DMat4>> = model.nodes.iter().map(|node| node.matrix).collect();
    let mut weights: Vec<Vec<f32>> = model.nodes.iter().map(|node| node.morph_weights.clone()).collect();
    for channel in clip.iter().flat_map(|clip| &clip.channels) {
        channel.apply(time, &mut transforms[channel.node], &mut weights[channel.node]);
        fixed[channel.node].take_if(|_| channel.property != Property::MorphWeights);
    }
    let mut node_to_file: Vec<DMat4> = Vec::with_capacity(model.nodes.len());
    for ((node, transform), fixed) in model.nodes.iter().zip(transforms).zip(fixed) {
        let local = fixed.unwrap_or_else(|| transform.matrix());
        node_to_file.push(node.parent.map_or(local, |parent| node_to_file[parent] * local));
    }
    (node_to_file, weights)
}

/// Applies the scene's expressions to `weights`, and returns the materials as they leave them.
fn express<'a>(scene: &'a Scene, weights: &mut [Vec<f32>]) -> Cow<'a, [Material]> {
    let rest = &scene.model.materials;
    let mut materials = Cow::Borrowed(&rest[..]);
    let Some(avatar) = &scene.model.avatar else { return materials };
    let resolved = avatar.expressions.iter().zip(avatar.resolve(&scene.expressions));
    for (expression, weight) in resolved.filter(|(_, weight)| *weight != 0.0) {
        for bind in &expression.morphs {
            weights[bind.node][bind.target] += bind.weight * weight;
        }
        expression.apply_to_materials(weight, rest, materials.to_mut());
    }
    materials
}

/// Lowers an avatar's arms from the T-pose and bends its elbows a little.
fn relax_arms(model: &Model, node_to_file: &mut [DMat4]) {
    let Some(avatar) = &model.avatar else { return };
    let forward = model.file_to_world.inverse().transform_vector3(DVec3::Z).normalize_or_zero();
    for side in ["left", "right"] {
        for (bone, next, spread, lift) in [("UpperArm", "LowerArm", 0.42, 0.0), ("LowerArm", "Hand", 0.3, 0.28)] {
            let find = |bone: &str| avatar.bones.get(&format!("{side}{bone}")).copied();
            let (Some(bone), Some(next)) = (find(bone), find(next)) else { continue };
            let pivot = node_to_file[bone].w_axis.truncate();
            let Some(along) = (node_to_file[next].w_axis.truncate() - pivot).try_normalize() else { continue };
            let wanted = (DVec3::new(along.x.signum() * spread, -1.0, 0.0) + forward * lift).normalize();
            let turn = DMat4::from_rotation_translation(DQuat::from_rotation_arc(along, wanted), pivot)
                * DMat4::from_translation(-pivot);
            let moved = model.with_descendants((0..model.nodes.len()).map(|node| node == bone).collect());
            for (matrix, _) in node_to_file.iter_mut().zip(moved).filter(|(_, moved)| *moved) {
                *matrix = turn * *matrix;
            }
        }
    }
}

/// How far a clip has carried the model over the ground by `time`.
///
/// The root is the topmost node that ends the clip elsewhere than it began. One that only sways is left alone, and so is
/// the root's sway to either side of its course, without which the feet would slide.
fn root_motion(model: &Model, clip: &Clip, time: f64) -> DVec3 {
    let [start, now, end] = [0.0, time, clip.duration].map(|time| animate(model, Some(clip), time).0);
    let travel = |to: &[DMat4], node: usize| {
        model.file_to_world.transform_vector3((to[node].w_axis - start[node].w_axis).truncate()).with_y(0.0)
    };
    let places = start.iter().map(|matrix| (model.file_to_world * *matrix).w_axis.truncate());
    let noticeable = Bounds::of(places).or_unit().radius() * 0.02;
    let translated = clip.channels.iter().filter(|channel| channel.property == Property::Translation);
    let depth = |node: usize| std::iter::successors(Some(node), |&node| model.nodes[node].parent).count();
    let carries_most = |node: usize| {
        let below = model.with_descendants((0..model.nodes.len()).map(|other| other == node).collect());
        let anchor = |(index, node): (usize, &Node)| match node.skin {
            Some(skin) => model.skins[skin].joints.iter().map(|joint| joint.node).collect(),
            None => Vec::from_iter(node.mesh.map(|_| index)),
        };
        let anchors: Vec<usize> = model.nodes.iter().enumerate().flat_map(anchor).collect();
        anchors.iter().filter(|&&anchor| below[anchor]).count() * 3 > anchors.len()
    };
    let travellers = translated.map(|channel| channel.node).filter(|&node| travel(&end, node).length() > noticeable);
    let root = travellers.filter(|&node| carries_most(node)).min_by_key(|&node| depth(node));
    root.map_or(DVec3::ZERO, |root| travel(&now, root).project_onto(travel(&end, root)))
}
