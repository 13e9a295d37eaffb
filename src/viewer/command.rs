//! The command line that reproduces a job.

use std::path::Path;

use super::job::ExportJob;
use crate::request::{ModelRequest, absolute_model_path};

/// The line needs no style file, and works from any folder.
pub(super) fn line(model: &Path, request: &ModelRequest, job: &ExportJob, output: &Path) -> String {
    let model = absolute_model_path(model);
    let start = ["acetate", job.command(), &model.to_string_lossy(), "-o", &output.to_string_lossy()];

    let mut words = start.map(quoted).to_vec();
    for argument in job.arguments(request.with_absolute_paths()) {
        words.push(quoted(&argument));
    }
    words.join(" ")
}

/// Quotes an argument so that the platform's usual shell takes it as one word.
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
