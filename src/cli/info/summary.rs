//! What `info` says of a scene. The fields are those of its JSON.

use std::collections::HashSet;

use serde::Serialize;

use crate::asset::material::{Alpha, Material};
use crate::scene::instance::{Instance, Visibility};
use crate::scene::pose::Pose;
use crate::{Color, Scene, color, names};

const VERSION: u32 = 1;

#[derive(Serialize)]
pub(super) struct SceneSummary<'a> {
    version: u32,
    pub name: &'a str,
    pub format: &'a str,
    /// This and `vertices` count what is visible, and each copy of it.
    pub triangles: u64,
    pub vertices: u64,
    pub bounds: BoundsSummary,
    pub models: Vec<ModelSummary<'a>>,
    /// The nodes of each model in turn.
    pub nodes: Vec<NodeSummary<'a>>,
    /// The skeleton of the first model that is a humanoid.
    skeleton: SkeletonSummary<'a>,
    pub clips: Vec<ClipSummary<'a>>,
    pub morphs: Vec<&'a str>,
    pub expressions: Vec<&'a str>,
    pub cameras: Vec<&'a str>,
    pub variants: Vec<&'a str>,
    pub materials: Vec<MaterialSummary<'a>>,
    warnings: &'a [String],
}

#[derive(Serialize)]
pub(super) struct BoundsSummary {
    pub min: [f64; 3],
    pub max: [f64; 3],
}

#[derive(Serialize)]
pub(super) struct ModelSummary<'a> {
    pub name: &'a str,
    pub file: &'a str,
    pub format: &'a str,
    /// An index into the nodes.
    pub attached_to: Option<usize>,
    /// The clip that it plays.
    pub animation: Option<&'a str>,
    pub skeleton: SkeletonSummary<'a>,
}

/// Each humanoid bone and the name of its node. In JSON it is an object.
pub(super) struct SkeletonSummary<'a>(pub Vec<(String, &'a str)>);

impl Serialize for SkeletonSummary<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(bone, node)| (bone, node)))
    }
}

#[derive(Serialize)]
pub(super) struct NodeSummary<'a> {
    pub name: &'a str,
    /// An index into the models.
    pub model: usize,
    /// For a root of an attached model, the node that it hangs from.
    pub parent: Option<usize>,
    pub mesh: Option<&'a str>,
    pub triangles: usize,
    pub skinned: bool,
    pub hidden: bool,
    /// The node's origin in the world, as posed.
    position: [f64; 3],
}

#[derive(Serialize)]
pub(super) struct ClipSummary<'a> {
    pub name: &'a str,
    pub seconds: f64,
}

#[derive(Serialize)]
pub(super) struct MaterialSummary<'a> {
    pub name: &'a str,
    pub color: String,
    pub alpha: &'a str,
    pub double_sided: bool,
    pub textured: bool,
    pub normal_mapped: bool,
    pub mtoon: bool,
}

impl<'a> SceneSummary<'a> {
    pub fn of(scene: &'a Scene) -> Self {
        let pose = scene.pose();
        let bounds = pose.bounds();
        let models = models(scene);

        let meshes = scene.assets().flat_map(|asset| &asset.meshes);
        let morphs = meshes.flat_map(|mesh| &mesh.morph_names);
        let avatars = scene.assets().filter_map(|asset| asset.avatar.as_ref());
        let expressions = avatars.flat_map(|avatar| &avatar.expressions);
        let cameras = scene.instances.iter().flat_map(|instance| &instance.asset.cameras);
        let variants = scene.assets().flat_map(|asset| &asset.variants);

        Self {
            version: VERSION,
            name: scene.name(),
            format: scene.origin.format,
            triangles: pose.triangle_count(),
            vertices: pose.vertex_count(),
            bounds: BoundsSummary { min: bounds.min.to_array(), max: bounds.max.to_array() },
            nodes: nodes(scene, &pose, &models),
            models,
            skeleton: SkeletonSummary(scene.skeleton()),
            clips: scene.animations().map(|(name, seconds)| ClipSummary { name, seconds }).collect(),
            morphs: names::distinct(morphs.map(String::as_str)),
            expressions: names::distinct(expressions.map(|expression| expression.name.as_str())),
            cameras: cameras.map(|camera| camera.name.as_str()).collect(),
            variants: names::distinct(variants.map(String::as_str)),
            materials: scene.materials().filter(|material| !material.is_copy).map(MaterialSummary::of).collect(),
            warnings: scene.warnings(),
        }
    }
}

fn models(scene: &Scene) -> Vec<ModelSummary<'_>> {
    let mut models = Vec::new();
    let mut first_nodes = Vec::new();
    let mut node_count = 0;
    for instance in &scene.instances {
        first_nodes.push(node_count);
        node_count += instance.asset.nodes.len();
        models.push(ModelSummary {
            name: &instance.name,
            file: &instance.asset.name,
            format: instance.asset.format,
            attached_to: instance.parent.map(|parent| first_nodes[parent.instance] + parent.node),
            animation: instance.chosen_clip().map(|clip| clip.name.as_str()),
            skeleton: SkeletonSummary(instance.skeleton()),
        });
    }
    models
}

fn nodes<'a>(scene: &'a Scene, pose: &Pose, models: &[ModelSummary]) -> Vec<NodeSummary<'a>> {
    let drawn: HashSet<(usize, usize)> = pose.objects.iter().map(|object| (object.instance, object.node)).collect();

    let mut nodes = Vec::new();
    for (model, instance) in scene.instances.iter().enumerate() {
        let first_node = nodes.len();
        let is_hidden = hidden_nodes(instance);
        for (index, node) in instance.asset.nodes.iter().enumerate() {
            let mesh = node.mesh.map(|mesh| &instance.asset.meshes[mesh]);
            nodes.push(NodeSummary {
                name: &node.name,
                model,
                parent: node.parent.map(|parent| first_node + parent).or(models[model].attached_to),
                mesh: mesh.map(|mesh| mesh.name.as_str()),
                triangles: mesh.map_or(0, |mesh| mesh.triangle_count()),
                skinned: node.skin.is_some(),
                // A clip may show or hide a mesh too.
                hidden: if mesh.is_some() { !drawn.contains(&(model, index)) } else { is_hidden[index] },
                position: pose.instances[model].node_to_world[index].w_axis.truncate().to_array(),
            });
        }
    }
    nodes
}

/// For each node, whether the user has hidden it, or its author has in the rest pose.
fn hidden_nodes(instance: &Instance) -> Vec<bool> {
    let mut is_hidden = instance.asset.hidden_nodes(None, 0.0, &instance.revealed);
    for (is_hidden, &visibility) in is_hidden.iter_mut().zip(&instance.visibility) {
        *is_hidden |= visibility == Visibility::Hidden;
    }
    is_hidden
}

impl<'a> MaterialSummary<'a> {
    fn of(material: &'a Material) -> Self {
        let displayed = material.base_color.truncate().map(color::to_display).extend(material.base_color.w);
        let alpha = match material.alpha {
            Alpha::Opaque => "opaque",
            Alpha::Mask { .. } => "mask",
            Alpha::Blend => "blend",
        };
        Self {
            name: &material.name,
            color: Color::from_bytes(displayed.to_array().map(color::to_byte)).to_string(),
            alpha,
            double_sided: material.double_sided,
            textured: material.base_texture.is_some(),
            normal_mapped: material.normal_texture.is_some(),
            mtoon: material.mtoon.is_some(),
        }
    }
}
