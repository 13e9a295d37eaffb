//! What the window needs of `Scene`, `ModelRequest` and `Renderer`, until they have it themselves.

use std::path::PathBuf;

use crate::Scene;
use crate::request::ModelRequest;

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
