//! Image files to pixels.

use super::Image;
use crate::{Error, Result};

impl Image {
    /// Decodes an image file, whose format is recognised by its content.
    pub(crate) fn decode(bytes: &[u8]) -> Result<Self> {
        let decoded = image::load_from_memory(bytes).map_err(Error::input)?.into_rgba8();
        Ok(Self {
            width: decoded.width(),
            height: decoded.height(),
            pixels: bytemuck::cast_slice(decoded.as_raw()).to_vec(),
        })
    }
}
