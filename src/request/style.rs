//! A style, and what changes it once it is chosen.

use std::path::Path;

use crate::style::Key;
use crate::style::value::Value;
use crate::{Color, Error, Result, Style};

#[derive(Clone, Debug, Default)]
pub(crate) struct StyleRequest {
    /// A built-in style's name, or a style file.
    pub choice: Option<String>,
    /// Keys and values, as typed.
    pub settings: Vec<(String, String)>,
    pub samples: Option<u32>,
    pub background: Option<Color>,
}

impl StyleRequest {
    /// A style as it comes; with `None`, the default one.
    pub fn unchanged(choice: Option<&str>) -> Self {
        Self { choice: choice.map(str::to_owned), ..Self::default() }
    }

    pub fn style(&self) -> Result<Style> {
        let mut style = match self.choice.as_deref() {
            None => Style::default(),
            Some(path) if is_style_file(path) => Style::load(path)?,
            Some(name) => Style::named(name)?,
        };
        for (key, value) in self.changes()? {
            style.set_value(&key, value)?;
        }

        let ink = &style.settings.ink;
        if ink.only && ink.width.pixels([1, 1]) == 0.0 && style.material_patterns().next().is_none() {
            return Err(Error::usage("only lines are asked for, but this style has no ink; add --set ink.width=2"));
        }
        Ok(style)
    }

    /// All that it sets, in order.
    pub fn changes(&self) -> Result<Vec<(Key, Value)>> {
        let mut changes = Vec::new();
        for (key, text) in &self.settings {
            let key: Key = key.parse()?;
            let value = key.parse_value(text)?;
            changes.push((key, value));
        }
        if let Some(samples) = self.samples {
            changes.push(("samples".parse()?, Value::Integer(samples)));
        }
        if let Some(background) = self.background {
            changes.push(("background".parse()?, Value::Color(background)));
        }
        Ok(changes)
    }

    /// Whether the user gave a background, as opposed to the style.
    pub fn sets_background(&self) -> bool {
        self.background.is_some() || self.settings.iter().any(|(key, _)| key == "background")
    }
}

pub(crate) fn is_style_file(choice: &str) -> bool {
    // No built-in style has a dot or a slash in its name.
    if choice.contains(['.', '/', '\\']) {
        return true;
    }
    Style::named(choice).is_err() && Path::new(choice).is_file()
}
