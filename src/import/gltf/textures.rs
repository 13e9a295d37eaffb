//! Textures, their samplers and their images.

use std::collections::HashMap;

use glam::{Vec2, Vec3};
use serde_json::Value;

use super::buffers::File;
use super::data_uri::{self, is_data_uri};
use super::json::Json;
use super::schema;
use crate::asset::material::{Filter, Sampler, Texture, Wrap};
use crate::import::images::ImageSet;
use crate::{Error, Result};

// OpenGL's numbers.
const NEAREST: usize = 9728;
const LINEAR: usize = 9729;
const NEAREST_MIPMAP_NEAREST: usize = 9984;
const LINEAR_MIPMAP_NEAREST: usize = 9985;
const NEAREST_MIPMAP_LINEAR: usize = 9986;
const CLAMP_TO_EDGE: usize = 33071;
const MIRRORED_REPEAT: usize = 33648;

pub(super) struct TextureReader<'a> {
    file: &'a File<'a>,
    pub images: ImageSet<'a>,
    /// For each of the file's images that was asked for, its index in `images` if it could be read.
    opened: HashMap<usize, Option<usize>>,
}

impl<'a> TextureReader<'a> {
    pub fn new(file: &'a File<'a>) -> Self {
        Self { file, images: ImageSet::new(file.context), opened: HashMap::new() }
    }

    /// Reads a `textureInfo`, which may be absent.
    pub fn slot(&mut self, info: &Value) -> Result<Option<Texture>> {
        let Some(texture) = self.texture(&info["index"])? else { return Ok(None) };
        let transform = &info["extensions"]["KHR_texture_transform"];
        Ok(Some(Texture {
            uv_set: transform["texCoord"].as_index().or(info["texCoord"].as_index()).unwrap_or(0),
            scale: transform["scale"].vec2_or(Vec2::ONE),
            rotation: transform["rotation"].number_or(0.0),
            offset: transform["offset"].vec2_or(Vec2::ZERO),
            ..texture
        }))
    }

    pub fn texture(&mut self, index: &Value) -> Result<Option<Texture>> {
        let Some(index) = index.as_index() else { return Ok(None) };
        let document = self.file.document;
        let json = document.textures.item("texture", index)?;
        // Unity writes sampler 0 even where it wrote no samplers.
        let sampler = json["sampler"].as_index().and_then(|index| document.samplers.get(index)).unwrap_or(&Value::Null);

        let extensions = &json["extensions"];
        let holders =
            [&extensions["EXT_texture_webp"], &extensions["KHR_texture_basisu"], json, &extensions["MSFT_texture_dds"]];
        let sources: Vec<usize> = holders.iter().filter_map(|holder| holder["source"].as_index()).collect();
        if sources.is_empty() {
            self.images.leave_out(&index.to_string(), Error::input("it has no image in a format that Acetate reads"));
        }
        for source in sources {
            if let Some(image) = self.image(source)? {
                let has_own_filter = sampler["magFilter"].as_index().is_some();
                return Ok(Some(Texture { sampler: read_sampler(sampler), has_own_filter, ..Texture::new(image) }));
            }
        }
        Ok(None)
    }

    fn image(&mut self, index: usize) -> Result<Option<usize>> {
        if let Some(&known) = self.opened.get(&index) {
            return Ok(known);
        }
        let json = self.file.document.images.item("image", index)?;
        let opened = self.open_image(json, index)?;
        self.opened.insert(index, opened);
        Ok(opened)
    }

    fn open_image(&mut self, json: &schema::Image, index: usize) -> Result<Option<usize>> {
        let name = match &json.name {
            Some(name) if !name.is_empty() => name.clone(),
            _ => index.to_string(),
        };
        if let Some(view) = json.buffer_view.0 {
            return Ok(Some(self.images.add(&name, self.file.view(view)?)));
        }

        let uri = json.uri.as_deref().unwrap_or_default();
        if !uri.is_empty() && !is_data_uri(uri) {
            return Ok(self.images.add_file(&[uri], &self.file.context.path));
        }
        let bytes = if uri.is_empty() { Err(Error::input("it has no data")) } else { data_uri::decode(uri) };
        match bytes {
            Ok(bytes) => Ok(Some(self.images.add(&name, bytes))),
            Err(cause) => {
                self.images.leave_out(&name, cause);
                Ok(None)
            }
        }
    }
}

/// Emission without its missing map would light up the whole surface. `index` is what the file says of that map.
pub(super) fn unless_map_is_lost(emission: Vec3, index: &Value, map: Option<Texture>) -> Vec3 {
    if index.as_index().is_some() && map.is_none() { Vec3::ZERO } else { emission }
}

fn read_sampler(json: &Value) -> Sampler {
    let wrap = |key: &str| match json[key].as_index() {
        Some(CLAMP_TO_EDGE) => Wrap::Clamp,
        Some(MIRRORED_REPEAT) => Wrap::Mirror,
        _ => Wrap::Repeat,
    };
    let (minify, mipmap) = match json["minFilter"].as_index() {
        Some(NEAREST) => (Filter::Nearest, None),
        Some(LINEAR) => (Filter::Linear, None),
        Some(NEAREST_MIPMAP_NEAREST) => (Filter::Nearest, Some(Filter::Nearest)),
        Some(LINEAR_MIPMAP_NEAREST) => (Filter::Linear, Some(Filter::Nearest)),
        Some(NEAREST_MIPMAP_LINEAR) => (Filter::Nearest, Some(Filter::Linear)),
        _ => (Filter::Linear, Some(Filter::Linear)),
    };
    let magnify = if json["magFilter"].as_index() == Some(NEAREST) { Filter::Nearest } else { Filter::Linear };
    Sampler { wrap: [wrap("wrapS"), wrap("wrapT")], magnify, minify, mipmap }
}
