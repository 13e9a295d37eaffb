//! Gathers the images that materials ask for, and decodes them all at once.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::Vec3;
use rayon::prelude::*;

use super::context::Context;
use super::errors::quoted;
use crate::asset::TextureImage;
use crate::asset::material::Material;
use crate::{Error, Image, Result, memory};

/// Any model may have this many pixels in all its images.
const PIXEL_ALLOWANCE: u64 = 128 << 20;
/// It may have this many more for each byte of its files.
const PIXELS_A_BYTE: u64 = 1000;
/// A pixel takes four bytes, and the rest is room for its mipmaps.
const BYTES_A_PIXEL: u64 = 6;

struct EncodedImage<'a> {
    /// What messages call the image.
    name: String,
    bytes: Cow<'a, [u8]>,
}

pub(super) struct ImageSet<'a> {
    pub context: &'a Context<'a>,
    encoded: Vec<EncodedImage<'a>>,
    by_path: HashMap<PathBuf, usize>,
}

impl<'a> ImageSet<'a> {
    pub fn new(context: &'a Context<'a>) -> Self {
        Self { context, encoded: Vec::new(), by_path: HashMap::new() }
    }

    /// Returns the index for a texture.
    pub fn add(&mut self, name: &str, bytes: impl Into<Cow<'a, [u8]>>) -> usize {
        self.encoded.push(EncodedImage { name: name.to_owned(), bytes: bytes.into() });
        self.encoded.len() - 1
    }

    /// Adds the image that the file `referrer` means, given one or more ways in which it writes the path.
    ///
    /// If there is none that can be read, it warns under the first of those.
    pub fn add_file(&mut self, references: &[&str], referrer: &Path) -> Option<usize> {
        let name = references.first()?;
        if self.context.options.clips_only {
            return None;
        }

        let mut first_error = None;
        for reference in references {
            match self.context.find(reference, referrer).and_then(|path| self.add_path(reference, path)) {
                Ok(index) => return Some(index),
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        // Packs name the artist's PSD and ship a PNG.
        for reference in references {
            if let Some(path) = self.context.find_other_format(reference, referrer)
                && let Ok(index) = self.add_path(reference, path)
            {
                return Some(index);
            }
        }
        self.leave_out(name, first_error?);
        None
    }

    fn add_path(&mut self, name: &str, path: PathBuf) -> Result<usize> {
        if let Some(&index) = self.by_path.get(&path) {
            return Ok(index);
        }
        let bytes = self.context.read(&path)?;
        Image::measure(&bytes)?;

        let index = self.add(name, bytes);
        self.by_path.insert(path, index);
        Ok(index)
    }

    /// Warns that the model is drawn without a texture.
    pub fn leave_out(&self, name: &str, cause: Error) {
        self.context.warn(cause.about(format!("texture {} is left out", quoted(name))));
    }

    /// Decodes the images at these indices. One that cannot be read is left out with a warning.
    pub fn decode(&self, wanted: &[usize]) -> Result<DecodedImages<'_>> {
        let mut sources = vec![None; self.encoded.len()];
        if !self.context.options.clips_only && !self.context.options.sources_only {
            for &index in wanted {
                sources[index] = Some(&self.encoded[index]);
            }
        }
        self.check_sizes(&sources)?;

        let images = sources.par_iter().with_max_len(1).map(|source| self.decode_one((*source)?)).collect();
        Ok(DecodedImages { images, encoded: &self.encoded, context: self.context })
    }

    fn decode_one(&self, source: &EncodedImage) -> Option<Image> {
        match Image::decode(&source.bytes) {
            Ok(image) => Some(image),
            Err(cause) => {
                self.leave_out(&source.name, cause);
                None
            }
        }
    }

    fn check_sizes(&self, sources: &[Option<&EncodedImage>]) -> Result<()> {
        let mut pixels = 0;
        for EncodedImage { name, bytes } in sources.iter().flatten() {
            let Ok((width, height)) = Image::measure(bytes) else { continue };
            Image::check_size(width, height, bytes.len())
                .map_err(|error| error.about(format!("texture {}", quoted(name))))?;
            pixels += u64::from(width) * u64::from(height);
        }

        let limit = PIXEL_ALLOWANCE + self.context.budget.file_bytes() * PIXELS_A_BYTE;
        if pixels > limit {
            let cause = format!("its textures have {pixels} pixels, over the limit of {limit} for a file of its size");
            return Err(Error::input(format!("{cause}; make them smaller")));
        }
        memory::ensure_room(pixels * BYTES_A_PIXEL)
    }
}

/// Numbered as in their [`ImageSet`].
pub(super) struct DecodedImages<'a> {
    /// `None` for one that was not wanted or could not be read.
    images: Vec<Option<Image>>,
    /// The files that the images were decoded from. Those that were added later have none.
    encoded: &'a [EncodedImage<'a>],
    context: &'a Context<'a>,
}

impl DecodedImages<'_> {
    pub fn get(&self, index: usize) -> Option<&Image> {
        self.images[index].as_ref()
    }

    /// Adds an image that `mix` makes of the texels of two, at the larger one's size. One that is absent is white.
    pub fn combine(
        &mut self,
        first: Option<usize>,
        second: usize,
        mix: impl Fn([u8; 4], [u8; 4]) -> [u8; 4],
    ) -> Result<usize> {
        let white = Image::filled(1, 1, [u8::MAX; 4]);
        let first = first.and_then(|index| self.get(index)).unwrap_or(&white);
        let second = self.get(second).unwrap_or(&white);
        let larger = if first.pixels.len() >= second.pixels.len() { first } else { second };
        self.context.budget.claim(larger.pixels.len(), 1)?;
        memory::ensure_room(larger.pixels.len() as u64 * BYTES_A_PIXEL)?;

        let texel = |image: &Image, x: u32, y: u32| {
            let x = u64::from(x) * u64::from(image.width) / u64::from(larger.width);
            let y = u64::from(y) * u64::from(image.height) / u64::from(larger.height);
            image.pixel(x as u32, y as u32)
        };
        let image = Image::from_fn(larger.width, larger.height, |x, y| mix(texel(first, x, y), texel(second, x, y)));
        Ok(self.add(image))
    }

    /// Returns the index for a texture.
    pub fn add(&mut self, image: Image) -> usize {
        self.images.push(Some(image));
        self.images.len() - 1
    }

    /// The images that `materials` use, with their textures renumbered to match. A slot without an image is emptied.
    pub fn keep_used(mut self, materials: &mut [Material]) -> Vec<Arc<TextureImage>> {
        let mut new_indices = vec![None; self.images.len()];
        let mut used = Vec::new();
        for material in materials {
            let had_emission_texture = material.emission_texture.is_some();
            for slot in material.slots_mut() {
                let Some(texture) = slot else { continue };
                if let Some(image) = self.images[texture.image].take() {
                    new_indices[texture.image] = Some(used.len());
                    let file = self.encoded.get(texture.image).map(|encoded| &*encoded.bytes);
                    used.push(Arc::new(TextureImage::new(image, file)));
                }
                match new_indices[texture.image] {
                    Some(index) => texture.image = index,
                    None => *slot = None,
                }
            }
            if had_emission_texture && material.emission_texture.is_none() {
                // The factor alone would light up the whole surface.
                material.emission = Vec3::ZERO;
            }
        }
        used
    }
}
