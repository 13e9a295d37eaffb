//! How a model is read and arranged.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::scene::instance::LookAt;
use crate::{ErrorKind, LoadOptions, Placement, Result, Scene, import, scene};

#[derive(Clone, Debug, Default)]
pub(crate) struct ModelRequest {
    pub loading: LoadOptions,
    /// Nodes, and the models that follow them.
    pub attachments: Vec<(String, PathBuf)>,
    /// Patterns of materials, and their images.
    pub textures: Vec<(String, PathBuf)>,
    /// Files and folders.
    pub clips: Vec<PathBuf>,
    /// Patterns of nodes.
    pub hide: Vec<String>,
    pub only: Vec<String>,
    pub show: Vec<String>,
    /// Names and weights.
    pub morphs: Vec<(String, f32)>,
    pub expressions: Vec<(String, f32)>,
    pub relaxed: bool,
    pub no_springs: bool,
    pub look_at: Option<LookAt>,
}

/// One part of a request that names something in a model.
enum Change<'a> {
    ShowOnly(Vec<&'a str>),
    Show(&'a str),
    Hide(&'a str),
    Texture(&'a str, &'a Path),
    Morph(&'a str, f32),
    Expression(&'a str, f32),
    Relax,
    LookAt(LookAt),
}

impl ModelRequest {
    /// It prints nothing: the warnings are in the scene.
    pub fn load(&self, path: &Path) -> Result<Scene> {
        let mut scene = Scene::load_with(path, &self.loading)?;
        for clips in &self.clips {
            scene.add_clips_with(clips, &self.loading)?;
        }
        self.arrange(&mut scene).map_err(|error| error.about(path.display()))?;
        if self.no_springs {
            scene.set_springs(false);
        }
        Ok(scene)
    }

    /// The files that loading each of these models reads, as far as they can be told without loading them.
    pub fn list_sources(&self, models: &[&Path]) -> Vec<PathBuf> {
        let mut sources: Vec<PathBuf> = self.textures.iter().map(|(_, image)| import::source_of(image)).collect();
        let attachments = self.attachments.iter().map(|(_, path)| path.as_path());
        for path in models.iter().copied().chain(attachments) {
            sources.extend(scene::list_sources(path, &self.loading));
        }
        sources
    }

    /// Also adds the clips of each file that is named in place of a clip. Its path then stands for its clips.
    pub fn with_animation_files<'a>(mut self, animations: impl IntoIterator<Item = &'a String>) -> Self {
        for path in animations.into_iter().map(PathBuf::from) {
            if import::is_clip_file(&path) && !self.clips.contains(&path) {
                self.clips.push(path);
            }
        }
        self
    }

    /// Without all that describes one model, such as the names of its parts.
    pub fn for_another_model(&self) -> Self {
        let loading = LoadOptions { up: None, scene: None, variant: None, ..self.loading.clone() };
        Self { loading, no_springs: self.no_springs, ..Self::default() }
    }

    /// The same request, to be made from any folder.
    pub fn with_absolute_paths(&self) -> Self {
        let mut request = self.clone();
        let files =
            request.attachments.iter_mut().chain(&mut request.textures).map(|(_, path)| path).chain(&mut request.clips);
        let folders = request.loading.asset_root.iter_mut().chain(&mut request.loading.texture_dirs);
        // A built-in model is no file.
        for path in files.chain(folders).filter(|path| !is_builtin(path)) {
            if let Ok(absolute) = std::path::absolute(&path) {
                *path = absolute;
            }
        }
        request
    }

    /// A change reaches the attachments only if the model itself has nothing of that name. So a pattern that hides a
    /// character's own swords spares the one that takes their place.
    fn arrange(&self, scene: &mut Scene) -> Result<()> {
        let mut for_attachments = Vec::new();
        for change in self.changes() {
            match self.apply(&change, scene) {
                Err(error) if error.kind() == ErrorKind::Usage && !self.attachments.is_empty() => {
                    for_attachments.push(change);
                }
                outcome => outcome?,
            }
        }

        self.attach(scene)?;
        for change in &for_attachments {
            self.apply(change, scene)?;
        }
        Ok(())
    }

    fn changes(&self) -> Vec<Change<'_>> {
        let mut changes = Vec::new();
        if !self.only.is_empty() {
            changes.push(Change::ShowOnly(self.only.iter().map(String::as_str).collect()));
        }
        changes.extend(self.show.iter().map(|pattern| Change::Show(pattern)));
        changes.extend(self.hide.iter().map(|pattern| Change::Hide(pattern)));
        changes.extend(self.textures.iter().map(|(pattern, image)| Change::Texture(pattern, image)));
        changes.extend(self.morphs.iter().map(|(name, weight)| Change::Morph(name, *weight)));
        changes.extend(self.expressions.iter().map(|(name, weight)| Change::Expression(name, *weight)));
        if self.relaxed {
            changes.push(Change::Relax);
        }
        changes.extend(self.look_at.map(Change::LookAt));
        changes
    }

    fn apply(&self, change: &Change, scene: &mut Scene) -> Result<()> {
        match *change {
            Change::ShowOnly(ref patterns) => scene.show_only(patterns),
            Change::Show(pattern) => scene.show(pattern),
            Change::Hide(pattern) => scene.hide(pattern),
            Change::Texture(pattern, image) => scene.set_texture_file(pattern, image, &self.loading),
            Change::Morph(name, weight) => scene.set_morph(name, weight),
            Change::Expression(name, weight) => scene.set_expression(name, weight),
            Change::Relax => scene.relax(),
            Change::LookAt(target) => scene.look_at(target),
        }
    }

    fn attach(&self, scene: &mut Scene) -> Result<()> {
        let options = self.for_another_model().loading;
        let mut loaded = HashMap::new();
        for (node, path) in &self.attachments {
            if !loaded.contains_key(path) {
                if !is_builtin(path) {
                    import::check_inside_root(path, &options)?;
                }
                loaded.insert(path, Scene::load_with(path, &options)?);
            }
            scene.attach(node, &loaded[path], &Placement::default())?;
        }
        Ok(())
    }
}

pub(super) fn is_builtin(path: &Path) -> bool {
    path.to_string_lossy().starts_with("builtin:")
}
