//! The `render` line that reproduces a picture.

use std::path::Path;

use super::picture::PictureRequest;
use super::source::Source;
use crate::request::Words;

/// The line needs no style file, and works from any folder.
pub(super) fn render_line(source: &Source, request: &PictureRequest, output: &Path) -> String {
    // A built-in model's name is no path.
    let model = match std::path::absolute(&source.path) {
        Ok(absolute) if source.path.exists() => absolute,
        _ => source.path.clone(),
    };
    let [width, height] = request.size;
    let style = &request.styles[0];

    let start = ["acetate", "render", &model.to_string_lossy(), "-o", &output.to_string_lossy()];
    let mut words = Words(start.map(str::to_owned).into());
    words
        .option("size", [format!("{width}x{height}")])
        .option("style", style.base)
        .option("set", style.changes().iter().map(|(key, value)| format!("{key}={value}")))
        .camera(&request.camera)
        .light(request.light)
        .pose(&request.playback.to_request(&request.scene))
        .model(&source.request.with_absolute_paths());

    let quoted_words: Vec<String> = words.0.iter().map(|word| quoted(word)).collect();
    quoted_words.join(" ")
}

/// One word, to the platform's usual shell.
fn quoted(word: &str) -> String {
    let plain_signs = if cfg!(windows) { "_-+=.:/\\" } else { "_-+=.:/,%@" };
    let is_plain = |letter: char| letter.is_alphanumeric() || plain_signs.contains(letter);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.to_owned();
    }

    // On Windows, as PowerShell has it: cmd.exe has no quoting that keeps a name from being expanded.
    let escaped_quote = if cfg!(windows) { "''" } else { r"'\''" };
    format!("'{}'", word.replace('\'', escaped_quote))
}
