//! The node tree: scenes, transforms, instances, skins and cameras.

use glam::{DMat4, DQuat, DVec3, Mat4, Vec3};
use serde_json::Value;

use super::buffers::File;
use super::json::Json;
use super::schema::{self, Document, Whole};
use crate::asset::{FileCamera, Joint, Lens, Node, Skin, Transform};
use crate::{Error, Result, names};

/// The file's nodes, which we reorder so that parents come first.
pub(super) struct Tree {
    /// The file's index of each of our nodes.
    pub order: Vec<usize>,
    /// Our index of each of the file's nodes.
    pub places: Vec<usize>,
    parents: Vec<Option<usize>>,
    /// For each of the file's nodes: whether it is in the chosen scene, and visible.
    pub is_shown: Vec<bool>,
}

impl Tree {
    pub fn of(document: &Document, scene: Option<&str>) -> Result<Self> {
        let nodes = &document.nodes;
        let mut parents = vec![None; nodes.len()];
        for (parent, node) in nodes.iter().enumerate() {
            for &Whole(child) in node.children.iter() {
                nodes.item("node", child).map_err(|error| error.about(format!("node {parent}")))?;
                if parents[child].replace(parent).is_some_and(|other| other != parent) {
                    return Err(Error::input(format!(
                        "node {child} has two parents, or is in a cycle; export it again"
                    )));
                }
            }
        }
        let (mut order, mut places) = (Vec::with_capacity(nodes.len()), vec![usize::MAX; nodes.len()]);
        for node in 0..nodes.len() {
            let unplaced =
                std::iter::successors(Some(node), |&node| parents[node]).take_while(|&node| places[node] == usize::MAX);
            let line: Vec<usize> = unplaced.take(nodes.len() + 1).collect();
            if let Some(node) = line.get(nodes.len()) {
                return Err(Error::input(format!(
                    "node {node} is its own ancestor; break the cycle and export it again"
                )));
            }
            for node in line.into_iter().rev() {
                places[node] = order.len();
                order.push(node);
            }
        }
        let roots = chosen_scene(document, scene)?.map(|scene| &scene.nodes);
        let mut is_shown = vec![roots.is_none(); nodes.len()];
        for &Whole(root) in roots.iter().flat_map(|roots| roots.iter()) {
            nodes.item("node", root).map_err(|error| error.about("the scene"))?;
            is_shown[root] = true;
        }
        let mut is_hidden = vec![false; nodes.len()];
        for &node in &order {
            let is_switched_off = nodes[node].extensions["KHR_node_visibility"]["visible"] == false;
            is_hidden[node] = is_switched_off || parents[node].is_some_and(|parent| is_hidden[parent]);
            is_shown[node] =
                !is_hidden[node] && (is_shown[node] || parents[node].is_some_and(|parent| is_shown[parent]));
        }
        Ok(Self { order, places, parents, is_shown })
    }

    /// Our index of a node that the file refers to.
    pub fn place(&self, document: &Document, index: usize) -> Result<usize> {
        document.nodes.item("node", index).map(|_| self.places[index])
    }

    /// One of the file's nodes, as yet without its mesh.
    pub fn node(&self, file: &File, index: usize) -> Result<Node> {
        let described = &file.document.nodes[index];
        let matrix =
            described.matrix.as_deref().map(DMat4::from_cols_array).filter(|matrix| *matrix != DMat4::IDENTITY);
        let stated = Transform {
            translation: described.translation.map_or(DVec3::ZERO, DVec3::from_array),
            rotation: described.rotation.map_or(DQuat::IDENTITY, unit_rotation),
            scale: described.scale.map_or(DVec3::ONE, DVec3::from_array),
        };
        if let Some(skin) = described.skin.0 {
            // A pose holds the joints' matrices once for each node.
            file.context.budget.claim(file.document.skins.item("skin", skin)?.joints.len(), size_of::<DMat4>())?;
        }
        Ok(Node {
            name: described.name.clone().unwrap_or_default(),
            parent: self.parents[index].map(|parent| self.places[parent]),
            rest: matrix.map_or(stated, decompose),
            matrix,
            skin: described.skin.0,
            instances: instances(file, &described.extensions["EXT_mesh_gpu_instancing"]["attributes"])?,
            ..Node::default()
        })
    }

