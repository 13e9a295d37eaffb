//! What a scene file says: one entry for each `[[model]]`.

use toml::{Table, Value};

use crate::options::{Options, from_toml};
use crate::paths::model_name;
use crate::scene::model_request::ModelRequest;
use crate::scene::{Placement, Scene};
use crate::toml_file::TomlFormat;
use crate::{Error, Result, names};

const FORMAT: TomlFormat = TomlFormat { name: "scene", contents: "models", version: 1 };

/// The keys that only a scene file has. The rest are those of [`ModelRequest`].
const OWN_KEYS: [&str; 8] = ["file", "name", "position", "rotation", "scale", "attach", "skeleton", "animation"];

#[derive(Default)]
pub(super) struct Entry {
    /// The entry's place in the file, counted from 1.
    number: usize,
    /// This path and those in `request` are as the file writes them.
    pub file: String,
    name: Option<String>,
    pub placement: Placement,
    /// `NODE` or `MODEL/NODE`.
    pub attach: Option<String>,
    /// Humanoid bones, and the names of their nodes. An empty name is no node.
    pub skeleton: Vec<(String, String)>,
    pub animation: Option<String>,
    pub request: ModelRequest,
}

/// Reads a scene file's entries, of which there must be at least one.
pub(super) fn parse(bytes: &[u8]) -> Result<Vec<Entry>> {
    let keys = model_keys();
    let mut entries = Vec::new();
    for (index, table) in tables(bytes)?.iter().enumerate() {
        let mut entry = Entry { number: index + 1, ..Entry::default() };
        entry.read(table, &keys).map_err(|error| error.about(entry.label()))?;
        entries.push(entry);
    }
    Ok(entries)
}

fn tables(bytes: &[u8]) -> Result<Vec<Table>> {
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

fn model_keys() -> Vec<&'static str> {
    OWN_KEYS.into_iter().chain(ModelRequest::file_keys()).collect()
}

/// The error for a key outside every `[[model]]`.
fn stray_key(key: &str, has_models: bool) -> Error {
    if model_keys().contains(&key) {
        return Error::input(format!("`{key}` belongs to a model; write [[model]] on the line above it"));
    }
    if !has_models && !key.to_lowercase().starts_with("model") {
        let error = Error::input("it holds no [[model]], so it is not a scene file");
        return error.with_flag_advice("a style file goes after --style");
    }
    names::unknown("key", key, ["model", "version"])
}

impl Entry {
    fn read(&mut self, table: &Table, keys: &[&str]) -> Result<()> {
        for (key, value) in table {
            if !keys.contains(&key.as_str()) {
                return Err(names::unknown("key", key, keys.iter().copied()));
            }
            self.set(key, value).map_err(|error| error.about(key))?;
        }
        if self.file.is_empty() {
            return Err(Error::input("it names no file; add `file = \"...\"`"));
        }
        Ok(())
    }

    fn set(&mut self, key: &str, value: &Value) -> Result<()> {
        match key {
            "file" => self.file = from_toml::text(value)?,
            "name" => self.name = Some(checked_name(from_toml::text(value)?)?),
            "position" => self.placement.position = from_toml::vector(value)?,
            "rotation" => self.placement.rotation = from_toml::vector(value)?,
            "scale" => self.placement.scale = from_toml::scale(value)?,
            "attach" => self.attach = Some(from_toml::text(value)?),
            "skeleton" => self.skeleton = from_toml::pairs(value, from_toml::text)?,
            "animation" => self.animation = Some(from_toml::text(value)?),
            _ => self.request.set_from_toml(key, value)?,
        }
        Ok(())
    }

    pub fn name(&self) -> &str {
        match &self.name {
            Some(name) => name,
            None => model_name(self.file.rsplit(['/', '\\']).next().unwrap_or_default()),
        }
    }

    /// What an error calls it.
    pub fn label(&self) -> String {
        match self.name() {
            "" => format!("model {}", self.number),
            name => format!("model {} ({name})", self.number),
        }
    }

    /// Applies what needs no other file and no other model.
    pub fn arrange(&self, scene: &mut Scene) -> Result<()> {
        self.request.edit(scene)?;
        if let Some(name) = &self.animation {
            scene.set_animation(name)?;
        }
        scene.settle_clips();
        scene.set_name(self.name());
        Ok(())
    }
}

fn checked_name(name: String) -> Result<String> {
    // A name is limited because each model of a nested scene file holds a copy of it.
    const LONGEST: usize = 100;

    if name.is_empty() || name.chars().count() > LONGEST || name.contains('/') {
        return Err(Error::input(format!("write from 1 to {LONGEST} letters, without a /")));
    }
    Ok(name)
}
