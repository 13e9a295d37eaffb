//! Gives buffers and textures their memory. What a frame has finished with is kept, so that a steady frame allocates nothing.

use std::sync::{Arc, Weak};

use super::buffer::Buffer;
use super::device::Gpu;
use super::device_buffer::{BufferKind, DeviceBuffer};
use super::device_image::DeviceImage;
use super::texture::Texture;
use super::texture_desc::Usage;
use crate::Result;

#[derive(Default)]
pub(super) struct Pool {
    buffers: Vec<Lease<Buffer, DeviceBuffer>>,
    images: Vec<Lease<Texture, DeviceImage>>,
}

struct Lease<Holder, Memory> {
    holder: Weak<Holder>,
    memory: Arc<Memory>,
}

impl Lease<Buffer, DeviceBuffer> {
    /// Barriers order the device's own uses. The CPU's must also wait until no frame in flight holds the memory.
    fn is_free(&self) -> bool {
        let is_in_flight = Arc::strong_count(&self.memory) > 1;
        self.holder.strong_count() == 0 && !(self.memory.kind.is_host_visible() && is_in_flight)
    }
}

impl Lease<Texture, DeviceImage> {
    fn is_free(&self) -> bool {
        self.holder.strong_count() == 0
    }
}

impl Pool {
    pub fn back_buffer<'a>(&mut self, gpu: &Arc<Gpu>, buffer: &'a Arc<Buffer>) -> Result<&'a Arc<DeviceBuffer>> {
        if let Some(memory) = buffer.memory.get() {
            return Ok(memory);
        }
        let is_fallback = |lease: &Lease<Buffer, DeviceBuffer>| {
            lease.is_free() && lease.memory.name == buffer.name && lease.memory.kind == buffer.kind
        };
        let fitting = self.buffers.iter_mut().filter(|lease| is_fallback(lease) && lease.memory.size >= buffer.size);
        if let Some(lease) = fitting.min_by_key(|lease| lease.memory.size) {
            lease.holder = Arc::downgrade(buffer);
            return Ok(buffer.memory.get_or_init(|| lease.memory.clone()));
        }

        // Those that have become too small go first, to make room.
        self.buffers.retain(|lease| !is_fallback(lease));
        let memory = DeviceBuffer::new(gpu, buffer.name, buffer.size, buffer.kind)?;
        if buffer.kind != BufferKind::Resident {
            self.buffers.push(Lease { holder: Arc::downgrade(buffer), memory: memory.clone() });
        }
        Ok(buffer.memory.get_or_init(|| memory))
    }

    pub fn back_texture<'a>(&mut self, gpu: &Arc<Gpu>, texture: &'a Arc<Texture>) -> Result<&'a Arc<DeviceImage>> {
        if let Some(memory) = texture.memory.get() {
            return Ok(memory);
        }
        let desc = texture.desc;
        if let Some(lease) = self.images.iter_mut().find(|lease| lease.is_free() && lease.memory.desc == desc) {
            lease.holder = Arc::downgrade(texture);
            return Ok(texture.memory.get_or_init(|| lease.memory.clone()));
        }

        // Those of another size go first, to make room. Two styles that take turns may differ in their samples.
        self.images.retain(|lease| {
            let kept = &lease.memory.desc;
            !(lease.is_free() && kept.name == desc.name && (kept.size != desc.size || kept.samples == desc.samples))
        });
        let memory = DeviceImage::new(gpu, desc)?;
        if desc.usage == Usage::Target {
            self.images.push(Lease { holder: Arc::downgrade(texture), memory: memory.clone() });
        }
        Ok(texture.memory.get_or_init(|| memory))
    }

    /// Forgets all memory, which is then freed as soon as its holder and its frames are done with it.
    pub fn clear(&mut self) {
        self.buffers.clear();
        self.images.clear();
    }
}
