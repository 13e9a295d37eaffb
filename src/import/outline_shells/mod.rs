//! Finding the outlines that artists model themselves: a slightly larger copy of a surface, turned inside out.

mod patch;
mod wrapping;

use super::context::Context;
use super::placement::first_placements;
use super::primitives::{change_materials, primitives, split_off};
use crate::asset::Asset;
use crate::import::errors::quoted;
pub(super) use patch::MaterialPatch;

pub(super) struct Shell {
    pub patch: usize,
    /// The patch's triangles that form the shell, in ascending order.
    pub triangles: Vec<usize>,
}

/// Gives an asset's outline shells materials that are flagged as such, and whose back faces are culled.
pub(super) fn mark(asset: &mut Asset, context: &Context) {
    let placements = first_placements(asset);
    let mut ids = Vec::new();
    let mut patches = Vec::new();
    for (id, primitive) in primitives(asset) {
        let Some(placement) = placements[id.mesh] else { continue };
        let material = &asset.materials[primitive.material];
        let names = [&material.name, &asset.meshes[id.mesh].name];
        ids.push(id);
        patches.push(MaterialPatch {
            positions: &primitive.positions,
            triangles: primitive.triangles().into(),
            to_world: placement.mesh_to_world,
            material: primitive.material,
            is_named_outline: names.iter().any(|name| name.to_lowercase().contains("outline")),
            is_decorated: !primitive.colors.is_empty() || material.base_texture.is_some(),
        });
    }

    let mut shells = Vec::new();
    for shell in find(&patches) {
        shells.push(split_off(asset, ids[shell.patch], &shell.triangles));
    }
    change_materials(asset, &shells, |material| {
        material.is_outline_shell = true;
        material.double_sided = false;
    });
    for material in asset.materials.iter().filter(|material| material.is_outline_shell) {
        context.note(format!(
            "an inside-out shell of material {} is drawn as the model's own outline",
            quoted(&material.name)
        ));
    }
}

pub(super) fn find(patches: &[MaterialPatch]) -> Vec<Shell> {
    // A lone print or scan cannot hold a shell, so it is not even measured.
    if matches!(patches, [only] if !only.can_be_divided()) {
        return Vec::new();
    }

    let mut parts = Vec::new();
    let mut measures = Vec::new();
    // Each part comes from a patch, and lists its triangles there unless it is the whole patch.
    let mut sources = Vec::new();
    for (index, patch) in patches.iter().enumerate() {
        let whole = patch.measure();
        let Some([inward, others]) = patch.divide(&whole) else {
            parts.push(patch.clone());
            measures.push(whole);
            sources.push((index, None));
            continue;
        };
        for triangles in [inward, others] {
            let part = patch.subset(&triangles);
            measures.push(part.measure());
            parts.push(part);
            sources.push((index, Some(triangles)));
        }
    }

    let mut shells: Vec<Shell> = Vec::new();
    for part in wrapping::shells_among(&parts, measures) {
        let (patch, triangles) = std::mem::take(&mut sources[part]);
        let triangles = triangles.unwrap_or_else(|| (0..patches[patch].triangles.len()).collect());
        shells.push(Shell { patch, triangles });
    }
    // Splitting one part off renumbers the rest of its patch.
    shells.sort_by_key(|shell| shell.patch);
    shells.dedup_by_key(|shell| shell.patch);
    shells
}
