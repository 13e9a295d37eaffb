//! Changing the material of some primitives and not of the others that share it.

use std::collections::{HashMap, HashSet};

use super::vertices;
use crate::asset::Asset;
use crate::asset::avatar::{ColorBind, UvBind};
use crate::asset::clip::MaterialChannel;
use crate::asset::material::Material;
use crate::geometry::mesh::Primitive;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct PrimitiveId {
    pub mesh: usize,
    pub primitive: usize,
}

/// Every primitive of an asset, in order.
pub(super) fn primitives(asset: &Asset) -> impl Iterator<Item = (PrimitiveId, &Primitive)> {
    let mut all = Vec::new();
    for (mesh, contents) in asset.meshes.iter().enumerate() {
        for (primitive, contents) in contents.primitives.iter().enumerate() {
            all.push((PrimitiveId { mesh, primitive }, contents));
        }
    }
    all.into_iter()
}

/// Applies `change` to the materials of `targets`. One that other primitives use too is copied first.
pub(super) fn change_materials(asset: &mut Asset, targets: &[PrimitiveId], change: impl Fn(&mut Material)) {
    let is_target: HashSet<PrimitiveId> = targets.iter().copied().collect();
    let mut is_shared = vec![false; asset.materials.len()];
    for (id, primitive) in primitives(asset) {
        is_shared[primitive.material] |= !is_target.contains(&id);
    }

    let mut changed = HashMap::new();
    for id in targets {
        let original = asset.meshes[id.mesh].primitives[id.primitive].material;
        let material = *changed.entry(original).or_insert_with(|| {
            let material = if is_shared[original] { copy_material(asset, original) } else { original };
            change(&mut asset.materials[material]);
            material
        });
        asset.meshes[id.mesh].primitives[id.primitive].material = material;
    }
}

/// Makes these triangles, which ascend, a primitive of their own.
pub(super) fn split_off(asset: &mut Asset, id: PrimitiveId, triangles: &[usize]) -> PrimitiveId {
    let primitives = &mut asset.meshes[id.mesh].primitives;
    let whole = &primitives[id.primitive];
    if triangles.len() == whole.triangles().len() {
        return id;
    }

    let mut moved = Vec::new();
    let mut kept = Vec::new();
    for (index, triangle) in whole.triangles().iter().enumerate() {
        let indices = if triangles.binary_search(&index).is_ok() { &mut moved } else { &mut kept };
        indices.extend(triangle);
    }
    let moved = vertices::subset(whole, moved);
    primitives[id.primitive] = vertices::subset(whole, kept);
    primitives.push(moved);
    PrimitiveId { mesh: id.mesh, primitive: primitives.len() - 1 }
}

/// The copy keeps the name, and follows the same clips and expressions.
fn copy_material(asset: &mut Asset, original: usize) -> usize {
    let material = asset.materials.len();
    asset.materials.push(Material { is_copy: true, ..asset.materials[original].clone() });

    for clip in &mut asset.clips {
        let channels = clip.material_channels.iter().filter(|channel| channel.material == original);
        let copies: Vec<_> = channels.map(|channel| MaterialChannel { material, ..channel.clone() }).collect();
        clip.material_channels.extend(copies);
    }
    for expression in asset.avatar.iter_mut().flat_map(|avatar| &mut avatar.expressions) {
        let binds = expression.colors.iter().filter(|bind| bind.material == original);
        let copies: Vec<_> = binds.map(|&bind| ColorBind { material, ..bind }).collect();
        expression.colors.extend(copies);

        let binds = expression.uv_transforms.iter().filter(|bind| bind.material == original);
        let copies: Vec<_> = binds.map(|&bind| UvBind { material, ..bind }).collect();
        expression.uv_transforms.extend(copies);
    }
    material
}
