//! The folders where asset packs keep their textures.

use std::path::{Path, PathBuf};

use super::listing::FileSystem;

const USUAL_NAMES: [&str; 13] = [
    "tex",
    "texs",
    "maps",
    "map",
    "bitmaps",
    "images",
    "image",
    "img",
    "materials",
    "material",
    "mat",
    "skins",
    "sourceimages",
];
/// These count as any word of a name, as in `Textures 4K` or `PBR_Textures`.
const USUAL_WORDS: [&str; 6] = ["textures", "texture", "texturas", "texturen", "textury", "текстуры"];
/// How far above the model a texture folder may be.
const LEVELS_ABOVE: usize = 2;
/// How deep inside a texture folder a texture may be.
const LEVELS_BELOW: usize = 3;
/// Bounds each search, whatever the folders hold and wherever their links lead.
const MOST_FOLDERS: usize = 256;

/// The texture folders beside a model and above it, nearest first, with the folders inside them. Last comes the
/// model's parent folder, where a pack keeps the one atlas that its `FBX` and `OBJ` folders share.
pub(super) fn around(folder: &Path, model_stem: &str, files: &mut dyn FileSystem) -> Vec<PathBuf> {
    let mut found = Vec::new();
    let mut level = folder.to_owned();
    for _ in 0..=LEVELS_ABOVE {
        for (folded, name) in &files.list(&level).folders {
            if is_usual(folded, model_stem) {
                found.push(level.join(name));
            }
        }
        level.push("..");
    }

    let mut found = with_subfolders(found, files);
    found.push(folder.join(".."));
    found
}

fn is_usual(name: &str, model_stem: &str) -> bool {
    if USUAL_NAMES.contains(&name) {
        return true;
    }
    if name.split([' ', '_', '-', '.']).any(|word| USUAL_WORDS.contains(&word)) {
        return true;
    }
    // Where FBX tools and SketchUp unpack a model's own.
    matches!(name.strip_prefix(model_stem), Some("" | ".fbm" | ".images" | "_tex" | "_maps"))
}

/// `folders` and those inside them, shallowest first.
pub(super) fn with_subfolders(mut folders: Vec<PathBuf>, files: &mut dyn FileSystem) -> Vec<PathBuf> {
    folders.truncate(MOST_FOLDERS);
    let mut level_start = 0;
    for _ in 0..LEVELS_BELOW {
        let level_end = folders.len();
        for index in level_start..level_end {
            for name in files.list(&folders[index]).folders.values() {
                if folders.len() == MOST_FOLDERS {
                    return folders;
                }
                folders.push(folders[index].join(name));
            }
        }
        level_start = level_end;
    }
    folders
}
