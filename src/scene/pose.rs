//! A scene at one instant: where each mesh is drawn and how it is deformed.

use std::borrow::Cow;
use std::sync::Arc;

use glam::{DMat4, DVec3};

use super::instance::{Instance, LookAt, Visibility};
use crate::asset::TextureImage;
use crate::asset::material::Material;
use crate::asset::{Asset, Node};
use crate::geometry::Bounds;
use crate::geometry::mesh::{Mesh, Primitive};
use crate::motion::{Animated, PoseOptions};

pub(crate) struct Pose<'a> {
    /// These are in the scene's order.
    pub instances: Vec<PosedInstance<'a>>,
    pub objects: Vec<Object>,
}

pub(crate) struct PosedInstance<'a> {
    pub asset: &'a Arc<Asset>,
    pub node_to_world: Vec<DMat4>,
    /// These are the instance's materials, as its clip and its expressions have changed them.
    pub materials: Cow<'a, [Material]>,
    pub images: &'a [Arc<TextureImage>],
}

/// One mesh in one place. Hidden nodes have none.
pub(crate) struct Object {
    pub instance: usize,
    pub node: usize,
    /// This is an index into the meshes of the instance's asset.
    pub mesh: usize,
    pub visibility: Visibility,
    /// A rigid mesh has none.
    pub deformation: Option<Arc<Deformation>>,
    /// Without skinning, object space is the mesh's own.
    pub object_to_world: DMat4,
}

impl Object {
    /// Where a vertex of one of its mesh's primitives is in the world.
    pub fn position(&self, primitive: &Primitive, vertex: usize) -> DVec3 {
        let in_object = match &self.deformation {
            Some(deformation) => primitive.deformed_position(vertex, &deformation.morph_weights, &deformation.joints),
            None => primitive.positions[vertex].as_dvec3(),
        };
        self.object_to_world.transform_point3(in_object)
    }

    pub fn corners(&self, primitive: &Primitive, triangle: &[u32; 3]) -> [DVec3; 3] {
        triangle.map(|vertex| self.position(primitive, vertex as usize))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Deformation {
    pub morph_weights: Vec<f32>,
    /// Each joint has a mesh-to-object matrix here. The list is empty without a skin.
    pub joints: Vec<DMat4>,
}

/// What all the instances of a scene are posed by.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub time: f64,
    /// The latest end among the clips that the instances play, in seconds.
    pub longest_clip: f64,
    pub in_place: bool,
    pub plays_once: bool,
    pub scene_to_world: DMat4,
    /// The camera's position is in the world.
    pub camera: Option<DVec3>,
}

impl Moment {
    /// The time in an instance's clip. Shorter clips repeat for as long as the longest lasts.
    fn time_of(&self, instance: &Instance) -> f64 {
        if let Some(time) = instance.own_time {
            return time;
        }
        match instance.chosen_clip() {
            Some(clip) if clip.end > 0.0 && clip.end < self.longest_clip => {
                self.time.clamp(0.0, self.longest_clip) % clip.end
            }
            _ => self.time,
        }
    }

    fn options_for(&self, instance: &Instance, model_to_world: DMat4) -> PoseOptions {
        let look_at = match instance.look_at {
            Some(LookAt::Camera) => self.camera,
            Some(LookAt::Point(point)) => Some(point),
            None => None,
        };
        let repeats = instance.chosen_clip().is_some_and(|clip| clip.end < self.longest_clip);
        PoseOptions {
            clip: instance.clip,
            time: self.time_of(instance),
            plays_once: self.plays_once && !repeats,
            relaxed: instance.relaxed,
            springs: instance.springs,
            in_place: self.in_place,
            // A model that is scaled to nothing has nowhere to look from.
            look_at: look_at
                .map(|point| model_to_world.inverse().transform_point3(point))
                .filter(|point| point.is_finite()),
        }
    }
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
        let parent_to_world = match instance.parent {
            Some(parent) => self.instances[parent.instance].node_to_world[parent.node],
            None => moment.scene_to_world,
        };
        let model_to_world = parent_to_world * instance.model_to_parent;
        let options = moment.options_for(instance, model_to_world);

        let mut nodes = instance.animator.pose(asset, &options);
        let mut materials = animate_materials(instance, options.time);
        apply_expressions(instance, &mut nodes, &mut materials);
        for (&(node, target), &weight) in &instance.morphs {
            nodes.morph_weights[node][target] = weight;
        }

        let file_to_world = model_to_world * DMat4::from_translation(-nodes.travel) * asset.file_to_world;
        let node_to_world = nodes.node_to_file.iter().map(|matrix| file_to_world * *matrix).collect();
        self.instances.push(PosedInstance { asset, node_to_world, materials, images: &instance.images });
        self.add_objects(instance, nodes, file_to_world, options.time);
    }

