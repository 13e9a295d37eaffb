//! Animated PNG. Each frame after the first holds only the rectangle that changed.

use std::io;

use super::dpi::Dpi;
use super::playback::Playback;
use super::png_color::{PngColor, io_error};
use super::region::Region;
use super::sink::Sink;
use crate::Image;

pub(super) struct Apng {
    writer: png::Writer<Sink>,
    color: PngColor,
    previous: Option<Image>,
}

impl Apng {
    pub fn new(file: Sink, size: [u32; 2], color: PngColor, playback: Playback, dpi: Option<Dpi>) -> io::Result<Self> {
        const FOR_EVER: u32 = 0;
        let plays = if playback.loops { FOR_EVER } else { 1 };
        let (numerator, denominator) = delay(playback.fps);

        let mut encoder = color.encoder(file, size, dpi);
        encoder.set_animated(playback.frames, plays).map_err(io_error)?;
        encoder.set_frame_delay(numerator, denominator).map_err(io_error)?;
        let writer = encoder.write_header().map_err(io_error)?;
        Ok(Self { writer, color, previous: None })
    }

    pub fn add(&mut self, image: Image) -> io::Result<()> {
        let region = Region::changed(self.previous.as_ref(), &image);

        self.writer.reset_frame_position().map_err(io_error)?;
        self.writer.set_frame_dimension(region.w, region.h).map_err(io_error)?;
        self.writer.set_frame_position(region.x, region.y).map_err(io_error)?;
        self.writer.write_image_data(&self.color.samples(&region.crop(&image))).map_err(io_error)?;
        self.previous = Some(image);
        Ok(())
    }

    pub fn finish(self) -> io::Result<()> {
        self.writer.finish().map_err(io_error)
    }
}

/// A frame's seconds as a fraction of 16-bit numbers, exact for a whole rate.
fn delay(fps: f64) -> (u16, u16) {
    let numerator = (f64::from(u16::MAX) / fps.max(1.0)).floor().max(1.0);
    let denominator = (numerator * fps).round().max(1.0);
    (numerator as u16, denominator as u16)
}
