//! GIF, with one palette for all frames so that no colour flickers.

use std::io::{self, Write};

use gif::{DisposalMethod, Encoder, EncodingError, Frame, Repeat};

use super::palette::{Histogram, shown};
use super::{Format, Playback, Region};
use crate::{Image, Result};

/// The palette needs every frame, so they wait here, as PNGs to save memory.
#[derive(Default)]
pub(super) struct Gif {
    size: [u16; 2],
    frames: Vec<Vec<u8>>,
    histogram: Histogram,
}

impl Gif {
    pub fn add(&mut self, image: &Image) -> Result<()> {
        self.size = [image.width as u16, image.height as u16];
        self.histogram.add(image);
        self.frames.push(image.encode(Format::Png)?);
        Ok(())
    }

    /// A still has no `playback`.
    pub fn write(self, out: &mut dyn Write, playback: Option<Playback>) -> io::Result<()> {
        let has_clear = self.histogram.has_clear;
        let mut palette = self.histogram.palette(255);
        let clear = palette.colors.len() as u8;
        let table = [palette.colors.as_flattened(), &[0; 3]].concat();
        let mut encoder = Encoder::new(out, self.size[0], self.size[1], &table).map_err(cause)?;
        if playback.is_some_and(|playback| playback.loops) {
            encoder.set_repeat(Repeat::Infinite).map_err(cause)?;
        }
        let mut before: Option<Image> = None;
        for (index, file) in (0..).zip(self.frames) {
            let image = Image::decode(&file).map_err(io::Error::other)?;
            // A frame cannot clear what lies under it, so with transparency each is whole and is wiped afterwards.
            let kept = before.as_ref().filter(|_| !has_clear);
            let region = kept.map_or(Region::whole(&image), |before| Region::changed(before, &image));
            let mut indices = Vec::new();
            for run in region.of(&image).pixels.chunk_by(|a, b| a == b) {
                indices.resize(indices.len() + run.len(), shown(run[0]).map_or(clear, |color| palette.index_of(color)));
            }
            // Browsers slow a delay of under two hundredths to ten.
            let delay = playback.map_or(0, |playback| playback.ticks(index, 100.0).clamp(2, u16::MAX.into()));
            let frame = Frame {
                delay: delay as u16,
                dispose: if has_clear { DisposalMethod::Background } else { DisposalMethod::Keep },
                transparent: has_clear.then_some(clear),
                left: region.x as u16,
                top: region.y as u16,
                width: region.w as u16,
                height: region.h as u16,
                buffer: indices.into(),
                ..Frame::default()
            };
            encoder.write_frame(&frame).map_err(cause)?;
            before = Some(image);
        }
        encoder.into_inner().map_err(cause)?.flush()
    }
}

fn cause(error: EncodingError) -> io::Error {
    match error {
        EncodingError::Io(error) => error,
        other => io::Error::other(other),
    }
}
