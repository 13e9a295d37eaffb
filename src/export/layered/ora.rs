//! OpenRaster: a ZIP archive of PNGs, with an XML file that says how they stack.

use std::io::{self, Cursor, Write};
use std::sync::{Arc, Mutex};

use zip::CompressionMethod;
use zip::write::{SimpleFileOptions, ZipWriter};

use super::layer::{Blending, LayerInfo, Step};
use crate::Image;
use crate::export::banded_png::BandedPng;
use crate::export::dpi::Dpi;
use crate::export::markup;
use crate::export::png_color::PngColor;
use crate::lock::locked;

/// The format's limit.
const THUMBNAIL_SIDE: u32 = 256;
/// Each pixel of the thumbnail is the mean of this many of the picture's, across and down.
const THUMBNAIL_SAMPLES: u32 = 3;

/// A PNG that grows in memory.
pub(super) struct MemoryPng {
    png: BandedPng<SharedBytes>,
    bytes: SharedBytes,
}

/// The encoder takes its writer for good, so the bytes are reached through a clone.
#[derive(Clone, Default)]
struct SharedBytes(Arc<Mutex<Vec<u8>>>);

impl Write for SharedBytes {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        locked(&self.0).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl MemoryPng {
    pub fn new(size: [u32; 2], dpi: Option<Dpi>) -> io::Result<Self> {
        let bytes = SharedBytes::default();
        Ok(Self { png: BandedPng::new(bytes.clone(), size, PngColor::Rgba, dpi)?, bytes })
    }

    pub fn add(&mut self, band: &Image) -> io::Result<()> {
        self.png.add(band)
    }

    fn finish(self) -> io::Result<Vec<u8>> {
        self.png.finish()?;
        Ok(std::mem::take(&mut *locked(&self.bytes.0)))
    }
}

/// The pixels that the thumbnail is made of, gathered as the picture's bands go by.
pub(super) struct Thumbnail {
    samples: Image,
    picture_height: u32,
    next_row: u32,
}

impl Thumbnail {
    pub fn new(picture_size: [u32; 2]) -> Self {
        let longer = picture_size[0].max(picture_size[1]).max(THUMBNAIL_SIDE);
        let [width, height] = picture_size.map(|side| scaled(side, THUMBNAIL_SIDE, longer).max(1) * THUMBNAIL_SAMPLES);
        Self { samples: Image::filled(width, height, [0; 4]), picture_height: picture_size[1], next_row: 0 }
    }

    pub fn add(&mut self, band: &Image) {
        let Image { width, height, .. } = self.samples;
        let rows = self.next_row..self.next_row + band.height;
        for y in 0..height {
            let row = scaled(y, self.picture_height, height);
            if rows.contains(&row) {
                let samples =
                    Image::from_fn(width, 1, |x, _| band.pixel(scaled(x, band.width, width), row - rows.start));
                self.samples.paste(&samples, 0, y);
            }
        }
        self.next_row = rows.end;
    }

    fn png(&self) -> io::Result<Vec<u8>> {
        let size = [self.samples.width, self.samples.height].map(|side| side / THUMBNAIL_SAMPLES);
        PngColor::Rgba.encode(&self.samples.downsampled([0; 2], size, THUMBNAIL_SAMPLES), None)
    }
}

fn scaled(value: u32, numerator: u32, denominator: u32) -> u32 {
    (u64::from(value) * u64::from(numerator) / u64::from(denominator)) as u32
}

/// The whole archive.
pub(super) fn encode(
    size: [u32; 2],
    dpi: Option<Dpi>,
    steps: Vec<Step<MemoryPng>>,
    preview: MemoryPng,
    thumbnail: &Thumbnail,
) -> io::Result<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, bytes: &[u8]| {
        let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        archive.start_file(name, options.large_file(u32::try_from(bytes.len()).is_err()))?;
        archive.write_all(bytes)
    };

    // Programs know the format by this first entry.
    add("mimetype", b"image/openraster")?;
    add("stack.xml", stack(size, dpi, &steps).as_bytes())?;
    for (index, step) in steps.into_iter().enumerate() {
        if let Step::Layer(_, png) = step {
            add(&layer_file(index), &png.finish()?)?;
        }
    }
    add("mergedimage.png", &preview.finish()?)?;
    add("Thumbnails/thumbnail.png", &thumbnail.png()?)?;
    Ok(archive.finish()?.into_inner())
}

fn layer_file(step: usize) -> String {
    format!("data/layer{step}.png")
}

/// The topmost layer comes first.
fn stack([width, height]: [u32; 2], dpi: Option<Dpi>, steps: &[Step<MemoryPng>]) -> String {
    let resolution = dpi.map(|dpi| format!(r#" xres="{0}" yres="{0}""#, dpi.value())).unwrap_or_default();
    let mut lines = vec![
        r#"<?xml version="1.0" encoding="UTF-8"?>"#.to_owned(),
        format!(r#"<image version="0.0.6" w="{width}" h="{height}"{resolution}>"#),
        "<stack>".to_owned(),
    ];
    for (index, step) in steps.iter().enumerate().rev() {
        lines.push(match step {
            Step::LeaveGroup(name) => format!(r#"<stack name="{}" isolation="auto">"#, markup::escaped(name)),
            Step::Layer(layer, _) => layer_element(layer, index),
            Step::EnterGroup => "</stack>".to_owned(),
        });
    }
    lines.join("\n") + "\n</stack>\n</image>\n"
}

fn layer_element(layer: &LayerInfo, step: usize) -> String {
    let name = markup::escaped(&layer.name);
    let file = layer_file(step);
    let visibility = if layer.is_visible { "visible" } else { "hidden" };
    let operation = match layer.blending {
        Blending::Normal => "svg:src-over",
        Blending::Multiply => "svg:multiply",
        Blending::Screen => "svg:screen",
    };
    format!(
        r#"<layer name="{name}" src="{file}" x="0" y="0" opacity="1" visibility="{visibility}" composite-op="{operation}"/>"#
    )
}
