//! What the window gives out: screenshots and commands.

use std::path::{Path, PathBuf};

use super::command;
use super::job::{ExportJob, JobOptions};
use super::source::SceneSource;
use super::viewport::Viewport;
use crate::paths::{file_name, model_name};
use crate::{Result, names, terminal};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Export {
    Screenshot,
    /// The command that draws the picture on show.
    Command,
    /// The command that does the job in the Export tab.
    JobCommand,
}

#[derive(Default)]
pub(super) struct Exports {
    /// What the user has asked for waits here until the picture is up to date.
    pub waiting: Vec<Export>,
    /// Text that the window has yet to put on the clipboard.
    pub copied: Option<String>,
    pub job_options: JobOptions,
}

impl Exports {
    /// Exports the picture on show, and returns a notice that says so. `job` is the panel's.
    pub fn deliver(
        &mut self,
        export: Export,
        source: &SceneSource,
        viewport: &Viewport,
        job: Result<ExportJob>,
    ) -> Result<String> {
        let Some(picture) = &viewport.picture else { return Ok(String::new()) };
        let job = match export {
            Export::JobCommand => job?,
            Export::Screenshot | Export::Command => ExportJob::new(
                &JobOptions { size: picture.request.size, ..JobOptions::default() },
                picture.request.clone(),
            )?,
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
                self.copied = Some(line.clone());
                terminal::print(names::printable(&line) + "\n")?;
                Ok(format!("Copied the {} command", job.command()))
            }
        }
    }
}

/// What the names of files that are made from a model start with.
pub(super) fn stem(model: &Path) -> String {
    // In a command, a name that starts with a dash would be taken for a flag.
    model_name(&file_name(model)).trim_start_matches('-').to_owned()
}

/// `STEM-N.EXTENSION` in the working folder, with the first number that is free.
pub(super) fn unused_path(stem: &str, extension: &str) -> PathBuf {
    let numbered = |number: u64| PathBuf::from(format!("{stem}-{number}.{extension}"));
    let mut number = 1;
    while numbered(number).symlink_metadata().is_ok() {
        number += 1;
    }
    numbered(number)
}
