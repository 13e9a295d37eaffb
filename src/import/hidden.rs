//! The naming conventions by which game engines know what is not to be drawn.

use std::collections::HashMap;

use super::context::Context;
use super::errors::quoted;
use crate::asset::Asset;

/// These prefixes are Unreal's.
const COLLISION_PREFIXES: [&str; 5] = ["ucx_", "ubx_", "usp_", "ucp_", "mcdcx_"];
/// These suffixes are Godot's, and those that are usual in Unity.
const COLLISION_SUFFIXES: [&str; 6] =
    ["-colonly", "_colonly", "-convcolonly", "_convcolonly", "_collider", "_collision"];
/// These are whole names, of a collision mesh or of the group that holds several.
const COLLISION_NAMES: [&str; 6] =
    ["collider", "colliders", "collision", "collisions", "collisionmesh", "collision_mesh"];

/// Hides collision meshes, and each level of detail that has a finer one.
pub(super) fn hide_by_name(asset: &mut Asset, context: &Context) {
    let names = own_names(asset);
    let is_hidden = asset.hidden_nodes(None, 0.0, &[]);
    let mut finest_levels: HashMap<String, u32> = HashMap::new();
    for (index, name) in names.iter().enumerate() {
        if is_hidden[index] {
            continue;
        }
        if let Some((object, level)) = level_of_detail(name) {
            let finest = finest_levels.entry(object).or_insert(level);
            *finest = level.min(*finest);
        } else if asset.nodes[index].mesh.is_some() && !name.is_empty() {
            // The finest level often has no number.
            finest_levels.insert(name.clone(), 0);
        }
    }

    let mut is_unwanted = Vec::new();
    for name in &names {
        let is_coarser = level_of_detail(name)
            .is_some_and(|(object, level)| finest_levels.get(&object).is_some_and(|&finest| finest < level));
        is_unwanted.push(is_coarser || is_collision(name));
    }

    let is_within_unwanted = asset.with_descendants(is_unwanted.clone());
    let shown = (0..asset.nodes.len()).filter(|&node| asset.nodes[node].mesh.is_some() && !is_hidden[node]);
    let (lost, kept): (Vec<usize>, Vec<usize>) = shown.partition(|&node| is_within_unwanted[node]);
    // A file of nothing but collision meshes was made to hold them.
    if lost.is_empty() || kept.is_empty() {
        return;
    }

    for (node, is_unwanted) in asset.nodes.iter_mut().zip(is_unwanted) {
        node.is_hidden |= is_unwanted;
    }
    let example = quoted(&asset.nodes[lost[0]].name);
    context
        .note(format!("collision meshes and coarser levels of detail are hidden ({}, such as {example})", lost.len()));
}

/// Each node's name, or else its mesh's, in lower case and without the `.001` by which Blender tells copies apart.
fn own_names(asset: &Asset) -> Vec<String> {
    let mut names = Vec::new();
    for node in &asset.nodes {
        let name = match node.mesh {
            Some(mesh) if node.name.is_empty() => &asset.meshes[mesh].name,
            _ => &node.name,
        };
        let name = match name.rsplit_once('.') {
            Some((start, number)) if number.parse::<u32>().is_ok() => start,
            _ => name,
        };
        // In `RockLOD1` only the capitals start the word.
        names.push(name.replace("LOD", "_LOD").to_lowercase());
    }
    names
}

fn is_collision(name: &str) -> bool {
    // Maya puts a namespace before the name.
    let name = name.rsplit(':').next().unwrap_or(name);
    // Blender's OBJ appends the mesh's own name.
    let has_inner_suffix = name.contains("-colonly_") || name.contains("-convcolonly_");
    has_inner_suffix
        || COLLISION_NAMES.contains(&name)
        || COLLISION_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
        || COLLISION_SUFFIXES.iter().any(|suffix| name.ends_with(suffix))
}

/// Splits `rock_lod2` into the object's name and the level.
fn level_of_detail(name: &str) -> Option<(String, u32)> {
    const SEPARATORS: [char; 4] = ['_', '-', '.', ' '];
    for (start, marker) in name.match_indices("lod") {
        let before = &name[..start];
        let after = name[start + marker.len()..].trim_start_matches(SEPARATORS);
        let rest = after.trim_start_matches(|letter: char| letter.is_ascii_digit());
        let starts_word = before.is_empty() || before.ends_with(SEPARATORS);
        if starts_word && let Ok(level) = after[..after.len() - rest.len()].parse() {
            // Blender's OBJ appends the mesh's own name, which differs between levels.
            let before = before.trim_end_matches(SEPARATORS);
            let object = if before.is_empty() { rest.trim_start_matches(SEPARATORS) } else { before };
            return Some((object.to_owned(), level));
        }
    }
    None
}
