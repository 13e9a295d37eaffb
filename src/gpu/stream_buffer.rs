//! A buffer that the CPU fills anew for each frame.

use std::sync::Arc;

use bytemuck::Pod;

use super::buffer::{Buffer, BufferSlice};
use super::device::Gpu;
use crate::Result;

/// Enough for most layouts of the window, so that it seldom grows.
const LEAST_SIZE: u64 = 256 << 10;

/// It grows to the most that a frame has needed, and keeps that memory.
#[derive(Default)]
pub(crate) struct StreamBuffer {
    buffer: Option<BufferSlice>,
}

impl StreamBuffer {
    /// Writes the arrays end to end, and returns where each is. No submitted frame may still be using the last ones.
    pub fn fill<T: Pod>(&mut self, gpu: &Arc<Gpu>, arrays: &[&[T]]) -> Result<Vec<BufferSlice>> {
        let total: u64 = arrays.iter().map(|array| size_of_val(*array) as u64).sum();
        let buffer = match self.buffer.take() {
            Some(buffer) if buffer.size >= total => buffer,
            _ => Buffer::for_upload(gpu, "streamed geometry", total.next_power_of_two().max(LEAST_SIZE))?,
        };
        let buffer = self.buffer.insert(buffer);

        let mut slices = Vec::new();
        let mut offset = 0;
        for array in arrays {
            let bytes: &[u8] = bytemuck::cast_slice(array);
            let slice = buffer.slice(offset, bytes.len() as u64);
            slice.with_bytes(|mapped| mapped.copy_from_slice(bytes))?;
            offset += slice.size;
            slices.push(slice);
        }
        Ok(slices)
    }
}