    /// Adds the objects of the instance that was added last.
    fn add_objects(&mut self, instance: &Instance, mut nodes: Animated, file_to_world: DMat4, time: f64) {
        let asset = &instance.asset;
        let hidden_by_author = asset.hidden_nodes(instance.appearance_keys(), time, &instance.revealed);
        let instance_index = self.instances.len() - 1;
        let node_to_world = &self.instances[instance_index].node_to_world;

        for (index, node) in asset.nodes.iter().enumerate() {
            let Some(mesh) = node.mesh else { continue };
            let visibility = instance.visibility[index];
            if visibility == Visibility::Hidden || hidden_by_author[index] {
                continue;
            }

            let (object_to_world, joints) = match skin(asset, node, &nodes.node_to_file) {
                Some((object_to_file, joints)) => (file_to_world * object_to_file, joints),
                None => (node_to_world[index], Vec::new()),
            };
            let morph_weights = std::mem::take(&mut nodes.morph_weights[index]);
            let is_rigid = joints.is_empty() && morph_weights.is_empty();
            let deformation = if is_rigid { None } else { Some(Arc::new(Deformation { morph_weights, joints })) };

            let object_at = |object_to_world| Object {
                instance: instance_index,
                node: index,
                mesh,
                visibility,
                deformation: deformation.clone(),
                object_to_world,
            };
            if node.instances.is_empty() {
                self.objects.push(object_at(object_to_world));
            }
            for mesh_to_node in &node.instances {
                self.objects.push(object_at(object_to_world * *mesh_to_node));
            }
        }
    }

    pub fn mesh(&self, object: &Object) -> &'a Mesh {
        &self.instances[object.instance].asset.meshes[object.mesh]
    }

    /// Visits world-space points whose convex hull is the posed scene's.
    pub fn visit_outline(&self, mut visit: impl FnMut(DVec3)) {
        for object in &self.objects {
            self.visit_outline_of(object, &mut visit);
        }
    }

    pub fn visit_outline_of(&self, object: &Object, mut visit: impl FnMut(DVec3)) {
        let mesh = self.mesh(object);
        if object.deformation.is_none() {
            for point in &mesh.extent().outline {
                visit(object.object_to_world.transform_point3(point.as_dvec3()));
            }
            return;
        }
        for primitive in &mesh.primitives {
            for vertex in primitive.drawn_vertices() {
                visit(object.position(primitive, vertex));
            }
        }
    }

    /// An object's triangles, in the world.
    pub fn triangles_of(&self, object: &Object) -> impl Iterator<Item = [DVec3; 3]> {
        let primitives = self.mesh(object).primitives.iter();
        primitives
            .flat_map(|primitive| primitive.triangles().iter().map(|triangle| object.corners(primitive, triangle)))
    }

    pub fn triangle_count(&self) -> u64 {
        self.objects.iter().map(|object| self.mesh(object).triangle_count() as u64).sum()
    }

    pub fn vertex_count(&self) -> u64 {
        self.objects.iter().map(|object| self.mesh(object).vertex_count() as u64).sum()
    }

    /// These are tight bounds, at the cost of a visit to the outline.
    pub fn bounds(&self) -> Bounds {
        self.bounds_where(|_| true).or_unit()
    }

    /// The bounds of the outline's points that count. They may be empty.
    pub fn bounds_where(&self, counts: impl Fn(DVec3) -> bool) -> Bounds {
        let mut bounds = Bounds::EMPTY;
        self.visit_outline(|point| {
            if counts(point) {
                bounds.include(point);
            }
        });
        bounds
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

fn animate_materials(instance: &Instance, time: f64) -> Cow<'_, [Material]> {
    let mut materials = Cow::Borrowed(&*instance.materials);
    for clip in instance.appearance_keys().filter(|clip| !clip.material_channels.is_empty()) {
        clip.apply_to_materials(time, materials.to_mut());
    }
    materials
}

/// The expressions that the user has set win over the clip's.
fn apply_expressions(instance: &Instance, nodes: &mut Animated, materials: &mut Cow<[Material]>) {
    let Some(avatar) = &instance.asset.avatar else { return };
    for (weight, &asked) in nodes.expressions.iter_mut().zip(&instance.expressions) {
        if asked > 0.0 {
            *weight = asked;
        }
    }
    for (expression, weight) in avatar.expressions.iter().zip(avatar.resolve(&nodes.expressions)) {
        if weight == 0.0 {
            continue;
        }
        for bind in &expression.morphs {
            nodes.morph_weights[bind.node][bind.target] += bind.weight * weight;
        }
        expression.apply_to_materials(weight, &instance.materials, materials.to_mut());
    }
}
