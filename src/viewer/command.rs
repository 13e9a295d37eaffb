//! The command line that reproduces a job.

use std::path::Path;

use super::job::Job;
use crate::request::{ModelRequest, Words};

/// The line needs no style file, and works from any folder.
pub(super) fn line(model: &Path, request: &ModelRequest, job: &Job, output: &Path) -> String {
    // A built-in model's name is no path.
    let model = match std::path::absolute(model) {
        Ok(absolute) if !model.to_string_lossy().starts_with("builtin:") => absolute,
        _ => model.to_owned(),
    };
    let [width, height] = job.size();
    let style = job.style();

    let start = ["acetate", job.command(), &model.to_string_lossy(), "-o", &output.to_string_lossy()];
    let mut words = Words(start.map(str::to_owned).into());
    words
        .option("size", [format!("{width}x{height}")])
        .option("style", style.base)
        .option("set", style.changes().iter().map(|(key, value)| format!("{key}={value}")));
    job.add_words(&mut words);
    words.model(&request.with_absolute_paths());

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
