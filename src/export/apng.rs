//! Animated PNG. Each frame after the first holds only the rectangle that changed.

use std::fs::File;
use std::io;

use super::still::png_encoder;
use super::{Playback, Region};
use crate::Image;

pub(super) struct Apng {
    writer: png::Writer<File>,
    opaque: bool,
    before: Option<Image>,
}

impl Apng {
    pub fn new(file: File, size: [u32; 2], opaque: bool, playback: Playback) -> io::Result<Self> {
        let mut encoder = png_encoder(file, size, opaque);
        encoder.set_animated(playback.frames, u32::from(!playback.loops)).map_err(cause)?;
        let (numerator, denominator) = delay(playback.fps);
        encoder.set_frame_delay(numerator, denominator).map_err(cause)?;
        Ok(Self { writer: encoder.write_header().map_err(cause)?, opaque, before: None })
    }

    pub fn add(&mut self, image: Image) -> io::Result<()> {
        let region = self.before.as_ref().map_or(Region::whole(&image), |before| Region::changed(before, &image));
        let writer = &mut self.writer;
        (writer.reset_frame_position())
            .and_then(|()| writer.set_frame_dimension(region.w, region.h))
            .and_then(|()| writer.set_frame_position(region.x, region.y))
            .and_then(|()| writer.write_image_data(&region.of(&image).channels(self.opaque)))
            .map_err(cause)?;
        self.before = Some(image);
        Ok(())
    }

    pub fn finish(self) -> io::Result<()> {
        self.writer.finish().map_err(cause)
    }
}

/// A frame's seconds as a fraction of 16-bit numbers, exact for a whole rate.
fn delay(fps: f64) -> (u16, u16) {
    let numerator = (f64::from(u16::MAX) / fps.max(1.0)).floor().max(1.0);
    (numerator as u16, (numerator * fps).round().max(1.0) as u16)
}

fn cause(error: png::EncodingError) -> io::Error {
    match error {
        png::EncodingError::IoError(error) => error,
        other => io::Error::other(other),
    }
}
