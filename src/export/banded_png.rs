//! A PNG that is written a band of rows at a time, so that the whole picture is never in memory.

use std::io::{self, Write};

use super::dpi::Dpi;
use super::png_color::{PngColor, io_error};
use crate::Image;

const CHUNK_SIZE: usize = 1 << 20;

pub(super) struct BandedPng<W: Write + 'static> {
    writer: png::StreamWriter<'static, W>,
    color: PngColor,
}

impl<W: Write> BandedPng<W> {
    pub fn new(file: W, size: [u32; 2], color: PngColor, dpi: Option<Dpi>) -> io::Result<Self> {
        let writer = color.encoder(file, size, dpi).write_header().map_err(io_error)?;
        Ok(Self { writer: writer.into_stream_writer_with_size(CHUNK_SIZE).map_err(io_error)?, color })
    }

    pub fn add(&mut self, band: &Image) -> io::Result<()> {
        self.writer.write_all(&self.color.samples(band))
    }

    pub fn finish(self) -> io::Result<()> {
        self.writer.finish().map_err(io_error)
    }
}
