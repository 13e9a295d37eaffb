//! Scene files: reading them, and the models and images that they name.

mod assemble;
mod entry;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::clips::ClipFiles;
use super::model_request::TextureSwap;
use super::{Origin, Scene};
use crate::asset::{TextureImage, shapes};
use crate::options::Options;
use crate::paths::{builtin_name, file_name, has_extension};
use crate::sources::resolved;
use crate::{Error, LoadOptions, Result, import, names, text};
use entry::Entry;

const LARGEST_FILE: u64 = 16 << 20;
const DEEPEST_NESTING: usize = 16;
/// These two count every copy, as a few small files that each hold the next ten times would fill any memory.
const MOST_MODELS: usize = 100_000;
const MOST_NODES: usize = 5_000_000;
/// A few letters ask for a built-in mesh of any size.
const MOST_BUILTIN_BYTES: u64 = 512 << 20;

/// No model format has this extension, so such a file is read as a scene.
pub(crate) fn is_toml(path: &Path) -> bool {
    has_extension(path, &["toml"])
}

/// Tells a scene file from other TOML, such as a style: by its name, or else by a `[[model]]` in it.
pub(crate) fn is_scene_file(path: &Path) -> bool {
    if !is_toml(path) {
        return false;
    }
    if names::matches("*.scene.toml", &path.to_string_lossy()) {
        return true;
    }
    let Ok(bytes) = read(path) else { return false };
    text::decode(&bytes).lines().any(|line| line.replace([' ', '\t'], "").starts_with("[[model]]"))
}

pub(super) fn load(path: &Path, options: &LoadOptions) -> Result<Scene> {
    // Messages quote the files, which may hold anything.
    Loader::default().scene_file(path, options).map_err(|error| error.reworded(names::printable))
}

/// The text of a valid scene file, in whichever encoding it was saved.
pub(crate) fn read_scene_text(path: &Path) -> Result<String> {
    let bytes = read(path)?;
    entry::parse(&bytes).map_err(|error| error.in_file(path))?;
    Ok(text::decode(&bytes).into_owned())
}

/// The files that loading a model or a scene file reads, as far as they can be told. It is faster than loading.
pub(crate) fn list_sources(path: &Path, options: &LoadOptions) -> Vec<PathBuf> {
    let mut sources = Vec::new();
    let mut seen = HashSet::new();
    let mut waiting = vec![(path.to_owned(), options.clone())];
    while let Some((path, options)) = &waiting.pop() {
        // With other texture folders, the same model may read other files.
        let texture_dirs: BTreeSet<PathBuf> = options.texture_dirs.iter().map(|folder| resolved(folder)).collect();
        if !seen.insert((resolved(path), texture_dirs)) {
            continue;
        }
        if !is_toml(path) {
            sources.extend(import::list_sources(path, options));
            continue;
        }

        sources.push(import::source_of(path));
        let folder = path.parent().unwrap_or(Path::new(""));
        for mut entry in read(path).and_then(|bytes| entry::parse(&bytes)).unwrap_or_default() {
            add_animation_file(&mut entry, folder, options);
            if let Ok(file) = path_in(folder, &entry.file, options)
                && let Ok(own_options) = load_options(&entry, folder, options)
            {
                waiting.push((file, own_options));
            }
            for texture in &entry.request.textures {
                sources.extend(path_in(folder, &texture.image, options).map(|image| import::source_of(&image)));
            }
            for clips in entry.request.clips.iter().flat_map(|written| path_in(folder, written, options)) {
                let files = import::clip_paths_in(&clips, options).unwrap_or_default().unwrap_or(vec![clips]);
                waiting.extend(files.into_iter().map(|file| (file, options.clone())));
            }
        }
    }
    sources
}

fn read(path: &Path) -> Result<Vec<u8>> {
    if path.metadata().is_ok_and(|metadata| metadata.len() > LARGEST_FILE) {
        let cause = format!("it is larger than a scene file's limit of {} MiB", LARGEST_FILE >> 20);
        return Err(Error::input(cause).in_file(path));
    }
    text::read_file(path)
}

/// The part of an entry that is worked out once. Entries that agree in it share their geometry and their materials.
#[derive(Clone, PartialEq, Eq, Hash)]
struct SharedPart<'a> {
    file: &'a str,
    load_flags: Vec<String>,
    textures: &'a [TextureSwap],
    skeleton: &'a [(String, String)],
    clips: &'a [PathBuf],
}

