//! What a file is asked for, whichever dialog asks.

use std::path::{Path, PathBuf};

use crate::import;
use crate::paths::{file_name, has_extension};
use crate::viewer::export::{stem, unused_path};
use crate::viewer::session::Session;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DialogPurpose {
    Open,
    AddClips,
    SaveStyle,
    SaveScene,
    Export,
}

#[derive(Clone)]
pub(super) struct FileRequest {
    pub purpose: DialogPurpose,
    pub folder: PathBuf,
    /// The name that is offered, if any.
    pub name: String,
    /// Of the files that are listed. A file to write gets the first unless it has one of them.
    pub extensions: Vec<&'static str>,
    /// What the names of the files that are written beside the chosen one add to its stem.
    pub companion_endings: Vec<String>,
}

impl FileRequest {
    /// `last_folder` is where the user last chose a file.
    pub fn new(purpose: DialogPurpose, session: &Session, last_folder: Option<&Path>) -> Self {
        let model = &session.document.source.path;
        let style = session.styles.current();
        let job = &session.exports.job_options;
        let in_last_folder =
            |name: &str| last_folder.unwrap_or(Path::new("")).join(name).to_string_lossy().into_owned();

        let offered = match purpose {
            DialogPurpose::Open | DialogPurpose::AddClips => {
                last_folder.map_or(model.with_file_name("_"), |last| last.join("_"))
            }
            DialogPurpose::SaveStyle => match style.file() {
                Some(path) => path.to_owned(),
                None => unused_path(&in_last_folder(style.style.base.unwrap_or("style")), "toml"),
            },
            DialogPurpose::SaveScene if crate::scene::is_scene_file(model) => model.clone(),
            // Beside the model, the file can name it by a relative path.
            DialogPurpose::SaveScene => model.with_file_name(stem(model) + ".scene.toml"),
            DialogPurpose::Export => unused_path(&in_last_folder(&stem(model)), job.extension),
        };
        let extensions = match purpose {
            DialogPurpose::Open => import::model_extensions().chain(import::CLIP_EXTENSIONS).chain(["toml"]).collect(),
            DialogPurpose::AddClips => import::CLIP_EXTENSIONS.to_vec(),
            DialogPurpose::SaveStyle => vec!["toml"],
            DialogPurpose::SaveScene => vec!["scene.toml", "toml"],
            DialogPurpose::Export => [job.extension].into_iter().chain(job.kind.extensions().iter().copied()).collect(),
        };

        let offered = std::path::absolute(&offered).unwrap_or(offered);
        Self {
            purpose,
            folder: offered.ancestors().skip(1).find(|folder| folder.is_dir()).unwrap_or(Path::new(".")).to_owned(),
            name: if purpose.writes() { file_name(&offered) } else { String::new() },
            extensions,
            companion_endings: if purpose == DialogPurpose::Export { job.companion_endings() } else { Vec::new() },
        }
    }

    pub fn lists(&self, path: &Path) -> bool {
        has_extension(path, &self.extensions)
    }

    /// The names of the files that choosing `path` would write anew.
    pub fn replaced(&self, path: &Path) -> Vec<String> {
        if !self.purpose.writes() {
            return Vec::new();
        }
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let mut names = vec![file_name(path)];
        names.extend(self.companion_endings.iter().map(|ending| format!("{stem}{ending}")));
        names.retain(|name| path.with_file_name(name).exists());
        names
    }

    /// Adding the extension also keeps a slip from replacing a model.
    pub fn completed(&self, mut path: PathBuf) -> PathBuf {
        if self.purpose.writes() && !self.lists(&path) {
            path.as_mut_os_string().push(format!(".{}", self.extensions[0]));
        }
        path
    }
}

impl DialogPurpose {
    pub fn writes(self) -> bool {
        !matches!(self, Self::Open | Self::AddClips)
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Open => "Open a model, a scene or a style",
            Self::AddClips => "Add clips",
            Self::SaveStyle => "Save the style as",
            Self::SaveScene => "Save the scene as",
            Self::Export => "Export as",
        }
    }

    pub fn carry_out(self, path: PathBuf, session: &mut Session) {
        match self {
            Self::Open => session.open(path),
            Self::AddClips => session.document.add_clips(path),
            Self::SaveStyle => session.save_style(&path),
            Self::SaveScene => session.save_scene(&path),
            Self::Export => session.start_job(&path),
        }
    }
}

pub(super) enum FileChoice {
    Chosen(PathBuf),
    Cancelled,
}
