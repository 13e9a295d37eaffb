//! A style: its settings, and the record of which ones were set.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use super::key::Key;
use super::settings::{Setting, Settings};
use super::value::{Kind, Length, Value};
use crate::sources::Sources;
use crate::{Result, Scene, names};

/// How surfaces are shaded and inked, the background and the anti-aliasing.
///
/// The default is `toon`, except that a material which declares MToon is shaded by it.
/// `acetate styles` lists the named styles and every setting.
#[derive(Clone, Debug, PartialEq)]
pub struct Style {
    /// The named style that this one started as.
    pub(crate) base: Option<&'static str>,
    /// What is written here directly is drawn, but not saved: `set_value` keeps the record.
    pub(crate) settings: Settings,
    /// The keys that the base's own file sets.
    set_by_base: BTreeSet<&'static str>,
    /// The keys that were set since, even if to the value that they had.
    set_by_user: BTreeSet<&'static str>,
    /// The overrides for materials, in the order in which they were last changed.
    overrides: Vec<MaterialOverride>,
    /// The style file, and each palette, ramp and map that was read, even if another has taken its place since.
    pub(crate) sources: Sources,
}

/// Values for the materials whose names match a pattern.
#[derive(Clone, Debug, PartialEq)]
struct MaterialOverride {
    pattern: String,
    /// The values, by their settings' keys.
    values: BTreeMap<&'static str, Value>,
}

impl Default for Style {
    fn default() -> Self {
        let mut style = Self::blank();
        style.settings.mtoon.declared = true;
        style
    }
}

impl Style {
    /// Every setting at its default.
    pub(super) fn blank() -> Self {
        Self {
            base: None,
            settings: Settings::default(),
            set_by_base: BTreeSet::new(),
            set_by_user: BTreeSet::new(),
            overrides: Vec::new(),
            sources: Sources::default(),
        }
    }

    /// Makes what has been set so far the base that later changes are told from.
    pub(super) fn into_base(mut self, name: &'static str) -> Self {
        self.base = Some(name);
        self.set_by_base.append(&mut self.set_by_user);
        self
    }

    /// Changes one setting, as `--set KEY=VALUE` does. On an error the style stays as it was.
    ///
    /// `materials.PATTERN.KEY` changes it only for the materials whose names match.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let key: Key = key.parse()?;
        self.set_value(&key, key.parse_value(value)?)
    }

    /// A setting's value, in the form that [`set`](Self::set) takes.
    pub fn get(&self, key: &str) -> Result<String> {
        Ok(self.value(&key.parse()?).to_string())
    }

    /// The value must be of the setting's kind. On an error the style stays as it was.
    pub(crate) fn set_value(&mut self, key: &Key, value: Value) -> Result<()> {
        let setting = key.setting;
        key.check_scope()?;
        setting.limits.check(&value, &value).map_err(|error| error.about(setting.key))?;
        if let Some(file) = value.file() {
            self.sources.add(file);
        }

        match &key.pattern {
            Some(pattern) => {
                let mut changed = self.take_override(pattern);
                changed.values.insert(setting.key, value);
                self.overrides.push(changed);
            }
            None => {
                (setting.set)(&mut self.settings, &value);
                self.set_by_user.insert(setting.key);
            }
        }
        Ok(())
    }

    /// Takes the pattern's override out of the list, or makes an empty one if the pattern is new.
    fn take_override(&mut self, pattern: &str) -> MaterialOverride {
        match self.overrides.iter().position(|known| known.pattern == pattern) {
            Some(index) => self.overrides.remove(index),
            None => MaterialOverride { pattern: pattern.to_owned(), values: BTreeMap::new() },
        }
    }

    pub(crate) fn value(&self, key: &Key) -> Value {
        match &key.pattern {
            Some(name) => (key.setting.get)(&self.with_overrides(name)),
            None => (key.setting.get)(&self.settings),
        }
    }

    /// Where several patterns match the material's name, the one that was set last wins.
    pub(super) fn with_overrides(&self, material_name: &str) -> Cow<'_, Settings> {
        let mut settings = Cow::Borrowed(&self.settings);
        for matching in self.overrides_of(material_name) {
            for (setting, value) in matching.entries() {
                (setting.set)(settings.to_mut(), value);
            }
        }
        settings
    }

    /// Whether the base, the user or an override has set `key` for a material, to any value.
    pub(super) fn is_set(&self, key: &str, material_name: &str) -> bool {
        debug_assert!(Setting::find(key).is_ok(), "there is no setting {key}");
        self.set_by_base.contains(key) || self.is_set_by_user(key, material_name)
    }

    /// Whether the user or an override has set `key` for a material.
    pub(super) fn is_set_by_user(&self, key: &str, material_name: &str) -> bool {
        self.set_by_user.contains(key)
            || self.overrides_of(material_name).any(|matching| matching.values.contains_key(key))
    }

    /// Gives even lines to any shading, unless more is asked for.
    pub(crate) fn even_the_pen(&mut self) {
        self.settings.ink.make_even(|key| self.set_by_base.contains(key) || self.set_by_user.contains(key));
    }

    fn overrides_of(&self, material_name: &str) -> impl Iterator<Item = &MaterialOverride> {
        self.overrides.iter().filter(move |candidate| names::matches(&candidate.pattern, material_name))
    }

    /// The style for a picture that is `factor` times `size`, in which every length is `factor` times as long.
    pub(crate) fn scaled(&self, size: [u32; 2], factor: f32) -> Self {
        let scale = |value: &mut Value| {
            if let Value::Length(length) = value {
                *length = Length::Pixels(length.pixels(size) * factor);
            }
        };
        let mut scaled = self.clone();
        for setting in Setting::all().iter().filter(|setting| setting.kind == Kind::Length) {
            let mut value = (setting.get)(&self.settings);
            scale(&mut value);
            (setting.set)(&mut scaled.settings, &value);
        }
        for each in &mut scaled.overrides {
            each.values.values_mut().for_each(scale);
        }
        scaled
    }

    /// The patterns of the overrides.
    pub(crate) fn material_patterns(&self) -> impl Iterator<Item = &str> {
        self.overrides.iter().map(|each| each.pattern.as_str())
    }

    /// What must be set on the base, in this order, to get this style.
    pub(crate) fn changes(&self) -> Vec<(Key, Value)> {
        let mut changes = Vec::new();
        for setting in Setting::all() {
            if self.set_by_user.contains(setting.key) {
                changes.push((Key { pattern: None, setting }, (setting.get)(&self.settings)));
            }
        }
        for each in &self.overrides {
            for (setting, value) in each.entries() {
                changes.push((Key { pattern: Some(each.pattern.clone()), setting }, value.clone()));
            }
        }
        changes
    }

    /// Every file that is read to draw `scene` in this style.
    pub(crate) fn sources_with(&self, scene: &Scene) -> Sources {
        let mut paths = scene.sources();
        paths.extend_from_slice(&self.sources.0);
        Sources(paths)
    }
}

impl MaterialOverride {
    /// The values, in the order in which their settings are declared.
    fn entries(&self) -> impl Iterator<Item = (&'static Setting, &Value)> {
        Setting::all().iter().filter_map(|setting| Some((setting, self.values.get(setting.key)?)))
    }
}
