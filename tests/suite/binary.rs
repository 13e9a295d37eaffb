//! Running the `acetate` command as a user would.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// A scratch folder in which commands run.
pub struct Folder(tempfile::TempDir);

pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self { status: output.status.code().unwrap_or(-1), stdout, stderr }
    }
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    /// `line` is split at spaces. Commands that open a device run under validation.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_acetate"));
        command.current_dir(self.0.path()).args(line.split_whitespace());
        if ["render", "sprites", "bench", "bake", "view", "styles"].iter().any(|name| line.starts_with(name)) {
            command.arg("--validate");
        }
        command
    }

    pub fn run(&self, line: &str) -> Outcome {
        self.command(line).output().unwrap().into()
    }

    /// Returns standard output.
    #[track_caller]
    pub fn succeeds(&self, line: &str) -> String {
        let outcome = self.run(line);
        assert_eq!(outcome.status, 0, "{line}: {}", outcome.stderr);
        outcome.stdout
    }

    #[track_caller]
    pub fn fails(&self, line: &str, status: i32, expected: &str) {
        let outcome = self.run(line);
        assert!(outcome.stderr.contains(expected), "{line}: {}", outcome.stderr);
        assert_eq!(outcome.status, status, "{line}: {}", outcome.stderr);
    }

    pub fn picture(&self, name: &str) -> image::RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }

    /// The names of all that is in the folder, hidden files too, sorted.
    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().to_string_lossy().into_owned()).collect();
        names.sort();
        names
    }
}

/// For tests of the library: any message of the validation layer fails the call that drew.
pub fn validating_renderer() -> acetate::Renderer {
    let mut options = acetate::RendererOptions::default();
    options.validate = true;
    acetate::Renderer::with_options(&options).unwrap()
}
