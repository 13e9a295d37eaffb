//! Nodes with their transforms and instances, skins, and cameras.

use std::f64::consts::PI;

use glam::{DMat4, DQuat, DVec3, Mat4, Vec3};
use serde_json::Value;

use super::buffers::File;
use super::json::Json;
use super::schema::{self, Whole};
use super::tree::SceneTree;
use crate::Result;
use crate::asset::{FileCamera, Joint, Lens, Node, Skin, Transform, unit_rotation};
use crate::import::errors::broken;

/// A camera that states no usable field of view gets this one, in radians.
const DEFAULT_FIELD_OF_VIEW: f64 = 0.8;

/// Reads one of the file's nodes, as yet without its mesh.
pub(super) fn read_node(file: &File, tree: &SceneTree, index: usize) -> Result<Node> {
    let json = &file.document.nodes[index];
    if let Some(skin) = json.skin.0 {
        // A pose holds the joints' matrices once for each node.
        let joint_count = file.document.skins.item("skin", skin)?.joints.len();
        file.context.budget.claim(joint_count, size_of::<DMat4>())?;
    }

    let matrix = json.matrix.as_deref().map(DMat4::from_cols_array).filter(|matrix| *matrix != DMat4::IDENTITY);
    let rest = match matrix {
        Some(matrix) => Transform::from_matrix(matrix),
        None => Transform {
            translation: json.translation.map_or(DVec3::ZERO, DVec3::from_array),
            rotation: json.rotation.map_or(DQuat::IDENTITY, unit_rotation),
            scale: json.scale.map_or(DVec3::ONE, DVec3::from_array),
        },
    };
    Ok(Node {
        name: json.name.clone().unwrap_or_default(),
        parent: tree.parents[index].map(|parent| tree.places[parent]),
        rest,
        matrix,
        skin: json.skin.0,
        instances: instances(file, &json.extensions["EXT_mesh_gpu_instancing"]["attributes"])?,
        is_hidden: tree.is_hidden[index],
        ..Node::default()
    })
}

pub(super) fn read_skin(file: &File, tree: &SceneTree, json: &schema::Skin) -> Result<Skin> {
    let matrices = match json.inverse_bind_matrices.0 {
        Some(index) => file.accessor(index)?.floats::<16>(None)?,
        None => vec![Mat4::IDENTITY.to_cols_array(); json.joints.len()],
    };
    let mut joints = Vec::new();
    for (index, &Whole(node)) in json.joints.iter().enumerate() {
        let matrix = matrices.get(index).ok_or_else(|| broken(format!("joint {index} has no bind matrix")))?;
        joints.push(Joint {
            node: tree.place(file.document, node)?,
            mesh_to_joint: Mat4::from_cols_array(matrix).as_dmat4(),
        });
    }
    Ok(Skin { joints })
}

/// The cameras keep the order that they have in the file.
pub(super) fn read_cameras(file: &File, tree: &SceneTree) -> Result<Vec<FileCamera>> {
    let document = file.document;
    let mut holders = Vec::new();
    for (index, node) in document.nodes.iter().enumerate() {
        if let Some(camera) = node.camera.0
            && tree.is_in_scene[index]
        {
            holders.push((camera, index));
        }
    }
    holders.sort_unstable();

    let mut cameras = Vec::new();
    for (camera, node) in holders {
        let json = document.cameras.item("camera", camera)?;
        let name = match json["name"].as_str() {
            Some(name) if !name.is_empty() => name,
            _ => document.nodes[node].name.as_deref().unwrap_or_default(),
        };
        let name = file.context.budget.copy_name(name)?;
        cameras.push(FileCamera { name, node: tree.places[node], lens: lens(json) });
    }
    Ok(cameras)
}

fn lens(camera: &Value) -> Lens {
    let size = |value: &Value| value.as_f64().unwrap_or(0.0).abs();
    if camera["type"] == "orthographic" {
        let stated = size(&camera["orthographic"]["ymag"]);
        return Lens::Orthographic { half_height: if stated > 0.0 { stated } else { 1.0 } };
    }
    let stated = size(&camera["perspective"]["yfov"]);
    let field_of_view = if stated > 0.0 && stated < PI { stated } else { DEFAULT_FIELD_OF_VIEW };
    Lens::Perspective { tan_half_fov: (field_of_view / 2.0).tan() }
}

/// Reads the matrices of `EXT_mesh_gpu_instancing`.
fn instances(file: &File, attributes: &Value) -> Result<Vec<DMat4>> {
    let vectors = |name: &str| match attributes[name].as_index() {
        Some(index) => file.accessor(index)?.floats::<3>(None),
        None => Ok(Vec::new()),
    };
    let translations = vectors("TRANSLATION")?;
    let scales = vectors("SCALE")?;
    let rotations = match attributes["ROTATION"].as_index() {
        Some(index) => file.accessor(index)?.normalised().floats::<4>(None)?,
        None => Vec::new(),
    };
    let count = translations.len().max(rotations.len()).max(scales.len());
    file.context.budget.claim(count, size_of::<DMat4>())?;

    let vector = |xyz: &[f32; 3]| Vec3::from_array(*xyz).as_dvec3();
    let mut instances = Vec::with_capacity(count);
    for index in 0..count {
        let transform = Transform {
            translation: translations.get(index).map_or(DVec3::ZERO, vector),
            rotation: rotations.get(index).map_or(DQuat::IDENTITY, |xyzw| unit_rotation(xyzw.map(f64::from))),
            scale: scales.get(index).map_or(DVec3::ONE, vector),
        };
        instances.push(transform.matrix());
    }
    Ok(instances)
}
