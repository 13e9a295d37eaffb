//! The images that pictures are drawn into. Allocating one for each frame is slow on a discrete GPU.

use std::sync::Arc;

use crate::gpu::Texture;
use crate::{Renderer, Result};

#[derive(Default)]
pub(super) struct TargetPool {
    targets: Vec<Arc<Texture>>,
}

impl TargetPool {
    /// One that no picture and no frame in flight still holds, or else a new one.
    pub fn acquire(&mut self, renderer: &Renderer, size: [u32; 2]) -> Result<Arc<Texture>> {
        self.targets.retain(|target| target.desc.size == size);
        if let Some(unused) = self.targets.iter().find(|target| Arc::strong_count(target) == 1) {
            return Ok(unused.clone());
        }

        let target = renderer.new_target(size)?;
        self.targets.push(target.clone());
        Ok(target)
    }
}
