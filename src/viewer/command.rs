//! The `render` line that reproduces a picture, and names for the files that the window writes.

use std::path::{Path, PathBuf};

use super::model::ModelFile;
use super::worker::Request;
use crate::cli::options::PoseOptions;
use crate::cli::words::Words;
use crate::names;

/// The line needs no style file, and works from any folder.
pub(super) fn render_line(file: &ModelFile, request: &Request) -> String {
    let is_file = file.path.exists();
    let model = std::path::absolute(&file.path).ok().filter(|_| is_file).unwrap_or(file.path.clone());
    let output = unused_path(&stem(&file.path), "png");
    let start = ["acetate", "render", &model.to_string_lossy(), "-o", &output.to_string_lossy()];
    let (style, [width, height]) = (&request.styles[0], request.size);
    let mut loading = file.options.clone();
    loading.asset_root = loading.asset_root.and_then(|folder| std::path::absolute(folder).ok());
    let mut words = Words(start.map(str::to_owned).into());
    words
        .option("size", [format!("{width}x{height}")])
        .option("style", style.base)
        .option("set", style.changes().iter().map(|(key, value)| format!("{key}={value}")))
        .camera(&request.camera)
        .light(&request.light)
        .pose(&pose(request))
        .model(&loading);
    words.0.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" ")
}

fn pose(request: &Request) -> PoseOptions {
    let clips = || request.scene.animations().map(|(name, _)| name);
    let animation = request.playback.clip.map(|clip| {
        let finds_it = |name: &&str| {
            !name.is_empty() && names::printable(name) == *name && names::find("", name, clips()).ok() == Some(clip)
        };
        clips().nth(clip).filter(finds_it).map_or(clip.to_string(), str::to_owned)
    });
    let time = Some(request.playback.time).filter(|&time| time != 0.0);
    PoseOptions { animation, time }
}

/// One word, to the platform's usual shell.
fn quoted(word: &str) -> String {
    let plain = if cfg!(windows) { "_-+=.:/\\" } else { "_-+=.:/,%@" };
    if !word.is_empty() && word.chars().all(|letter| letter.is_alphanumeric() || plain.contains(letter)) {
        word.to_owned()
    } else if cfg!(windows) {
        // As PowerShell has it; cmd.exe has no quoting that keeps a name from being expanded.
        format!("'{}'", word.replace('\'', "''"))
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

/// What to call the files made from a model: `knight` for `a/knight.glb`, and `torus` for `builtin:torus:64`.
pub(super) fn stem(model: &Path) -> String {
    let stem = model.file_stem().unwrap_or_default().to_string_lossy();
    let shape = stem.strip_prefix("builtin:").and_then(|shape| shape.split(':').next());
    shape.unwrap_or(&stem).trim_start_matches('-').to_owned()
}

/// `STEM-N.EXTENSION` in the working folder, with the first number that is free.
pub(super) fn unused_path(stem: &str, extension: &str) -> PathBuf {
    let candidates = (1_u32..).map(|number| PathBuf::from(format!("{stem}-{number}.{extension}")));
    candidates.into_iter().find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
}
