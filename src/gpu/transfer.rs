//! Uploads through staging memory, and readback.

use std::sync::Arc;

use ash::vk;
use bytemuck::Pod;

use super::access::Access;
use super::buffer::{Buffer, BufferSlice};
use super::frame::Frame;
use super::texture::{Texture, TextureDesc};
use crate::Result;

/// The most staging memory that a frame holds at once. On a discrete GPU it competes with what it fills.
pub(crate) const MOST_STAGED: u64 = 32 << 20;
/// Larger uploads go in steps of this size.
const STAGING_STEP: usize = 8 << 20;

/// A list's place in a buffer that it shares with others.
#[derive(Clone)]
pub(crate) struct PackedList {
    pub buffer: BufferSlice,
    /// Counted in items.
    pub first: u32,
    pub count: u32,
}

/// Some whole rows of one level of one layer.
struct Rows {
    layer: u32,
    level: u32,
    first: u32,
    count: u32,
}

impl Rows {
    fn copy(&self, buffer: &BufferSlice, desc: &TextureDesc) -> vk::BufferImageCopy {
        let subresource = vk::ImageSubresourceLayers {
            aspect_mask: desc.whole().aspect_mask,
            mip_level: self.level,
            base_array_layer: self.layer,
            layer_count: 1,
        };
        vk::BufferImageCopy::default()
            .buffer_offset(buffer.offset)
            .image_subresource(subresource)
            .image_offset(vk::Offset3D { x: 0, y: self.first as i32, z: 0 })
            .image_extent(vk::Extent3D { width: desc.level_size(self.level)[0], height: self.count, depth: 1 })
    }
}

impl Frame {
    /// A new buffer on the device that holds `values`.
    pub fn upload<T: Pod>(&mut self, name: &str, values: &[T]) -> Result<BufferSlice> {
        self.upload_each(name, values.len(), values.iter().copied())
    }

    /// The same for `count` values that are made on the way, straight into staging memory.
    pub fn upload_each<T: Pod>(
        &mut self,
        name: &str,
        count: usize,
        mut values: impl Iterator<Item = T>,
    ) -> Result<BufferSlice> {
        let size = size_of::<T>();
        let buffer = Buffer::on_device(&self.gpu, name, (count * size) as u64)?;
        let step = STAGING_STEP / size;
        for first in (0..count).step_by(step) {
            let staging = self.staging(step.min(count - first) * size)?;
            staging.with_bytes(|bytes| {
                for (place, value) in bytes.chunks_exact_mut(size).zip(&mut values) {
                    place.copy_from_slice(bytemuck::bytes_of(&value));
                }
            })?;
            self.copy(&staging, &buffer.after((first * size) as u64));
        }
        Ok(buffer)
    }

    /// Uploads lists end to end into as few buffers as can be bound, so that one dispatch can read many lists.
    pub fn upload_packed<T: Pod>(&mut self, name: &str, lists: &[&[T]]) -> Result<Vec<PackedList>> {
        let capacity = Buffer::MOST_BOUND as usize / size_of::<T>();
        let mut packed = Vec::with_capacity(lists.len());
        while packed.len() < lists.len() {
            let start = packed.len();
            let mut end = start + 1;
            let mut total = lists[start].len();
            while end < lists.len() && total + lists[end].len() <= capacity {
                total += lists[end].len();
                end += 1;
            }

            let together = &lists[start..end];
            let buffer = self.upload_each(name, total, together.iter().copied().flatten().copied())?;
            let mut first = 0;
            for list in together {
                let count = list.len() as u32;
                packed.push(PackedList { buffer: buffer.clone(), first, count });
                first += count;
            }
        }
        Ok(packed)
    }

    /// Overwrites the start of `target`.
    pub fn write<T: Pod>(&mut self, target: &BufferSlice, values: &[T]) -> Result<()> {
        let source = self.transient(values)?;
        self.copy(&source, target);
        Ok(())
    }

