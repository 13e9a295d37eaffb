//! A model and what was asked of it, written as the scene file that gives the same.

use std::ops::Range;
use std::path::Path;

use toml::{Table, Value};

use super::model::{ModelRequest, is_builtin};
use crate::scene::instance::LookAt;
use crate::scene::{NodeTree, model_tables};
use crate::sources::{absolute, is_same_file};
use crate::{Error, Image, Result, Scene};

pub(crate) struct SavedScene<'a> {
    /// What `scene` was loaded from, with `request`.
    pub model: &'a Path,
    pub request: &'a ModelRequest,
    pub scene: &'a Scene,
    pub animation: Option<&'a str>,
}

/// One `[[model]]`.
struct Entry {
    table: Table,
    instances: Range<usize>,
    scene: Scene,
    is_attachment: bool,
}

impl SavedScene<'_> {
    /// For a file at `path`. If that is the scene file that is open, its own models are changed in place.
    pub fn to_toml(&self, path: &Path) -> Result<String> {
        let folder = absolute(path.parent().unwrap_or(Path::new("")));
        let mut entries = self.main_entries(path, &folder)?;
        self.add_attachments(&mut entries, &folder);

        for entry in &mut entries {
            entry.set_visibility();
        }
        self.add_files(&mut entries, &folder);
        self.add_pose(&mut entries);

        let mut text = "version = 1\n".to_owned();
        for entry in entries {
            text += "\n[[model]]\n";
            for (key, value) in entry.table {
                text += &format!("{key} = {value}\n");
            }
        }
        Ok(text)
    }

    fn entry(&self, table: Table, instances: Range<usize>, is_attachment: bool) -> Entry {
        Entry { table, scene: self.scene.part(instances.clone()), instances, is_attachment }
    }

    /// The scene's parts: the model's own, and the attachments.
    fn parts(&self) -> (&[Range<usize>], &[Range<usize>]) {
        let parts = &self.scene.origin.parts;
        parts.split_at(parts.len() - self.request.attachments.len())
    }

    fn main_entries(&self, path: &Path, folder: &Path) -> Result<Vec<Entry>> {
        let (parts, _) = self.parts();
        if is_same_file(path, self.model) {
            let tables = model_tables(path)?;
            if tables.len() != parts.len() {
                return Err(Error::usage("it has changed since it was read; reload it first").about(path.display()));
            }
            return Ok(tables
                .into_iter()
                .zip(parts)
                .map(|(table, part)| self.entry(table, part.clone(), false))
                .collect());
        }
        if self.scene.sources().iter().any(|source| is_same_file(path, source)) {
            return Err(Error::usage("the scene is made from this file; choose another name").about(path.display()));
        }

        let loading = &self.request.loading;
        let mut table = Table::from_iter([("file".to_owned(), written(self.model, folder))]);
        let up = loading.up.map(|axis| axis.to_string());
        for (key, value) in [("up", &up), ("scene", &loading.scene), ("variant", &loading.variant)] {
            table.extend(value.iter().map(|value| (key.to_owned(), value.as_str().into())));
        }
        let count = parts.iter().map(Range::len).sum();
        Ok(vec![self.entry(table, 0..count, false)])
    }

    fn add_attachments(&self, entries: &mut Vec<Entry>, folder: &Path) {
        let (_, parts) = self.parts();
        for ((_, path), part) in self.request.attachments.iter().zip(parts) {
            let mut table = Table::from_iter([("file".to_owned(), written(path, folder))]);
            if let Some(parent) = self.scene.instances[part.start].parent
                && let Some(host) = entries.iter().position(|entry| entry.instances.contains(&parent.instance))
            {
                let mut target = self.scene.instances[parent.instance].asset.nodes[parent.node].name.clone();
                if target.is_empty() {
                    target = parent.node.to_string();
                }
                if host > 0 {
                    // Its file's stem may be another model's too.
                    let name = entries[host].table.entry("name").or_insert(format!("model {}", host + 1).into());
                    target = format!("{}/{target}", name.as_str().unwrap_or_default());
                }
                table.insert("attach".to_owned(), target.into());
            }
            entries.push(self.entry(table, part.clone(), true));
        }
    }

    fn add_files(&self, entries: &mut [Entry], folder: &Path) {
        for clips in &self.request.clips {
            for entry in entries.iter_mut().filter(|entry| !entry.is_attachment) {
                let has_any = clips.is_dir() || !entry.scene.clips_known_as(&clips.to_string_lossy()).is_empty();
                if has_any {
                    entry.push("clips", written(clips, folder));
                }
            }
        }
        for (pattern, image) in &self.request.textures {
            let trial = |scene: &mut Scene| scene.set_texture(pattern, Image::filled(1, 1, [0; 4]));
            for entry in reached(entries, trial) {
                entry.insert("textures", pattern, written(image, folder));
            }
        }
    }

    fn add_pose(&self, entries: &mut [Entry]) {
        let request = self.request;
        for (name, weight) in &request.morphs {
            for entry in reached(entries, |scene| scene.set_morph(name, *weight)) {
                entry.insert("morphs", name, shortest(*weight));
            }
        }
        for (name, weight) in &request.expressions {
            for entry in reached(entries, |scene| scene.set_expression(name, *weight)) {
                entry.insert("expressions", name, shortest(*weight));
            }
        }

        let mut set = |key: &str, value: Value, trial: &dyn Fn(&mut Scene) -> Result<()>| {
            for entry in reached(entries, trial) {
                entry.table.insert(key.to_owned(), value.clone());
            }
        };
        if request.relaxed {
            set("relaxed", true.into(), &Scene::relax);
        }
        if request.no_springs {
            set("springs", false.into(), &|_| Ok(()));
        }
        if let Some(target) = request.look_at {
            let value = match target {
                LookAt::Camera => "camera".into(),
                LookAt::Point(point) => point.to_array().to_vec().into(),
            };
            set("look_at", value, &|scene| scene.look_at(target));
        }
        if let Some(name) = self.animation {
            set("animation", name.into(), &|scene| scene.set_animation(name));
        }
    }
}