impl<'a> SharedPart<'a> {
    fn of(entry: &'a Entry) -> Self {
        let Entry { file, skeleton, request, .. } = entry;
        Self {
            file,
            load_flags: request.loading.arguments(),
            textures: &request.textures,
            skeleton,
            clips: &request.clips,
        }
    }
}

/// Reads each file once, however often it is named.
#[derive(Default)]
struct Loader {
    /// The scene files that are being read, outermost first, with their links resolved.
    open_files: Vec<PathBuf>,
    /// The models that were read, by their paths and by their load options as flags.
    models: HashMap<(PathBuf, Vec<String>), Scene>,
    images: HashMap<PathBuf, Arc<TextureImage>>,
    clips: HashMap<PathBuf, ClipFiles>,
    /// The built-in models so far, by the options that each is made anew for, and the bytes that they take in all.
    builtins: HashSet<(String, Vec<String>)>,
    builtin_bytes: u64,
}

impl Loader {
    fn scene_file(&mut self, path: &Path, options: &LoadOptions) -> Result<Scene> {
        if options.scene.is_some() {
            return Err(Error::usage("only glTF files have scenes to choose from").about(path.display()));
        }
        let bytes = read(path)?;

        let real_path = resolved(path);
        if self.open_files.contains(&real_path) {
            return Err(Error::input("a scene file cannot hold itself").in_file(path));
        }
        if self.open_files.len() == DEEPEST_NESTING {
            let cause = format!("scene files are nested deeper than the limit of {DEEPEST_NESTING}");
            return Err(Error::input(cause).in_file(path));
        }

        self.open_files.push(real_path);
        let scene = entry::parse(&bytes).and_then(|mut entries| self.build(path, &mut entries, options));
        self.open_files.pop();
        scene.map_err(|error| error.in_file(path))
    }

    fn build(&mut self, path: &Path, entries: &mut [Entry], options: &LoadOptions) -> Result<Scene> {
        let folder = path.parent().unwrap_or(Path::new(""));
        let mut origin = Origin {
            name: file_name(path),
            format: "scene",
            warnings: Vec::new(),
            notes: Vec::new(),
            sources: vec![import::source_of(path)],
            parts: Vec::new(),
        };

        for entry in &mut *entries {
            add_animation_file(entry, folder, options);
            self.count_builtin(entry, folder, options).map_err(|error| error.about(entry.label()))?;
        }

        let mut prepared: HashMap<SharedPart, Scene> = HashMap::new();
        let mut size = Size::default();
        let mut models = Vec::new();
        for entry in &*entries {
            let about_entry = |error: Error| error.about(entry.label());
            let shared = SharedPart::of(entry);
            if !prepared.contains_key(&shared) {
                let model = self.prepared_model(entry, folder, options).map_err(about_entry)?;
                origin.include(&model.origin);
                prepared.insert(shared.clone(), model);
            }
            size.add(&prepared[&shared])?;

            let mut model = prepared[&shared].clone();
            entry.arrange(&mut model).map_err(about_entry)?;
            models.push(model);
        }

        let mut seen = HashSet::new();
        origin.sources.retain(|source| seen.insert(source.clone()));
        let (instances, parts) = assemble::assemble(entries, models)?;
        Ok(Scene::of_instances(instances, Origin { parts, ..origin }))
    }

    /// Counts a built-in model's size before any is built, so that too many are refused at once.
    fn count_builtin(&mut self, entry: &Entry, folder: &Path, options: &LoadOptions) -> Result<()> {
        let Some(shape) = builtin_name(&entry.file) else { return Ok(()) };
        if self.builtins.insert((shape.to_owned(), load_options(entry, folder, options)?.arguments())) {
            self.builtin_bytes += shapes::size_in_bytes(shape)?;
        }
        if self.builtin_bytes > MOST_BUILTIN_BYTES {
            let cause = format!("built-in models take more than the limit of {} MiB", MOST_BUILTIN_BYTES >> 20);
            return Err(Error::input(format!("{cause}; give them fewer segments")));
        }
        Ok(())
    }

