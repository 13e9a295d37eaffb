//! Typed settings, their validation, and the presets.

mod file;
pub(crate) mod presets;
mod resolve;
mod schema;
pub(crate) mod settings;
#[cfg(test)]
mod tests;
pub(crate) mod value;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

pub(crate) use schema::Setting;
pub(crate) use settings::Settings;

use crate::{Error, Result, names, text};
use presets::Preset;

/// The group under which settings are overridden for materials.
const MATERIALS: &str = "materials";

/// A look: how surfaces are shaded and inked, the background and the anti-aliasing.
///
/// The default is `toon`, except that a material which declares MToon is shaded by it.
/// `acetate styles` lists the named styles and every setting.
#[derive(Clone, Debug, PartialEq)]
pub struct Style {
    /// The named style that this one started as.
    pub(crate) base: Option<&'static str>,
    pub(crate) settings: Settings,
    overrides: Vec<Override>,
}

/// Settings for the materials whose names match a pattern.
#[derive(Clone, Debug, PartialEq)]
struct Override {
    pattern: String,
    keys: Vec<&'static str>,
    /// Only the values under `keys` mean anything.
    values: Settings,
}

/// One setting in which a style differs from its base.
pub(crate) struct Change {
    pub material: Option<String>,
    pub setting: &'static Setting,
    pub value: String,
}

impl Change {
    /// As `--set` takes it.
    pub fn key(&self) -> String {
        self.material
            .as_ref()
            .map_or(self.setting.key.to_owned(), |pattern| format!("{MATERIALS}.{pattern}.{}", self.setting.key))
    }
}

impl Default for Style {
    fn default() -> Self {
        let mut style = Self::of(None);
        style.settings.mtoon.declared = true;
        style
    }
}

impl Style {
    fn of(base: Option<&'static str>) -> Self {
        Self { base, settings: Settings::default(), overrides: Vec::new() }
    }

    /// A built-in style: `toon`, `cel`, `glow`, `self-shadow`, `strip`, `unlit`, `mtoon`, or a preset such as `manga`.
    pub fn named(name: &str) -> Result<Self> {
        let preset = Preset::find(name)?;
        Ok(Self { base: Some(preset.name), ..Self::from_toml(preset.text, Path::new(""), || Self::of(None))? })
    }

    /// Reads a style file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let folder = path.parent().unwrap_or(Path::new(""));
        Self::from_toml(&text::decode(&text::read_file(path)?), folder, Self::default)
            .map_err(|error| error.in_file(path))
    }

    /// Changes one setting, as `--set KEY=VALUE` does. On an error the style stays as it was.
    ///
    /// `materials.PATTERN.KEY` changes it only for the materials whose names match.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        self.set_from(key, value, Path::new(""))
    }

    /// A setting's value, in the form that [`set`](Self::set) takes.
    pub fn get(&self, key: &str) -> Result<String> {
        let (material, setting) = split_key(key)?;
        let overridden = material.map(|name| self.for_material(name));
        Ok((setting.get)(overridden.as_deref().unwrap_or(&self.settings)))
    }

    fn set_from(&mut self, key: &str, value: &str, folder: &Path) -> Result<()> {
        let (pattern, setting) = split_key(key)?;
        let Some(pattern) = pattern else { return setting.apply(&mut self.settings, value, folder) };
        if setting.is_global {
            return Err(Error::usage(format!(
                "{} belongs to the whole picture, so a material cannot override it",
                setting.key
            )));
        }
        let existing = self.overrides.iter().position(|existing| existing.pattern == pattern);
        let fresh = || Override { pattern: pattern.to_owned(), keys: Vec::new(), values: Settings::default() };
        let mut changed = existing.map_or_else(fresh, |index| self.overrides[index].clone());
        setting.apply(&mut changed.values, value, folder)?;
        changed.keys.retain(|key| *key != setting.key);
        changed.keys.push(setting.key);
        self.overrides.retain(|other| other.pattern != pattern);
        self.overrides.push(changed);
        Ok(())
    }

    /// The settings for one material. Where several patterns match, the one that was set last wins.
    pub(crate) fn for_material(&self, name: &str) -> Cow<'_, Settings> {
        let mut settings = Cow::Borrowed(&self.settings);
        for matching in self.overrides.iter().filter(|candidate| names::matches(&candidate.pattern, name)) {
            matching.settings().for_each(|setting| (setting.copy)(&matching.values, settings.to_mut()));
        }
        settings
    }

    /// The patterns of the overrides.
    pub(crate) fn material_patterns(&self) -> impl Iterator<Item = &str> {
        self.overrides.iter().map(|each| each.pattern.as_str())
    }

    /// What must be set on the base to get this style.
    pub(crate) fn changes(&self) -> Vec<Change> {
        let base = self.base.and_then(|name| Self::named(name).ok()).unwrap_or_default();
        let differs = |setting: &&Setting| (setting.get)(&self.settings) != (setting.get)(&base.settings);
        let change =
            |setting: &'static Setting, material, values| Change { material, setting, value: (setting.get)(values) };
        let overridden = self
            .overrides
            .iter()
            .flat_map(|each| each.settings().map(|setting| change(setting, Some(each.pattern.clone()), &each.values)));
        Setting::all()
            .iter()
            .filter(differs)
            .map(|setting| change(setting, None, &self.settings))
            .chain(overridden)
            .collect()
    }

    /// The image files that the style has read.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        let every = std::iter::once(&self.settings).chain(self.overrides.iter().map(|each| &each.values));
        let files = every.flat_map(|settings| {
            let ramps = [&settings.palette, &settings.toon.ramp, &settings.strip.ramp].map(|ramp| ramp.path.clone());
            ramps.into_iter().flatten().chain(settings.self_shadow.map.iter().map(|map| map.path.clone()))
        });
        files.collect()
    }
}

impl Override {
    fn settings(&self) -> impl Iterator<Item = &'static Setting> {
        Setting::all().iter().filter(|setting| self.keys.contains(&setting.key))
    }
}

/// The material pattern in a key, if it has one, and the setting. A pattern may itself hold dots.
fn split_key(key: &str) -> Result<(Option<&str>, &'static Setting)> {
    let Some(rest) = key.trim().strip_prefix(MATERIALS).and_then(|rest| rest.strip_prefix('.')) else {
        return Ok((None, Setting::find(key)?));
    };
    let splits: Vec<_> = rest.rmatch_indices('.').take(2).map(|(dot, _)| (&rest[..dot], &rest[dot + 1..])).collect();
    let mut first_error = None;
    for (pattern, key) in splits.into_iter().rev() {
        match Setting::find(key) {
            Ok(setting) => return Ok((Some(pattern.trim_matches('"')), setting)),
            Err(error) => drop(first_error.get_or_insert(error)),
        }
    }
    Err(first_error.unwrap_or_else(|| Error::usage(format!("`{key}` must read {MATERIALS}.NAME.SETTING"))))
}