impl Entry {
    fn set_visibility(&mut self) {
        self.table.remove("only");
        for (key, patterns) in ["show", "hide"].into_iter().zip(NodeTree::of(&self.scene).patterns(&self.scene)) {
            self.table.remove(key);
            if !patterns.is_empty() {
                self.table.insert(key.to_owned(), patterns.into());
            }
        }
    }

    /// A list of one may have been written bare.
    fn push(&mut self, key: &str, item: Value) {
        let mut items = match self.table.remove(key) {
            Some(Value::Array(items)) => items,
            other => other.into_iter().collect(),
        };
        items.push(item);
        self.table.insert(key.to_owned(), items.into());
    }

    /// A bare value stands for all.
    fn insert(&mut self, key: &str, name: &str, value: Value) {
        let mut pairs = match self.table.remove(key) {
            Some(Value::Table(pairs)) => pairs,
            other => other.into_iter().map(|bare| ("*".to_owned(), bare)).collect(),
        };
        pairs.insert(name.to_owned(), value);
        self.table.insert(key.to_owned(), pairs.into());
    }
}

/// The entries on which a change works. As with the flags, it reaches attachments only if it finds nothing else.
fn reached(entries: &mut [Entry], change: impl Fn(&mut Scene) -> Result<()>) -> Vec<&mut Entry> {
    let mut reached: Vec<&mut Entry> =
        entries.iter_mut().filter(|entry| change(&mut entry.scene.clone()).is_ok()).collect();
    if reached.iter().any(|entry| !entry.is_attachment) {
        reached.retain(|entry| !entry.is_attachment);
    }
    reached
}

/// As a double, 0.1 would be written with seventeen digits.
fn shortest(weight: f32) -> Value {
    weight.to_string().parse().unwrap_or(f64::from(weight)).into()
}

/// Relative if it lies in or below `folder`, so that the two can be moved together.
fn written(path: &Path, folder: &Path) -> Value {
    let whole = if is_builtin(path) { path.to_owned() } else { absolute(path) };
    let text = whole.strip_prefix(folder).unwrap_or(&whole).to_string_lossy();
    text.replace(std::path::MAIN_SEPARATOR, "/").into()
}
