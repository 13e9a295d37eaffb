//! What the window gives out: screenshots and commands.

use std::path::{Path, PathBuf};

use super::command;
use super::job::{Job, JobOptions};
use super::source::Source;
use super::viewport::Viewport;
use crate::{Result, names, terminal};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Export {
    Screenshot,
    /// That of the picture on show.
    Command,
    /// That of the job in the panel.
    JobCommand,
}

#[derive(Default)]
pub(super) struct Exports {
    /// These wait until the picture is up to date.
    pub waiting: Vec<Export>,
    /// For the window to put on the clipboard.
    pub copied: Option<String>,
    pub job_options: JobOptions,
}

impl Exports {
    /// Exports the picture on show, and returns a notice that says so. `job` is the panel's.
    pub fn deliver(
        &mut self,
        export: Export,
        source: &Source,
        viewport: &Viewport,
        job: Result<Job>,
    ) -> Result<String> {
        let Some(picture) = &viewport.picture else { return Ok(String::new()) };
        let job = match export {
            Export::JobCommand => job?,
            Export::Screenshot | Export::Command => {
                Job::new(&JobOptions { size: picture.request.size, ..JobOptions::default() }, picture.request.clone())?
            }
        };
        let output = unused_path(&stem(&source.path), job.options.extension);

        match export {
            Export::Screenshot => {
                viewport.read(picture)?.save(&output)?;
                let notice = format!("Saved {}", std::path::absolute(&output).unwrap_or(output).display());
                terminal::say("note", &notice);
                Ok(notice)
            }
            Export::Command | Export::JobCommand => {
                let line = command::line(&source.path, &source.request, &job, &job.output(&output));
                terminal::print(names::printable(self.copied.insert(line)) + "\n")?;
                Ok(format!("Copied the {} command", job.command()))
            }
        }
    }
}

/// `knight` for `a/knight.glb`, `camp` for `camp.scene.toml`, and `torus` for `builtin:torus:64`.
pub(super) fn stem(model: &Path) -> String {
    let stem = model.file_stem().unwrap_or_default().to_string_lossy();
    let name = match stem.strip_prefix("builtin:") {
        Some(shape) => shape.split(':').next().unwrap_or(shape),
        None => stem.strip_suffix(".scene").unwrap_or(&stem),
    };
    // It would be taken for a flag.
    name.trim_start_matches('-').to_owned()
}

/// `STEM-N.EXTENSION` in the working folder, with the first number that is free.
pub(super) fn unused_path(stem: &str, extension: &str) -> PathBuf {
    let mut candidates = (1..=u32::MAX).map(|number| PathBuf::from(format!("{stem}-{number}.{extension}")));
    candidates.find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
}
