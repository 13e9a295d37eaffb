//! Finding the files that a model names, wherever its tool said they were.

use std::path::{Path, PathBuf};

use super::archive::Archive;
use super::disk::Disk;
use super::listing::{FileSystem, folded_name};
use super::reference::Reference;
use super::root::AssetRoot;
use super::texture_folders;
use crate::import::options::LoadOptions;
use crate::{Error, Result, sources};

/// What a texture may have been saved as instead. Those that keep alpha and lose nothing come first.
const IMAGE_EXTENSIONS: [&str; 11] = ["png", "tga", "tif", "tiff", "webp", "jpg", "jpeg", "bmp", "dds", "ktx2", "gif"];

pub(in crate::import) struct FoundFile {
    pub path: PathBuf,
    /// The file is neither where the model or the user said, nor beside the model.
    pub is_guess: bool,
}

pub(in crate::import) struct FileFinder {
    model: PathBuf,
    disk: Disk,
    /// Where it is set, the model is in it, and the disk serves only `texture_dirs`.
    pub archive: Option<Archive>,
    /// The user's, with the folders below them.
    texture_dirs: Vec<PathBuf>,
    /// The texture folders near the model, which are listed when they are first needed.
    texture_folders: Option<Vec<PathBuf>>,
    /// Each file on disk that was found or looked for, by its absolute path.
    pub sources: Vec<PathBuf>,
}

impl FileFinder {
    pub fn new(model: &Path, archive: Option<Archive>, options: &LoadOptions) -> Result<Self> {
        let root = options.asset_root.as_deref().map(AssetRoot::new).transpose()?;
        let mut disk = Disk::new(root);
        let texture_dirs = texture_folders::with_subfolders(options.texture_dirs.clone(), &mut disk);
        Ok(Self { model: model.to_owned(), disk, archive, texture_dirs, texture_folders: None, sources: Vec::new() })
    }

    /// The file that `reference` means, in the file `referrer`. An error's text goes after the reference's name.
    pub fn find(&mut self, reference: &str, referrer: &Path) -> Result<FoundFile> {
        let reference = Reference::parse(reference);
        if let Some(path) = self.as_written(&reference, referrer) {
            return Ok(self.record(path, false));
        }
        let names = reference.file_names();
        if let Some(path) = first_in(&self.texture_dirs, &names, &mut self.disk) {
            return Ok(self.record(path, false));
        }
        if let Some(path) = self.in_texture_folders(&names) {
            return Ok(self.record(path, true));
        }
        Err(self.explain_absence(&reference, referrer))
    }

    /// An image with the stem of `reference` and another extension.
    pub fn find_other_format(&mut self, reference: &str, referrer: &Path) -> Option<FoundFile> {
        let reference = Reference::parse(reference);
        let names = other_image_names(&reference.file_names());

        let mut folders = Vec::new();
        for place in self.written_places(&reference, referrer) {
            folders.extend(place.parent().map(Path::to_owned));
        }
        let path = first_in(&folders, &names, self.model_files())
            .or_else(|| first_in(&self.texture_dirs, &names, &mut self.disk))
            .or_else(|| self.in_texture_folders(&names))?;
        Some(self.record(path, true))
    }

    /// Whether the asset root lets a path be read.
    pub fn allows(&self, path: &Path) -> bool {
        self.disk.allows(path)
    }

    fn model_files(&mut self) -> &mut dyn FileSystem {
        match &mut self.archive {
            Some(archive) => archive,
            None => &mut self.disk,
        }
    }

    fn folder_of(&self, file: &Path) -> PathBuf {
        match self.archive {
            Some(_) => file.parent().unwrap_or(file).to_owned(),
            None => self.disk.folder_of(file),
        }
    }

    fn as_written(&mut self, reference: &Reference, referrer: &Path) -> Option<PathBuf> {
        let places = self.written_places(reference, referrer);
        places.iter().find_map(|place| self.model_files().locate(place))
    }

    /// The whole path from the file that names it, and then its tails from there and from the model.
    fn written_places(&self, reference: &Reference, referrer: &Path) -> Vec<PathBuf> {
        let mut folders = vec![self.folder_of(referrer), self.folder_of(&self.model)];
        folders.dedup();

        let mut places = Vec::new();
        for spelling in &reference.spellings {
            if !reference.is_remote && !spelling.starts_with("//") {
                places.push(folders[0].join(spelling));
            }
        }
        for folder in &folders {
            for tail in reference.tails() {
                places.push(folder.join(tail));
            }
        }
        places
    }

    fn in_texture_folders(&mut self, names: &[String]) -> Option<PathBuf> {
        let folders = match self.texture_folders.take() {
            Some(folders) => folders,
            None => self.list_texture_folders(),
        };
        let found = first_in(&folders, names, self.model_files());
        self.texture_folders = Some(folders);
        found
    }

    fn list_texture_folders(&mut self) -> Vec<PathBuf> {
        let folder = self.folder_of(&self.model);
        let stem = folded_name(self.model.file_stem().unwrap_or_default());
        let mut folders = texture_folders::around(&folder, &stem, self.model_files());
        // All that an archive holds came with the model.
        if let Some(archive) = &mut self.archive {
            folders.extend(texture_folders::with_subfolders(vec![archive.path().to_owned()], archive));
        }
        folders
    }

    fn record(&mut self, path: PathBuf, is_guess: bool) -> FoundFile {
        if !self.archive.as_ref().is_some_and(|archive| archive.holds(&path)) {
            self.sources.push(sources::absolute(&path));
        }
        FoundFile { path, is_guess }
    }

    fn explain_absence(&mut self, reference: &Reference, referrer: &Path) -> Error {
        if reference.is_remote {
            return Error::input("it is a network address, and those are never fetched; put the file beside the model");
        }
        if self.archive.is_some() {
            return Error::input("it did not come with the model; pack the two together in a ZIP archive");
        }
        let stated = self.disk.confined(&self.folder_of(referrer).join(&reference.spellings[0]));
        if !self.disk.allows(&stated) {
            return Error::input("it is outside the asset root; put it beside the model");
        }
        let exists = stated.exists();
        self.sources.push(sources::absolute(&stated));
        Error::input(if exists { "it is not a regular file" } else { "it was not found; put it beside the model" })
    }
}

/// The first file with one of these folded names, in the first folder that has any.
fn first_in(folders: &[PathBuf], names: &[String], files: &mut dyn FileSystem) -> Option<PathBuf> {
    for folder in folders {
        let listing = files.list(folder);
        for name in names {
            if let Some(name) = listing.files.get(name)
                && let Some(path) = files.locate(&folder.join(name))
            {
                return Some(path);
            }
        }
    }
    None
}

/// For `wood.psd`: `wood.png` and the like. Model sites convert it to `wood.psd.png`, and make spaces underscores.
fn other_image_names(names: &[String]) -> Vec<String> {
    let with_spaces = names.iter().filter(|name| name.contains(' '));
    let underscored: Vec<String> = with_spaces.map(|name| name.replace(' ', "_")).collect();

    let mut others = underscored.clone();
    for name in names.iter().chain(&underscored) {
        if let Some((stem, _)) = name.rsplit_once('.') {
            others.extend(IMAGE_EXTENSIONS.map(|extension| format!("{stem}.{extension}")));
        }
        others.extend(IMAGE_EXTENSIONS.map(|extension| format!("{name}.{extension}")));
    }
    others.retain(|other| !names.contains(other));
    others
}
