//! Stanford PLY.

mod faces;
mod header;
mod records;
mod vertices;

use super::builder::PrimitiveKey;
use super::context::Context;
use super::images::ImageSet;
use super::phong::{self, Phong};
use super::words::WordReader;
use crate::asset::Asset;
use crate::asset::material::Texture;
use crate::import::errors::broken;
use crate::{Result, text};
use faces::Faces;
use header::{PlyEncoding, PlyHeader};
use records::Data;
use vertices::Vertices;

pub(super) fn import(mut bytes: Vec<u8>, context: &Context) -> Result<Asset> {
    /// This is enough to tell UTF-16, and stops short of any binary data.
    const HEAD_LENGTH: usize = 16;
    if text::utf16_encoding(&bytes[..bytes.len().min(HEAD_LENGTH)]).is_some() {
        bytes = text::to_utf8(&bytes).into_owned().into_bytes();
    }
    let header = PlyHeader::read(&bytes)?;
    let (vertices, mut faces) = read_elements(&header, &bytes[header.length..])?;
    drop(bytes);

    if has_faces_without_corners(&header) {
        context.warn("its header gives its faces no list of vertices, so they are left out; export it again");
    }
    if faces.builder.is_empty() {
        faces = Faces::default();
        faces.builder.add_points(PrimitiveKey::default(), &vertices.cloud(context))?;
    }
    let (vertices, origin) = vertices.into_primitive(faces.used_vertices())?;
    let (builder, vertices) = faces.finish(vertices);
    let has_uvs = !vertices.uvs[0].is_empty();
    let is_textured = has_uvs && !header.textures.is_empty();
    if vertices.colors.is_empty() && !is_textured && has_colored_materials(&header) {
        context.warn("the colours of its `material` element are left out; export it with vertex colours");
    }

    let mut asset = builder.into_asset(vertices, origin, vec![String::new()], context)?;
    asset.format = "PLY";
    add_materials(&mut asset, &header.textures, has_uvs, context)?;
    Ok(asset)
}

fn has_faces_without_corners(header: &PlyHeader) -> bool {
    let mut faces = header.named("face").chain(header.named("tristrips"));
    faces.any(|element| element.count > 0 && element.first_list().is_none())
}

fn has_colored_materials(header: &PlyHeader) -> bool {
    let materials = header.named("material").filter(|element| element.count > 0);
    materials.flat_map(|element| &element.properties).any(|property| property.name.ends_with("red"))
}

fn read_elements(header: &PlyHeader, bytes: &[u8]) -> Result<(Vertices, Faces)> {
    if header.named("vertex").count() > 1 {
        return Err(broken("it declares its vertices twice"));
    }
    let text;
    let mut data = if header.encoding == PlyEncoding::Ascii {
        text = text::to_utf8(bytes);
        Data::Text(WordReader(&text))
    } else {
        Data::Binary(bytes, header.encoding)
    };

    let mut vertices = Vertices::default();
    let mut faces = Faces::new(header);
    for element in &header.elements {
        match element.name.as_str() {
            "vertex" => vertices = Vertices::read(element, &mut data)?,
            "face" | "tristrips" | "edge" => faces.read(element, &mut data)?,
            _ => data.read(element, |_| Ok(()))?,
        }
    }
    Ok((vertices, faces))
}

/// Adds a material for each texture, or a plain one if there is none.
fn add_materials(asset: &mut Asset, textures: &[String], has_uvs: bool, context: &Context) -> Result<()> {
    let mut images = ImageSet::new(context);
    let mut phongs = Vec::new();
    for name in textures {
        let mut phong = Phong { names_color_texture: has_uvs, ..Phong::default() };
        if has_uvs && let Some(image) = images.add_file(&[name], &context.path) {
            phong.material.name.clone_from(name);
            phong.material.base_texture = Some(Texture::new(image));
        }
        phongs.push(phong);
    }
    if phongs.is_empty() {
        phongs.push(Phong::default());
    }
    phong::finish(asset, phongs, &images)
}
