//! Gathers the images that materials ask for, and decodes them all at once.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::context::{Context, quoted};
use crate::scene::material::{MToon, Material, Texture};
use crate::{Error, Image, Result, memory};

/// Any model may have this many pixels in all its images.
const PIXEL_ALLOWANCE: u64 = 128 << 20;
/// And this many more for each byte of them.
const PIXELS_A_BYTE: u64 = 1000;

pub(super) struct ImageSet<'a> {
    context: &'a Context<'a>,
    /// Each one's name for messages, and its file's bytes.
    encoded: Vec<(String, Cow<'a, [u8]>)>,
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
    pub fn decode(&self, materials: &mut [Material]) -> Result<Vec<Image>> {
        let mut is_used = vec![false; self.encoded.len()];
        materials.iter_mut().flat_map(slots).flatten().for_each(|texture| is_used[texture.image] = true);
        let used: Vec<usize> = (0..is_used.len()).filter(|&index| is_used[index]).collect();
        self.check_sizes(&used)?;
        let decode = |&index: &usize| {
            let (name, bytes) = &self.encoded[index];
            Image::decode(bytes).map_err(|cause| self.leave_out(name, cause)).ok()
        };
        let decoded: Vec<Option<Image>> = used.par_iter().with_max_len(1).map(decode).collect();
        let mut renumbered = vec![None; is_used.len()];
        let mut images = Vec::new();
        for (index, image) in used.into_iter().zip(decoded) {
            renumbered[index] = image.is_some().then_some(images.len());
            images.extend(image);
        }
        for material in materials {
            let had_glow_map = material.emission_texture.is_some();
            for slot in slots(material) {
                *slot = slot.and_then(|texture| Some(Texture { image: renumbered[texture.image]?, ..texture }));
            }
            if had_glow_map && material.emission_texture.is_none() {
                // The factor alone would light up the whole surface.
                material.emission = glam::Vec3::ZERO;
            }
        }
        Ok(images)
    }

    fn check_sizes(&self, used: &[usize]) -> Result<()> {
        let mut pixels = 0;
        for (name, bytes) in used.iter().map(|&index| &self.encoded[index]) {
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
