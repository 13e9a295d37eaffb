//! Memory for the data that changes each frame. It is kept, so that a steady frame allocates nothing.

use std::sync::Arc;

use super::buffer::{Buffer, BufferSlice};
use super::device::Gpu;
use crate::Result;

const SMALLEST_BLOCK: u64 = 256 << 10;

#[derive(Default)]
pub(super) struct Arena {
    blocks: Vec<Block>,
}

struct Block {
    buffer: BufferSlice,
    used: u64,
}

impl Arena {
    /// Frees every range for a new frame, and the large blocks that the last frame did without.
    pub fn reset(&mut self) {
        self.blocks.retain(|block| block.used > 0 || block.buffer.size == SMALLEST_BLOCK);
        for block in &mut self.blocks {
            block.used = 0;
        }
    }

    pub fn reserve(&mut self, gpu: &Arc<Gpu>, size: u64) -> Result<BufferSlice> {
        let size = size.max(Buffer::LEAST_SIZE);
        let index = match self.blocks.iter().position(|block| block.used + size <= block.buffer.size) {
            Some(index) => index,
            None => {
                let buffer = Buffer::for_upload(gpu, "frame data", size.next_power_of_two().max(SMALLEST_BLOCK))?;
                self.blocks.push(Block { buffer, used: 0 });
                self.blocks.len() - 1
            }
        };
        let block = &mut self.blocks[index];
        let range = block.buffer.slice(block.used, size);
        block.used += size.next_multiple_of(Buffer::ALIGNMENT);
        Ok(range)
    }
}