    /// The model with what [`SharedPart`] holds applied.
    fn prepared_model(&mut self, entry: &Entry, folder: &Path, options: &LoadOptions) -> Result<Scene> {
        let mut model = self.model(entry, folder, options)?;
        for texture in &entry.request.textures {
            let path = path_in(folder, &texture.image, options)?;
            let image = self.image(&path, options)?;
            model.set_shared_texture(&texture.materials, &image, options.strict)?;
            Arc::make_mut(&mut model.origin).sources.push(import::source_of(&path));
        }
        for (bone, node) in &entry.skeleton {
            let node = if node.is_empty() { None } else { Some(node.as_str()) };
            model.set_bone(bone, node).map_err(|error| error.about("skeleton"))?;
        }
        for written in &entry.request.clips {
            let path = path_in(folder, written, options)?;
            if !self.clips.contains_key(&path) {
                self.clips.insert(path.clone(), ClipFiles::load(&path, options)?);
            }
            model.add_clip_files(&self.clips[&path])?;
        }
        Ok(model)
    }

    fn model(&mut self, entry: &Entry, folder: &Path, options: &LoadOptions) -> Result<Scene> {
        let is_builtin = builtin_name(&entry.file).is_some();
        let path = if is_builtin { PathBuf::from(&entry.file) } else { path_in(folder, &entry.file, options)? };
        let options = load_options(entry, folder, options)?;

        let key = (resolved(&path), options.arguments());
        if let Some(model) = self.models.get(&key) {
            return Ok(model.clone());
        }

        let model =
            if is_toml(&path) { self.scene_file(&path, &options)? } else { Scene::new(import::load(&path, &options)?) };
        self.models.insert(key, model.clone());
        Ok(model)
    }

    fn image(&mut self, path: &Path, options: &LoadOptions) -> Result<Arc<TextureImage>> {
        let key = resolved(path);
        if let Some(image) = self.images.get(&key) {
            return Ok(image.clone());
        }
        let image: Arc<TextureImage> = import::load_image(path, options)?.into();
        self.images.insert(key, image.clone());
        Ok(image)
    }
}

/// The options that an entry's model is read with: its own, over those of the scene file as a whole.
fn load_options(entry: &Entry, folder: &Path, outer: &LoadOptions) -> Result<LoadOptions> {
    let mut own = entry.request.loading.clone();
    for path in own.paths_mut() {
        *path = path_in(folder, &*path, outer)?;
    }
    let mut options = outer.clone();
    options.merge(&own)?;
    Ok(options)
}

/// Adds the clips of a file that is named in place of a clip. Its path then stands for them.
fn add_animation_file(entry: &mut Entry, folder: &Path, options: &LoadOptions) {
    if let Some(written) = &entry.animation
        && import::is_clip_path(written.as_ref())
        && let Ok(path) = path_in(folder, written, options)
        && import::is_clip_file(&path)
    {
        if !entry.request.clips.contains(&written.into()) {
            entry.request.clips.push(written.into());
        }
        entry.animation = Some(path.to_string_lossy().into_owned());
    }
}

/// A path as a scene file in `folder` writes it, with either kind of slash.
fn path_in(folder: &Path, written: impl AsRef<Path>, options: &LoadOptions) -> Result<PathBuf> {
    let written = written.as_ref().to_string_lossy().replace('\\', "/");
    // Windows would fetch `//host/share` over the network.
    if written.contains("://") || written.starts_with("//") {
        let cause = "it is a network address, and those are never fetched; put the file beside the scene file";
        return Err(Error::input(cause).about(written));
    }

    let mut path = folder.join(written);
    if path == Path::new("-") {
        // A file of that name, not standard input.
        path = Path::new(".").join(path);
    }
    // The first check keeps the search for another spelling inside the root, and the second what it finds.
    import::check_inside_root(&path, options)?;
    let path = text::as_stored(&path);
    import::check_inside_root(&path, options)?;
    Ok(path)
}

/// How much a scene file holds so far.
#[derive(Default)]
struct Size {
    models: usize,
    nodes: usize,
}

impl Size {
    fn add(&mut self, scene: &Scene) -> Result<()> {
        self.models += scene.instances.len();
        if self.models > MOST_MODELS {
            return Err(Error::input(format!("it holds more than the limit of {MOST_MODELS} models")));
        }
        self.nodes += scene.instances.iter().map(|instance| instance.asset.nodes.len()).sum::<usize>();
        if self.nodes > MOST_NODES {
            return Err(Error::input(format!("its models hold more than the limit of {MOST_NODES} nodes")));
        }
        Ok(())
    }
}
