//! What still and animated PNGs share: how pixels are stored, and the header that says so.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::{self, Write};

use super::dpi::Dpi;
use crate::Image;
use crate::raster::depth::DepthRange;

const MOST_ENTRIES: usize = 256;

/// How a PNG stores its pixels.
#[derive(Clone, Debug)]
pub(crate) enum PngColor {
    Rgb,
    Rgba,
    /// A palette, which must hold every colour of the picture.
    Indexed(Vec<[u8; 4]>),
    /// Distances, as 16-bit greys.
    Depth(DepthRange),
}

impl PngColor {
    /// With `opaque`, alpha is not stored.
    pub fn direct(opaque: bool) -> Self {
        if opaque { Self::Rgb } else { Self::Rgba }
    }

    /// Indexed by `palette`, followed by whatever other colours the picture has; or direct, if those are too many.
    pub(super) fn indexed_for(image: &Image, palette: &[[u8; 4]]) -> Self {
        let mut entries = palette.to_vec();
        for run in image.pixels.chunk_by(|a, b| a == b) {
            if !entries.contains(&run[0]) {
                entries.push(run[0]);
            }
            if entries.len() > MOST_ENTRIES {
                return Self::direct(image.is_opaque());
            }
        }
        Self::Indexed(entries)
    }

    pub(super) fn is_opaque(&self) -> bool {
        match self {
            Self::Rgb | Self::Depth(_) => true,
            Self::Rgba => false,
            Self::Indexed(entries) => entries.iter().all(|entry| entry[3] == u8::MAX),
        }
    }

    pub(super) fn encoder<W: Write>(
        &self,
        out: W,
        [width, height]: [u32; 2],
        dpi: Option<Dpi>,
    ) -> png::Encoder<'static, W> {
        let mut encoder = png::Encoder::new(out, width, height);
        encoder.set_compression(png::Compression::Fast);
        encoder.set_pixel_dims(dpi.map(Dpi::for_png));
        match self {
            Self::Rgb => encoder.set_color(png::ColorType::Rgb),
            Self::Rgba => encoder.set_color(png::ColorType::Rgba),
            Self::Indexed(entries) => set_palette(&mut encoder, entries),
            Self::Depth(range) => set_depth(&mut encoder, *range),
        }
        encoder
    }

    pub(super) fn samples<'a>(&self, image: &'a Image) -> Cow<'a, [u8]> {
        match self {
            Self::Rgb => image.rgb_over_white().into(),
            Self::Rgba => image.as_bytes().into(),
            Self::Indexed(entries) => indices(image, entries).into(),
            Self::Depth(range) => {
                image.pixels.iter().flat_map(|&pixel| range.level(pixel, u16::MAX).to_be_bytes()).collect()
            }
        }
    }

    pub fn encode(&self, image: &Image, dpi: Option<Dpi>) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut writer = self.encoder(&mut bytes, [image.width, image.height], dpi).write_header().map_err(io_error)?;
        writer.write_image_data(&self.samples(image)).map_err(io_error)?;
        writer.finish().map_err(io_error)?;
        Ok(bytes)
    }
}

fn set_palette<W: Write>(encoder: &mut png::Encoder<W>, entries: &[[u8; 4]]) {
    let mut colors = Vec::new();
    let mut alphas = Vec::new();
    for &[red, green, blue, alpha] in entries {
        colors.extend([red, green, blue]);
        alphas.push(alpha);
    }

    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(colors);
    if alphas.iter().any(|&alpha| alpha < u8::MAX) {
        encoder.set_trns(alphas);
    }
    // Differences between indices mean nothing, and a quarter of the bytes can afford a closer search.
    encoder.set_compression(png::Compression::Balanced);
    encoder.set_filter(png::Filter::NoFilter);
}

/// The file says which distances its greys span, unless it shows no surface.
fn set_depth<W: Write>(encoder: &mut png::Encoder<W>, DepthRange { near, far }: DepthRange) {
    encoder.set_color(png::ColorType::Grayscale);
    encoder.set_depth(png::BitDepth::Sixteen);
    if near <= far {
        for (key, distance) in [("near", near), ("far", far)] {
            encoder.add_text_chunk(key.to_owned(), distance.to_string()).expect("text is only stored until the header");
        }
    }
}

fn indices(image: &Image, entries: &[[u8; 4]]) -> Vec<u8> {
    let mut index_of = HashMap::new();
    for (index, &entry) in entries.iter().enumerate() {
        index_of.entry(entry).or_insert(index as u8);
    }

    let mut indices = Vec::with_capacity(image.pixels.len());
    for run in image.pixels.chunk_by(|a, b| a == b) {
        indices.resize(indices.len() + run.len(), index_of[&run[0]]);
    }
    indices
}

/// Keeps the kind of an error that came from the file, such as a full disk.
pub(super) fn io_error(error: png::EncodingError) -> io::Error {
    match error {
        png::EncodingError::IoError(error) => error,
        other => io::Error::other(other),
    }
}