    pub fn skin(&self, file: &File, described: &schema::Skin) -> Result<Skin> {
        let matrices =
            described.inverse_bind_matrices.0.map(|index| file.accessor(index)?.floats::<16>(None)).transpose()?;
        let joint = |(index, &Whole(node)): (usize, &Whole)| {
            let matrix =
                matrices.as_ref().map_or(Some(Mat4::IDENTITY), |all| all.get(index).map(Mat4::from_cols_array));
            let matrix =
                matrix.ok_or_else(|| Error::input(format!("joint {index} has no bind matrix; export it again")))?;
            Ok(Joint { node: self.place(file.document, node)?, mesh_to_joint: matrix.as_dmat4() })
        };
        Ok(Skin { joints: described.joints.iter().enumerate().map(joint).collect::<Result<_>>()? })
    }

    /// In the order of the file's cameras.
    pub fn cameras(&self, document: &Document) -> Result<Vec<FileCamera>> {
        let holders = document.nodes.iter().enumerate().filter(|(index, _)| self.is_shown[*index]);
        let mut holders: Vec<(usize, usize)> =
            holders.filter_map(|(index, node)| Some((node.camera.0?, index))).collect();
        holders.sort_unstable();
        let camera = |(camera, node): (usize, usize)| {
            let described = document.cameras.item("camera", camera)?;
            let name =
                described["name"].as_str().filter(|name| !name.is_empty()).or(document.nodes[node].name.as_deref());
            Ok(FileCamera { name: name.unwrap_or_default().to_owned(), node: self.places[node], lens: lens(described) })
        };
        holders.into_iter().map(camera).collect()
    }
}

/// `None` if the file has no scenes, and then every node is shown.
fn chosen_scene<'a>(document: &'a Document, wanted: Option<&str>) -> Result<Option<&'a schema::Scene>> {
    let scenes = &document.scenes;
    let index = match wanted {
        Some(wanted) => {
            let name =
                |(index, scene): (usize, &schema::Scene)| scene.name.clone().unwrap_or_else(|| index.to_string());
            let names: Vec<String> = scenes.iter().enumerate().map(name).collect();
            names::find("scene", wanted, names.iter().map(String::as_str))?
        }
        None if scenes.is_empty() => return Ok(None),
        None => document.scene.0.unwrap_or(0),
    };
    scenes.item("scene", index).map(Some)
}

fn lens(camera: &Value) -> Lens {
    let size = |value: &Value| value.as_f64().map(f64::abs).filter(|size| *size > 0.0);
    if camera["type"] == "orthographic" {
        return Lens::Orthographic { half_height: size(&camera["orthographic"]["ymag"]).unwrap_or(1.0) };
    }
    let fov = size(&camera["perspective"]["yfov"]).filter(|fov| *fov < std::f64::consts::PI).unwrap_or(0.8);
    Lens::Perspective { tan_half_fov: (fov / 2.0).tan() }
}

fn unit_rotation(xyzw: [f64; 4]) -> DQuat {
    glam::DVec4::from_array(xyzw).try_normalize().map_or(DQuat::IDENTITY, DQuat::from_vec4)
}

/// What animation starts from. A flattened matrix has no rotation to find.
fn decompose(matrix: DMat4) -> Transform {
    let translation = matrix.w_axis.truncate();
    if matrix.determinant().is_normal() {
        let (scale, rotation, _) = matrix.to_scale_rotation_translation();
        return Transform { translation, rotation: unit_rotation(rotation.to_array()), scale };
    }
    let scale = DVec3::from_array([0, 1, 2].map(|axis| matrix.col(axis).truncate().length()));
    Transform { translation, rotation: DQuat::IDENTITY, scale }
}

/// `EXT_mesh_gpu_instancing`.
fn instances(file: &File, attributes: &Value) -> Result<Vec<DMat4>> {
    let accessor = |name: &str| attributes[name].as_index().map(|index| file.accessor(index)).transpose();
    let vectors = |name: &str| accessor(name)?.map_or(Ok(Vec::new()), |accessor| accessor.floats::<3>(None));
    let (translations, scales) = (vectors("TRANSLATION")?, vectors("SCALE")?);
    let rotations = accessor("ROTATION")?.map_or(Ok(Vec::new()), |accessor| accessor.normalised().floats::<4>(None))?;
    let count = translations.len().max(rotations.len()).max(scales.len());
    file.context.budget.claim(count, size_of::<DMat4>())?;
    let instance = |index: usize| {
        let vector =
            |all: &[[f32; 3]], default| all.get(index).map_or(default, |&one| Vec3::from_array(one).as_dvec3());
        let rotation = rotations.get(index).map_or(DQuat::IDENTITY, |xyzw| unit_rotation(xyzw.map(f64::from)));
        Transform { translation: vector(&translations, DVec3::ZERO), rotation, scale: vector(&scales, DVec3::ONE) }
            .matrix()
    };
    Ok((0..count).map(instance).collect())
}
