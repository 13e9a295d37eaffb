//! What stands to the left of the `=` in `--set`.

use std::fmt;
use std::str::FromStr;

use super::settings::Setting;
use super::value::Value;
use crate::{Error, Result};

/// The group under which settings are overridden for materials.
pub(super) const MATERIALS: &str = "materials";

/// A setting, for the whole picture or for some materials.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Key {
    /// Matches the names of materials.
    pub pattern: Option<String>,
    pub setting: &'static Setting,
}

impl Key {
    /// For the material of this name. What a saved key could not spell becomes a wildcard.
    pub fn of_material(name: &str, setting: &'static Setting) -> Self {
        let pattern = name.replace(['=', '"', '\n'], "?");
        let key = Self { pattern: Some(pattern.clone()), setting };

        // The `color` of `Eye.glow` would read as the `glow.color` of `Eye`.
        let reads_back = key.to_string().parse::<Self>().is_ok_and(|read| read == key);
        if reads_back { key } else { Self { pattern: Some(pattern.replace('.', "?")), setting } }
    }

    /// Reads what stands to the right of the `=`.
    pub fn parse_value(&self, text: &str) -> Result<Value> {
        self.check_scope()?;
        self.setting.parse(text)
    }

    pub(super) fn check_scope(&self) -> Result<()> {
        if self.pattern.is_some() && self.setting.is_global {
            let name = self.setting.key;
            return Err(Error::usage(format!("{name} belongs to the whole picture, so a material cannot override it")));
        }
        Ok(())
    }
}

impl FromStr for Key {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((MATERIALS, rest)) = text.trim().split_once('.') else {
            return Ok(Self { pattern: None, setting: Setting::find(text)? });
        };
        let split_at = |dot: usize| -> Result<Self> {
            let pattern = rest[..dot].trim_matches('"');
            Ok(Self { pattern: Some(pattern.to_owned()), setting: Setting::find(&rest[dot + 1..])? })
        };

        // A pattern may hold any number of dots, and a setting's key one or none.
        let Some(last_dot) = rest.rfind('.') else {
            return Err(Error::usage(format!("`{text}` must read {MATERIALS}.NAME.SETTING")));
        };
        let at_top_level = split_at(last_dot);
        match rest[..last_dot].rfind('.').map(split_at) {
            Some(in_group) if in_group.is_ok() || at_top_level.is_err() => in_group,
            _ => at_top_level,
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(pattern) = &self.pattern {
            write!(out, "{MATERIALS}.{pattern}.")?;
        }
        out.write_str(self.setting.key)
    }
}
