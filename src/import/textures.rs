//! Gathers the images that materials ask for, and decodes them all at once.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::context::Context;
use super::quote::quoted;
use crate::asset::material::{MToon, Material, Texture};
use crate::{Error, Image, Result, memory};

/// Any model may have this many pixels in all its images.
const PIXEL_ALLOWANCE: u64 = 128 << 20;
/// And this many more for each byte of them.
const PIXELS_A_BYTE: u64 = 1000;

/// An image's name for messages, and its file's bytes.
type Encoded<'a> = (String, Cow<'a, [u8]>);

pub(super) struct ImageSet<'a> {
    pub context: &'a Context<'a>,
    encoded: Vec<Encoded<'a>>,
    by_path: HashMap<PathBuf, usize>,
}

impl<'a> ImageSet<'a> {
    pub fn new(context: &'a Context<'a>) -> Self {
        Self { context, encoded: Vec::new(), by_path: HashMap::new() }
    }

    /// Returns the index for a [`Texture`].
    pub fn add(&mut self, name: &str, bytes: impl Into<Cow<'a, [u8]>>) -> usize {
        self.encoded.push((name.to_owned(), bytes.into()));
        self.encoded.len() - 1
    }

    /// Adds the file that `reference` means in the file `referrer`.
    pub fn add_file(&mut self, reference: &str, referrer: &Path) -> Result<usize> {
        if self.context.options.clips_only {
            return Ok(self.add(reference, Vec::new()));
        }
        let path = self.context.find(reference, referrer)?;
        if let Some(&index) = self.by_path.get(&path) {
            return Ok(index);
        }
        let index = self.add(reference, self.context.read(&path)?);
        self.by_path.insert(path, index);
        Ok(index)
    }

    /// Warns that the model is drawn without a texture.
    pub fn leave_out(&self, name: &str, cause: Error) {
        self.context.warn(cause.about(format!("texture {} is left out", quoted(name))));
    }

    /// Decodes the images that `materials` use and renumbers their textures. An unreadable image empties its slots.
    pub fn decode(&self, materials: &mut [Material]) -> Result<Vec<std::sync::Arc<Image>>> {
        let decoded = self.decode_each(materials.iter_mut().flat_map(slots).flatten().map(|texture| texture.image))?;
        Ok(keep_used(decoded, materials))
    }

    /// An entry for every image: `None` unless it is wanted and readable.
    pub fn decode_each(&self, wanted: impl Iterator<Item = usize>) -> Result<Vec<Option<Image>>> {
        let mut sources = vec![None; self.encoded.len()];
        if !self.context.options.clips_only {
            wanted.for_each(|index| sources[index] = Some(&self.encoded[index]));
        }
        self.check_sizes(sources.iter().flatten().copied())?;
        let decode = |source: &Option<&Encoded>| {
            source.and_then(|(name, bytes)| Image::decode(bytes).map_err(|cause| self.leave_out(name, cause)).ok())
        };
        Ok(sources.par_iter().with_max_len(1).map(decode).collect())
    }

    fn check_sizes<'s>(&self, sources: impl Iterator<Item = &'s Encoded<'s>>) -> Result<()> {
        let mut pixels = 0;
        for (name, bytes) in sources {
            let Ok((width, height)) = Image::measure(bytes) else { continue };
            Image::check_size(width, height, bytes.len())
                .map_err(|error| error.about(format!("texture {}", quoted(name))))?;
            pixels += u64::from(width) * u64::from(height);
        }
        if pixels > PIXEL_ALLOWANCE + self.context.budget.file_bytes() * PIXELS_A_BYTE {
            return Err(self.context.budget.exceeded().about(format!("its textures have {pixels} pixels")));
        }
        memory::ensure_room(pixels * 6)
    }
}

/// The images that `materials` use, with their textures renumbered to match. A slot whose image is `None` is emptied.
pub(super) fn keep_used(mut decoded: Vec<Option<Image>>, materials: &mut [Material]) -> Vec<std::sync::Arc<Image>> {
    let mut renumbered = vec![None; decoded.len()];
    let mut images = Vec::new();
    for material in materials {
        let had_glow_map = material.emission_texture.is_some();
        for slot in slots(material) {
            *slot = slot.and_then(|texture| {
                if let Some(image) = decoded[texture.image].take() {
                    renumbered[texture.image] = Some(images.len());
                    images.push(image.into());
                }
                Some(Texture { image: renumbered[texture.image]?, ..texture })
            });
        }
        if had_glow_map && material.emission_texture.is_none() {
            // The factor alone would light up the whole surface.
            material.emission = Vec3::ZERO;
        }
    }
    images
}

/// The offset in our UVs, whose v runs down, for a scale and offset in those whose v runs up.
pub(super) fn flipped_offset(scale: Vec2, offset: Vec2) -> Vec2 {
    Vec2::new(offset.x, 1.0 - offset.y - scale.y)
}

/// Every place where a material can have a texture.
pub(super) fn slots(material: &mut Material) -> impl Iterator<Item = &mut Option<Texture>> {
    let of_mtoon = material.mtoon.iter_mut().flat_map(|mtoon| {
        let MToon {
            shade_texture,
            shading_shift_texture,
            matcap_texture,
            rim_texture,
            outline_width_texture,
            uv_animation_mask,
            ..
        } = &mut **mtoon;
        [shade_texture, shading_shift_texture, matcap_texture, rim_texture, outline_width_texture, uv_animation_mask]
    });
    [&mut material.base_texture, &mut material.normal_texture, &mut material.emission_texture]
        .into_iter()
        .chain(of_mtoon)
}
