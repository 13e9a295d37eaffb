//! Uploads through staging memory, and readback.

use std::sync::Arc;

use ash::vk;
use bytemuck::Pod;

use super::access::Access;
use super::{Buffer, BufferSlice, Frame, Texture, TextureDesc};
use crate::Result;

fn level_copy(buffer: &BufferSlice, desc: &TextureDesc, level: u32, layer: u32) -> vk::BufferImageCopy {
    let [width, height] = desc.size.map(|side| (side >> level).max(1));
    let aspect_mask = desc.whole().aspect_mask;
    vk::BufferImageCopy::default()
        .buffer_offset(buffer.offset)
        .image_subresource(vk::ImageSubresourceLayers {
            aspect_mask,
            mip_level: level,
            base_array_layer: layer,
            layer_count: 1,
        })
        .image_extent(vk::Extent3D { width, height, depth: 1 })
}

impl Frame {
    /// A new buffer on the device that holds `values`.
    pub fn upload<T: Pod>(&mut self, name: &str, values: &[T]) -> Result<BufferSlice> {
        let buffer = Buffer::on_device(&self.gpu, name, size_of_val(values) as u64)?;
        let staging = self.transient(values)?;
        self.copy_from_staging(staging, &buffer)?;
        Ok(buffer)
    }

    /// The same for `count` values that are made on the way, straight into staging memory.
    pub fn upload_each<T: Pod>(
        &mut self,
        name: &str,
        count: usize,
        values: impl Iterator<Item = T>,
    ) -> Result<BufferSlice> {
        let size = (count * size_of::<T>()) as u64;
        let (staging, buffer) = (self.reserve(size)?, Buffer::on_device(&self.gpu, name, size)?);
        staging.with_bytes(|bytes| {
            values.enumerate().for_each(|(index, value)| {
                bytes[index * size_of::<T>()..][..size_of::<T>()].copy_from_slice(bytemuck::bytes_of(&value))
            });
        })?;
        self.copy_from_staging(staging, &buffer)?;
        Ok(buffer)
    }

    /// Overwrites the start of `target`.
    pub fn write<T: Pod>(&mut self, target: &BufferSlice, values: &[T]) -> Result<()> {
        let staging = self.transient(values)?;
        self.copy(&staging, target);
        Ok(())
    }

    /// A new texture. `layers` holds each layer's levels, largest first, as tightly packed bytes.
    pub fn upload_texture(&mut self, desc: TextureDesc, layers: &[Vec<&[u8]>]) -> Result<Arc<Texture>> {
        let texture = Texture::new(&self.gpu, desc)?;
        self.use_texture(&texture, Access::TransferWrite);
        for (levels, layer) in layers.iter().zip(0..) {
            for (bytes, level) in levels.iter().zip(0..) {
                let staging = self.transient(bytes)?;
                self.use_buffer(&staging, Access::TransferRead);
                self.flush_barriers();
                let (layout, region) =
                    (vk::ImageLayout::TRANSFER_DST_OPTIMAL, level_copy(&staging, &desc, level, layer));
                // SAFETY: the frame is recording and holds both, and the bytes fill the level.
                unsafe {
                    self.gpu.device.cmd_copy_buffer_to_image(
                        self.commands,
                        staging.buffer.raw,
                        texture.raw,
                        layout,
                        &[region],
                    )
                };
            }
        }
        Ok(texture)
    }

    /// Copies a texture of four bytes a pixel to `target`, which the CPU may read once the frame is done.
    pub fn read_texture(&mut self, texture: &Arc<Texture>, target: &BufferSlice) {
        assert!(target.size >= 4 * u64::from(texture.desc.size[0]) * u64::from(texture.desc.size[1]));
        self.use_texture(texture, Access::TransferRead);
        self.use_buffer(target, Access::TransferWrite);
        self.flush_barriers();
        let (layout, region) = (vk::ImageLayout::TRANSFER_SRC_OPTIMAL, level_copy(target, &texture.desc, 0, 0));
        // SAFETY: the frame is recording and holds both, and the target is large enough.
        unsafe {
            self.gpu.device.cmd_copy_image_to_buffer(self.commands, texture.raw, layout, target.buffer.raw, &[region])
        };
        self.use_buffer(target, Access::HostRead);
    }

    /// A copy of `source` that the CPU may read once the frame is done.
    pub fn read_buffer(&mut self, source: &BufferSlice) -> Result<BufferSlice> {
        let target = Buffer::for_readback(&self.gpu, source.size)?;
        self.copy(source, &target);
        self.use_buffer(&target, Access::HostRead);
        Ok(target)
    }

    /// A huge model would otherwise be in memory twice over until the frame's end.
    fn copy_from_staging(&mut self, staging: BufferSlice, target: &BufferSlice) -> Result<()> {
        const WORTH_A_WAIT: u64 = 32 << 20;
        self.copy(&staging, target);
        if staging.size >= WORTH_A_WAIT { self.catch_up() } else { Ok(()) }
    }

    fn copy(&mut self, source: &BufferSlice, target: &BufferSlice) {
        assert!(target.size >= source.size);
        self.use_buffer(source, Access::TransferRead);
        self.use_buffer(target, Access::TransferWrite);
        self.flush_barriers();
        let region = vk::BufferCopy { src_offset: source.offset, dst_offset: target.offset, size: source.size };
        // SAFETY: the frame is recording and holds both, and the range lies within each.
        unsafe { self.gpu.device.cmd_copy_buffer(self.commands, source.buffer.raw, target.buffer.raw, &[region]) };
    }
}
