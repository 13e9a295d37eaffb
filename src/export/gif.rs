//! GIF, with one palette for all frames so that no colour flickers.

use std::io::{self, Write};

use gif::{DisposalMethod, Encoder, EncodingError, Frame, Repeat};

use super::alpha::thresholded;
use super::median_cut::{ColorCounts, GifPalette};
use super::playback::Playback;
use super::png_color::PngColor;
use super::region::Region;
use crate::Image;

/// One entry of the 256 is kept for transparency.
const MOST_COLORS: usize = 255;
const TICKS_PER_SECOND: f64 = 100.0;
/// Browsers slow a shorter delay to ten ticks.
const FEWEST_TICKS: u64 = 2;
pub(crate) const FASTEST_GIF_FPS: f64 = TICKS_PER_SECOND / FEWEST_TICKS as f64;

/// The palette needs every frame, so they wait here, as PNGs to save memory.
#[derive(Default)]
pub(super) struct Gif {
    width: u16,
    height: u16,
    frames: Vec<Vec<u8>>,
    counts: ColorCounts,
}

impl Gif {
    pub fn add(&mut self, image: &Image) -> io::Result<()> {
        self.width = image.width as u16;
        self.height = image.height as u16;
        self.counts.add(image);
        self.frames.push(PngColor::direct(image.is_opaque()).encode(image, None)?);
        Ok(())
    }

    /// Writes the file. A still has no `playback`.
    pub fn write(self, out: &mut dyn Write, playback: Option<Playback>) -> io::Result<()> {
        let has_clear = self.counts.has_clear;
        let mut palette = self.counts.palette(MOST_COLORS);
        let clear_index = palette.colors.len() as u8;
        let mut table = palette.colors.as_flattened().to_vec();
        table.extend([0; 3]);

        let mut encoder = Encoder::new(out, self.width, self.height, &table).map_err(io_error)?;
        if playback.is_some_and(|playback| playback.loops) {
            encoder.set_repeat(Repeat::Infinite).map_err(io_error)?;
        }

        let mut previous: Option<Image> = None;
        for (index, file) in self.frames.into_iter().enumerate() {
            let image = Image::decode(&file).map_err(io::Error::other)?;
            // A frame cannot clear what lies under it, so with transparency each is whole and is wiped afterwards.
            let region = if has_clear { Region::whole(&image) } else { Region::changed(previous.as_ref(), &image) };
            let frame = Frame {
                delay: delay(playback, index as u32),
                dispose: if has_clear { DisposalMethod::Background } else { DisposalMethod::Keep },
                transparent: has_clear.then_some(clear_index),
                left: region.x as u16,
                top: region.y as u16,
                width: region.w as u16,
                height: region.h as u16,
                buffer: indices(&region.crop(&image), &mut palette, clear_index).into(),
                ..Frame::default()
            };
            encoder.write_frame(&frame).map_err(io_error)?;
            previous = Some(image);
        }
        encoder.into_inner().map_err(io_error)?.flush()
    }
}

fn delay(playback: Option<Playback>, frame: u32) -> u16 {
    let Some(playback) = playback else { return 0 };
    playback.ticks(frame, TICKS_PER_SECOND).clamp(FEWEST_TICKS, u16::MAX.into()) as u16
}

fn indices(image: &Image, palette: &mut GifPalette, clear_index: u8) -> Vec<u8> {
    let mut indices = Vec::with_capacity(image.pixels.len());
    for run in image.pixels.chunk_by(|a, b| a == b) {
        let index = match thresholded(run[0]) {
            Some(color) => palette.index_of(color),
            None => clear_index,
        };
        indices.resize(indices.len() + run.len(), index);
    }
    indices
}

fn io_error(error: EncodingError) -> io::Error {
    match error {
        EncodingError::Io(error) => error,
        other => io::Error::other(other),
    }
}
