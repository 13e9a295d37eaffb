//! DirectDraw Surface textures, plain or block-compressed. Only the first image is read.

use std::io::Cursor;

use dds::header::ParseOptions;
use dds::{ColorFormat, Decoder, ImageViewMut};

use super::errors::damaged;
use crate::Result;

pub(super) fn is_dds(bytes: &[u8]) -> bool {
    bytes.starts_with(b"DDS ")
}

pub(super) fn measure(bytes: &[u8]) -> Result<(u32, u32)> {
    let size = decoder(bytes)?.main_size();
    Ok((size.width, size.height))
}

pub(super) fn decode(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut decoder = decoder(bytes)?;
    let size = decoder.main_size();
    let mut rgba = vec![0; size.pixels() as usize * 4];
    let view = ImageViewMut::new(&mut rgba, size, ColorFormat::RGBA_U8).ok_or_else(|| damaged("it is too large"))?;
    decoder.read_surface(view).map_err(damaged)?;
    Ok(rgba)
}

fn decoder(bytes: &[u8]) -> Result<Decoder<Cursor<&[u8]>>> {
    // Many tools get some field of the header wrong.
    let options = ParseOptions::new_permissive(Some(bytes.len() as u64));
    Decoder::new_with_options(Cursor::new(bytes), &options).map_err(damaged)
}
