//! What a scene file says: one entry for each `[[model]]`.

use toml::{Table, Value};

use super::value;
use crate::scene::instance::{LookAt, model_name};
use crate::scene::{Placement, Scene};
use crate::toml_file::TomlFormat;
use crate::{Axis, Error, Result, names};

const FORMAT: TomlFormat = TomlFormat { name: "scene", contents: "models", version: 1 };

const KEYS: &[&str] = &[
    "file",
    "name",
    "position",
    "rotation",
    "scale",
    "attach",
    "clips",
    "skeleton",
    "animation",
    "hide",
    "only",
    "show",
    "textures",
    "morphs",
    "expressions",
    "relaxed",
    "springs",
    "look_at",
    "up",
    "scene",
    "variant",
];

#[derive(Default)]
pub(super) struct Entry {
    /// Its place in the file, from 1.
    number: usize,
    pub source: Source,
    name: Option<String>,
    pub placement: Placement,
    /// `NODE` or `MODEL/NODE`.
    pub attach: Option<String>,
    pub animation: Option<String>,
    hide: Vec<String>,
    only: Vec<String>,
    show: Vec<String>,
    morphs: Vec<(String, f64)>,
    expressions: Vec<(String, f64)>,
    relaxed: bool,
    springs: Option<bool>,
    look_at: Option<LookAt>,
}

/// What is read for an entry. Entries that agree in it share their geometry and their materials.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Source {
    /// As written.
    pub file: String,
    pub up: Option<Axis>,
    pub scene: Option<String>,
    pub variant: Option<String>,
    /// Patterns of materials, and images as written.
    pub textures: Vec<(String, String)>,
    /// Humanoid bones, and the names of their nodes. An empty name is no node.
    pub skeleton: Vec<(String, String)>,
    /// Files and folders, as written.
    pub clips: Vec<String>,
}

/// There is at least one entry.
pub(super) fn parse(bytes: &[u8]) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for (index, table) in tables(bytes)?.iter().enumerate() {
        let mut entry = Entry { number: index + 1, ..Entry::default() };
        entry.read(table).map_err(|error| error.about(entry.label()))?;
        entries.push(entry);
    }
    Ok(entries)
}

pub(super) fn tables(bytes: &[u8]) -> Result<Vec<Table>> {
    let mut table = FORMAT.parse(bytes)?;
    let models = table.remove("model");
    if let Some(key) = table.keys().next() {
        return Err(stray_key(key, models.is_some()));
    }

    let models = match models {
        Some(Value::Array(models)) => models,
        Some(only) => vec![only],
        None => Vec::new(),
    };
    if models.is_empty() {
        return Err(Error::input("it holds no models; add a [[model]] with its `file`"));
    }

    let mut tables = Vec::new();
    for model in models {
        let Value::Table(table) = model else {
            return Err(Error::input("each model is a table; write [[model]], and `file = \"...\"` under it"));
        };
        tables.push(table);
    }
    Ok(tables)
}

/// The error for a key outside every `[[model]]`.
fn stray_key(key: &str, has_models: bool) -> Error {
    if KEYS.contains(&key) {
        return Error::input(format!("`{key}` belongs to a model; write [[model]] on the line above it"));
    }
    if !has_models && !key.to_lowercase().starts_with("model") {
        let error = Error::input("it holds no [[model]], so it is not a scene file");
        return error.with_flag_advice("a style file goes after --style");
    }
    names::unknown("key", key, ["model", "version"])
}

impl Entry {
    fn read(&mut self, table: &Table) -> Result<()> {
        for (key, value) in table {
            if !KEYS.contains(&key.as_str()) {
                return Err(names::unknown("key", key, KEYS.iter().copied()));
            }
            self.set(key, value).map_err(|error| error.about(key))?;
        }
        if self.source.file.is_empty() {
            return Err(Error::input("it names no file; add `file = \"...\"`"));
        }
        Ok(())
    }

    fn set(&mut self, key: &str, value: &Value) -> Result<()> {
        match key {
            "file" => self.source.file = value::text(value)?,
            "name" => self.name = Some(checked_name(value::text(value)?)?),
            "position" => self.placement.position = value::vector(value)?,
            "rotation" => self.placement.rotation = value::vector(value)?,
            "scale" => self.placement.scale = value::scale(value)?,
            "attach" => self.attach = Some(value::text(value)?),
            "clips" => self.source.clips = value::texts(value)?,
            "skeleton" => self.source.skeleton = value::pairs(value, value::text)?,
            "animation" => self.animation = Some(value::text(value)?),
            "hide" => self.hide = value::texts(value)?,
            "show" => self.show = value::texts(value)?,
            "only" => self.only = value::texts(value)?,
            "textures" if value.is_str() => self.source.textures = vec![("*".to_owned(), value::text(value)?)],
            "textures" => self.source.textures = value::pairs(value, value::text)?,
            "morphs" => self.morphs = value::pairs(value, value::number)?,
            "expressions" => self.expressions = value::pairs(value, value::number)?,
            "relaxed" => self.relaxed = value::switch(value)?,
            "springs" => self.springs = Some(value::switch(value)?),
            "look_at" if value.as_str() == Some("camera") => self.look_at = Some(LookAt::Camera),
            "look_at" => self.look_at = Some(LookAt::Point(value::vector(value)?.into())),
            "up" => self.source.up = Some(value::text(value)?.parse()?),
            "scene" => self.source.scene = Some(value::text(value)?),
            "variant" => self.source.variant = Some(value::text(value)?),
            _ => unreachable!("`{key}` is listed but not read"),
        }
        Ok(())
    }

    pub fn name(&self) -> &str {
        match &self.name {
            Some(name) => name,
            None => model_name(self.source.file.rsplit(['/', '\\']).next().unwrap_or_default()),
        }
    }

    /// What an error calls it.
    pub fn label(&self) -> String {
        match self.name() {
            "" => format!("model {}", self.number),
            name => format!("model {} ({name})", self.number),
        }
    }

    /// Applies all but the source, the placement and the attachment.
    pub fn arrange(&self, scene: &mut Scene) -> Result<()> {
        if !self.only.is_empty() {
            let patterns: Vec<&str> = self.only.iter().map(String::as_str).collect();
            scene.show_only(&patterns)?;
        }
        for pattern in &self.show {
            scene.show(pattern)?;
        }
        for pattern in &self.hide {
            scene.hide(pattern)?;
        }
        for (name, weight) in &self.morphs {
            scene.set_morph(name, *weight as f32)?;
        }
        for (name, weight) in &self.expressions {
            scene.set_expression(name, *weight as f32)?;
        }
        if self.relaxed {
            scene.relax()?;
        }
        if let Some(are_on) = self.springs {
            scene.set_springs(are_on);
        }
        if let Some(target) = self.look_at {
            scene.look_at(target)?;
        }
        if let Some(name) = &self.animation {
            scene.set_animation(name)?;
        }
        scene.settle_clips();
        scene.set_name(self.name());
        Ok(())
    }
}

fn checked_name(name: String) -> Result<String> {
    // Each model of a nested scene file holds a copy of it.
    const LONGEST: usize = 100;

    if name.is_empty() || name.chars().count() > LONGEST || name.contains('/') {
        return Err(Error::input(format!("write from 1 to {LONGEST} letters, without a /")));
    }
    Ok(name)
}
