//! Requests that are allowed, but are most often a slip in a name.

use crate::{Error, Scene, Style, names};

/// Each material override that matches nothing, and a scene in which everything is hidden.
pub(crate) fn likely_mistakes(style: &Style, scene: &Scene) -> Vec<Error> {
    let materials: Vec<&str> = scene.materials().map(|material| material.name.as_str()).collect();

    let mut mistakes = Vec::new();
    for pattern in style.material_patterns() {
        if !materials.iter().any(|name| names::matches(pattern, name)) {
            mistakes.push(names::unknown("material", pattern, materials.iter().copied()));
        }
    }

    let has_meshes = scene.assets().any(|asset| !asset.meshes.is_empty());
    if has_meshes && scene.pose().objects.is_empty() {
        mistakes.push(Error::usage("nothing is left to draw, as every mesh is hidden"));
    }
    mistakes.into_iter().map(|mistake| mistake.about(scene.name())).collect()
}
