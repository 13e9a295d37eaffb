//! A layered file that is given its layers a band of rows at a time, and holds them only compressed.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use rayon::prelude::*;

use super::layer::{self, LayerInfo, Step};
use super::ora::{self, MemoryPng, Thumbnail};
use super::psd::{self, Channels};
use crate::export::dpi::Dpi;
use crate::export::draft::Draft;
use crate::export::format::Format;
use crate::{Image, Result};

/// Dropping it leaves nothing behind.
pub(crate) struct LayeredFile {
    draft: Draft,
    size: [u32; 2],
    dpi: Option<Dpi>,
    /// Each with whether anything has been drawn on it.
    layers: Vec<(LayerInfo, bool)>,
    pixels: Pixels,
}

/// In both, the layers are followed by the preview.
enum Pixels {
    Psd { images: Vec<Channels>, is_opaque: bool },
    Ora { images: Vec<MemoryPng>, thumbnail: Thumbnail },
}

impl LayeredFile {
    /// `layers` are from the bottom up.
    pub fn new(path: &Path, size: [u32; 2], dpi: Option<Dpi>, layers: Vec<LayerInfo>) -> Result<Self> {
        let format = Format::of(path)?;
        format.check(size, false).map_err(|error| error.about(path.display()))?;
        let draft = Draft::new(path)?;

        let images = 0..layers.len() + 1;
        let pixels = if format == Format::Psd {
            Pixels::Psd { images: images.map(|_| Channels::default()).collect(), is_opaque: true }
        } else {
            let images: io::Result<_> = images.map(|_| MemoryPng::new(size, dpi)).collect();
            Pixels::Ora { images: images.map_err(|error| draft.explain(&error))?, thumbnail: Thumbnail::new(size) }
        };
        Ok(Self { draft, size, dpi, layers: layers.into_iter().map(|layer| (layer, false)).collect(), pixels })
    }

    /// Takes the next rows of each layer, and of the flat picture.
    pub fn add(&mut self, mut bands: Vec<Image>, preview: Image) -> Result<()> {
        assert_eq!(bands.len(), self.layers.len());
        for ((_, is_drawn_on), band) in self.layers.iter_mut().zip(&bands) {
            *is_drawn_on = *is_drawn_on || band.pixels.iter().any(|&[.., alpha]| alpha > 0);
        }

        let added = match &mut self.pixels {
            Pixels::Psd { images, is_opaque } => {
                *is_opaque = *is_opaque && preview.is_opaque();
                bands.push(psd::matted(&preview));
                images.par_iter_mut().zip(&bands).for_each(|(channels, band)| channels.add(band));
                psd::check_size(images.iter().map(Channels::byte_count).sum())
            }
            Pixels::Ora { images, thumbnail } => {
                thumbnail.add(&preview);
                bands.push(preview);
                images.par_iter_mut().zip(&bands).try_for_each(|(png, band)| png.add(band))
            }
        };
        added.map_err(|error| self.draft.explain(&error))
    }

    pub fn finish(self) -> Result<()> {
        let Self { draft, size, dpi, layers, pixels } = self;
        let written = match pixels {
            Pixels::Psd { images, is_opaque } => {
                let (steps, preview) = steps_and_preview(layers, images);
                psd::write(&mut BufWriter::new(draft.sink()), size, dpi, &steps, &preview, is_opaque)
            }
            Pixels::Ora { images, thumbnail } => {
                let (steps, preview) = steps_and_preview(layers, images);
                ora::encode(size, dpi, steps, preview, &thumbnail).and_then(|bytes| draft.sink().write_all(&bytes))
            }
        };
        written.map_err(|error| draft.explain(&error))?;
        draft.close()?.publish()
    }
}

fn steps_and_preview<T>(layers: Vec<(LayerInfo, bool)>, mut images: Vec<T>) -> (Vec<Step<T>>, T) {
    let preview = images.pop().expect("the preview follows the layers");
    let mut kept = Vec::new();
    for ((layer, is_drawn_on), image) in layers.into_iter().zip(images) {
        if is_drawn_on || !layer.is_optional {
            kept.push((layer, image));
        }
    }
    (layer::walk(kept.into_iter()), preview)
}
