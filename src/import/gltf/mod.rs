//! glTF 2.0, GLB and VRM.

mod accessor;
mod animation;
mod attributes;
mod base_color;
mod buffers;
mod container;
mod data_uri;
mod draco;
mod extensions;
mod glass;
mod json;
mod keys;
mod material;
mod mesh;
mod meshopt;
mod mtoon;
mod nodes;
mod pointer;
mod scene;
mod schema;
mod textures;
mod tree;
mod unity_materials;
mod variants;
mod vrm;
mod vrm_motion;

use glam::{DMat4, DVec3};

use super::axis::Axis;
use super::context::Context;
use crate::asset::Asset;
use crate::{Result, names};
use buffers::File;
use material::Materials;
use mesh::MeshReader;
use tree::SceneTree;

/// Looks for the buffers and images that the file names, so that `context` lists them. It reads no geometry.
pub(super) fn find_companions(bytes: &[u8], context: &Context) -> Result<()> {
    let (document, _) = container::open(bytes)?;
    mention_files(&document, context);
    Ok(())
}

fn mention_files(document: &schema::Document, context: &Context) {
    let buffers = document.buffers.iter().map(|buffer| &buffer.uri);
    let images = document.images.iter().map(|image| &image.uri);
    for uri in buffers.chain(images).flatten() {
        if !data_uri::is_data_uri(uri) {
            context.mention(uri, &context.path);
        }
    }
}

pub(super) fn import(bytes: &[u8], context: &Context) -> Result<Asset> {
    let (document, binary) = container::open(bytes)?;
    extensions::check(&document, context)?;
    mention_files(&document, context);
    let file = File::open(&document, binary, context)?;
    let tree = SceneTree::of(&document, context.options.scene.as_deref())?;

    let variants = variants::names(&document);
    let variant = match &context.options.variant {
        Some(wanted) => Some(names::find("variant", wanted, variants.iter().map(String::as_str))?),
        None => None,
    };

    let (materials, inputs) = Materials::read(&file)?;
    let meshes = MeshReader { file: &file, inputs: &inputs, variant };
    let (materials, asset) = rayon::join(|| materials.decode_images(), || scene::read(&meshes, &tree));
    let mut asset = asset?;
    (asset.materials, asset.images) = materials?;
    asset.variants = variants;
    asset.avatar = vrm::read(&document, &tree, &mut asset).or_else(|| vrm_motion::animation_avatar(&document, &tree));
    asset.secondary = vrm_motion::read(&document, &tree)?;

    asset.format = "glTF";
    asset.file_to_world = context.options.upright(Axis::PositiveY);
    if document.is_vrm_1() {
        asset.format = "VRM 1.0";
    } else if document.is_vrm_0() {
        asset.format = "VRM 0.x";
        // It faces -Z.
        let half_turn = DMat4::from_scale(DVec3::new(-1.0, 1.0, -1.0));
        asset.file_to_world = half_turn * asset.file_to_world;
    }
    Ok(asset)
}
