//! The images that passes draw to.

use std::collections::HashMap;
use std::sync::Arc;

use crate::gpu::{Format, Frame, Gpu, Texture, TextureDesc};
use crate::{Error, Result};

/// Display values: shaders encode, so that the classic styles' arithmetic is the byte in the file.
pub(super) const COLOR_FORMAT: Format = Format::R8G8B8A8_UNORM;

/// Kept from frame to frame, by name and sample count.
#[derive(Default)]
pub(super) struct Targets {
    kept: HashMap<(&'static str, u32), Arc<Texture>>,
}

impl Targets {
    pub fn get(&mut self, frame: &Frame, desc: TextureDesc) -> Result<Arc<Texture>> {
        let key = (desc.name, desc.samples);
        if let Some(kept) = self.kept.get(&key)
            && kept.desc == desc
        {
            return Ok(kept.clone());
        }
        // The old one goes first, to make room.
        self.kept.remove(&key);
        let texture = Texture::new(&frame.gpu, desc)?;
        if !frame.saves_memory {
            self.kept.insert(key, texture.clone());
        }
        Ok(texture)
    }
}

/// A finished picture: RGBA display values with straight alpha.
pub(super) fn picture(gpu: &Gpu, size: [u32; 2]) -> Result<TextureDesc> {
    let [width, height] = size;
    let most = gpu.adapter.largest_picture();
    if width.max(height) > most {
        let device = &gpu.adapter.name;
        return Err(Error::device(format!(
            "the size {width}x{height} is past the limit of {device}, which is {most}x{most}"
        )));
    }
    Ok(TextureDesc::target("picture", size, COLOR_FORMAT, 1))
}
