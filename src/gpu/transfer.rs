//! Encodes copies: uploads through staging memory, and readback.

use std::sync::Arc;

use ash::vk;

use super::access::Access;
use super::buffer::BufferSlice;
use super::command::{Command, TexelLayers};
use super::encoder::{Encoder, STAGING_ALIGNMENT};
use super::texture::Texture;
use super::texture_desc::TextureDesc;
use crate::Result;

/// Larger uploads go in steps of this size.
const STAGING_STEP: usize = 8 << 20;

/// Some whole rows of one level of one layer.
struct Rows {
    layer: u32,
    level: u32,
    first: u32,
    count: u32,
}

impl Rows {
    fn region(&self, buffer_offset: u64, desc: &TextureDesc) -> vk::BufferImageCopy {
        let subresource = vk::ImageSubresourceLayers {
            aspect_mask: desc.whole().aspect_mask,
            mip_level: self.level,
            base_array_layer: self.layer,
            layer_count: 1,
        };
        vk::BufferImageCopy::default()
            .buffer_offset(buffer_offset)
            .image_subresource(subresource)
            .image_offset(vk::Offset3D { x: 0, y: self.first as i32, z: 0 })
            .image_extent(vk::Extent3D { width: desc.level_size(self.level)[0], height: self.count, depth: 1 })
    }
}

/// The staging memory that a command takes.
pub(super) fn staged_bytes(command: &Command) -> u64 {
    let with_padding = |bytes: u64| bytes + STAGING_ALIGNMENT * bytes.div_ceil(STAGING_STEP as u64);
    match command {
        Command::UploadBuffer(_, bytes) => with_padding(bytes.len() as u64),
        Command::UploadTexture(texture, _) => {
            let desc = &texture.desc;
            let layer: u64 = (0..desc.levels).map(|level| with_padding(desc.level_bytes(level))).sum();
            layer * u64::from(desc.layers())
        }
        _ => 0,
    }
}

impl Encoder<'_> {
    pub fn upload_buffer(&mut self, target: &BufferSlice, bytes: &[u8]) -> Result<()> {
        let mut dst_offset = target.offset;
        for step in bytes.chunks(STAGING_STEP) {
            let (staging, src_offset) = self.stage(step)?;
            let size = step.len() as u64;
            self.copy_range(staging, target, vk::BufferCopy { src_offset, dst_offset, size })?;
            dst_offset += size;
        }
        Ok(())
    }

    pub fn copy_buffer(&mut self, source: &BufferSlice, target: &BufferSlice) -> Result<()> {
        let raw = self.use_buffer(source, Access::TransferRead)?;
        let range = vk::BufferCopy { src_offset: source.offset, dst_offset: target.offset, size: source.size };
        self.copy_range(raw, target, range)
    }

    fn copy_range(&mut self, source: vk::Buffer, target: &BufferSlice, range: vk::BufferCopy) -> Result<()> {
        let target = self.use_buffer(target, Access::TransferWrite)?;
        let commands = self.frame.after_barriers();
        // SAFETY: the frame is recording and holds both, and the range lies within each.
        unsafe { self.frame.gpu.device.cmd_copy_buffer(commands, source, target, &[range]) };
        Ok(())
    }

    pub fn upload_texture(&mut self, texture: &Arc<Texture>, layers: &TexelLayers) -> Result<()> {
        let desc = &texture.desc;
        self.use_texture(texture, Access::TransferWrite)?;
        for (levels, layer) in layers.iter().zip(0..desc.layers()) {
            for (bytes, level) in levels.iter().zip(0..desc.levels) {
                assert_eq!(bytes.len() as u64, desc.level_bytes(level), "the texels must fill their level");
                let row_size = bytes.len() / desc.level_size(level)[1] as usize;
                let mut first = 0;
                for step in bytes.chunks((STAGING_STEP / row_size).max(1) * row_size) {
                    let count = (step.len() / row_size) as u32;
                    self.upload_rows(texture, Rows { layer, level, first, count }, step)?;
                    first += count;
                }
            }
        }
        Ok(())
    }

    fn upload_rows(&mut self, texture: &Texture, rows: Rows, bytes: &[u8]) -> Result<()> {
        let (staging, offset) = self.stage(bytes)?;
        // The steps write different texels, so they need no barrier between them.
        let image = texture.memory();
        self.frame.tracker.hold_texture(image);
        let commands = self.frame.after_barriers();

        let layout = vk::ImageLayout::TRANSFER_DST_OPTIMAL;
        let regions = [rows.region(offset, &texture.desc)];
        // SAFETY: the frame is recording and holds both, the texture is in this layout, and the bytes fill the rows.
        unsafe { self.frame.gpu.device.cmd_copy_buffer_to_image(commands, staging, image.raw, layout, &regions) };
        Ok(())
    }

    pub fn copy_texture(&mut self, source: &Arc<Texture>, target: &BufferSlice) -> Result<()> {
        let image = self.use_texture(source, Access::TransferRead)?;
        let buffer = self.use_buffer(target, Access::TransferWrite)?;
        let commands = self.frame.after_barriers();

        let layout = vk::ImageLayout::TRANSFER_SRC_OPTIMAL;
        let rows = Rows { layer: 0, level: 0, first: 0, count: source.desc.size[1] };
        let regions = [rows.region(target.offset, &source.desc)];
        // SAFETY: the frame is recording and holds both, and the recording made the target large enough.
        unsafe { self.frame.gpu.device.cmd_copy_image_to_buffer(commands, image, layout, buffer, &regions) };
        Ok(())
    }
}