    /// A new texture. `layers` holds each layer's levels, largest first, as tightly packed bytes.
    pub fn upload_texture(&mut self, desc: TextureDesc, layers: &[Vec<&[u8]>]) -> Result<Arc<Texture>> {
        let texture = Texture::new(&self.gpu, desc)?;
        self.write_texture(&texture, layers)?;
        Ok(texture)
    }

    /// Overwrites a sampled texture or a writable target, with `layers` as for `upload_texture`.
    pub fn write_texture(&mut self, texture: &Arc<Texture>, layers: &[Vec<&[u8]>]) -> Result<()> {
        if self.gpu.is_dry_run() {
            return Ok(());
        }
        self.use_texture(texture, Access::TransferWrite);
        self.flush_barriers();
        for (levels, layer) in layers.iter().zip(0..) {
            for (bytes, level) in levels.iter().zip(0..) {
                let row_size = bytes.len() / texture.desc.level_size(level)[1] as usize;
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

    fn upload_rows(&mut self, texture: &Arc<Texture>, rows: Rows, bytes: &[u8]) -> Result<()> {
        let staging = self.staging(bytes.len())?;
        staging.with_bytes(|mapped| mapped[..bytes.len()].copy_from_slice(bytes))?;
        self.use_buffer(&staging, Access::TransferRead);
        // The steps write different texels, so they need no barrier between them.
        self.tracker.hold_texture(texture);
        self.flush_barriers();
        let layout = vk::ImageLayout::TRANSFER_DST_OPTIMAL;
        let regions = [rows.copy(&staging, &texture.desc)];
        // SAFETY: the frame is recording and holds both, the texture is in this layout, and the bytes fill the rows.
        unsafe {
            self.gpu.device.cmd_copy_buffer_to_image(self.commands, staging.buffer.raw, texture.raw, layout, &regions)
        };
        Ok(())
    }

    /// Copies a texture of four bytes a pixel to `target`, which the CPU may read once the frame is done.
    pub fn read_texture(&mut self, texture: &Arc<Texture>, target: &BufferSlice) {
        let [width, height] = texture.desc.size;
        assert!(target.size >= 4 * u64::from(width) * u64::from(height));
        if self.gpu.is_dry_run() {
            return;
        }
        self.use_texture(texture, Access::TransferRead);
        self.use_buffer(target, Access::TransferWrite);
        self.flush_barriers();
        let layout = vk::ImageLayout::TRANSFER_SRC_OPTIMAL;
        let regions = [Rows { layer: 0, level: 0, first: 0, count: height }.copy(target, &texture.desc)];
        // SAFETY: the frame is recording and holds both, and the target is large enough.
        unsafe {
            self.gpu.device.cmd_copy_image_to_buffer(self.commands, texture.raw, layout, target.buffer.raw, &regions)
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

    /// Lets the CPU read what has been written to these, once it has waited for the device.
    pub fn show_to_host(&mut self, buffers: &[&BufferSlice]) {
        if self.gpu.is_dry_run() {
            return;
        }
        for buffer in buffers {
            self.use_buffer(buffer, Access::HostRead);
        }
        self.flush_barriers();
    }

    /// Memory for one copy. The earlier copies run first, if they hold too much.
    fn staging(&mut self, size: usize) -> Result<BufferSlice> {
        let size = size as u64;
        if self.staged_bytes + size > MOST_STAGED {
            self.catch_up()?;
        }
        self.staged_bytes += size;
        Buffer::for_upload(&self.gpu, "staging", size)
    }

    /// Overwrites the start of `target`.
    pub fn copy(&mut self, source: &BufferSlice, target: &BufferSlice) {
        assert!(target.size >= source.size);
        if self.gpu.is_dry_run() {
            return;
        }
        self.use_buffer(source, Access::TransferRead);
        self.use_buffer(target, Access::TransferWrite);
        self.flush_barriers();
        let region = vk::BufferCopy { src_offset: source.offset, dst_offset: target.offset, size: source.size };
        // SAFETY: the frame is recording and holds both, and the range lies within each.
        unsafe { self.gpu.device.cmd_copy_buffer(self.commands, source.buffer.raw, target.buffer.raw, &[region]) };
    }
}
