//! What the window needs of `Scene`, `ModelRequest` and `Renderer`, until they have it themselves.

use std::path::PathBuf;
use std::sync::Arc;

use crate::gpu::{Buffer, Frame, Texture};
use crate::request::ModelRequest;
use crate::{Image, Renderer, Result, Scene};

pub(super) trait SceneExt {
    fn name(&self) -> &str;
    fn sources(&self) -> Vec<PathBuf>;
}

impl SceneExt for Scene {
    fn name(&self) -> &str {
        &self.instances[0].asset.name
    }

    fn sources(&self) -> Vec<PathBuf> {
        self.instances.iter().flat_map(|instance| instance.asset.sources.iter().cloned()).collect()
    }
}

pub(super) trait RequestExt {
    fn with_absolute_paths(&self) -> Self;
}

impl RequestExt for ModelRequest {
    fn with_absolute_paths(&self) -> Self {
        let mut request = self.clone();
        request.loading.asset_root = request.loading.asset_root.and_then(|folder| std::path::absolute(folder).ok());
        request
    }
}

pub(super) trait RendererExt {
    fn read_target(&mut self, texture: &Arc<Texture>) -> Result<Image>;
}

impl RendererExt for Renderer {
    fn read_target(&mut self, texture: &Arc<Texture>) -> Result<Image> {
        let [width, height] = texture.desc.size;
        let buffer = Buffer::for_readback(self.gpu(), 4 * u64::from(width) * u64::from(height))?;
        let mut frame = Frame::new(self.gpu(), "screenshot")?;
        frame.submit(|frame| {
            frame.read_texture(texture, &buffer);
            Ok(())
        })?;
        frame.wait()?;
        Ok(Image { width, height, pixels: buffer.with_bytes(|bytes| bytes.as_chunks().0.to_vec())? })
    }
}
