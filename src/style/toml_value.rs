//! Values as a style file holds them.

use std::path::Path;

use toml::Value as Toml;

use super::limits::Limits;
use super::parse;
use super::value::{Kind, Length, Ramp, RampSource, Thresholds, Value};
use crate::options::OptionValue;
use crate::{Color, Result};

/// A path is relative to `folder`.
pub(super) fn read(kind: Kind, limits: Limits, toml: &Toml, folder: &Path) -> Result<Value> {
    if let Some(value) = typed(kind, toml) {
        limits.check(&value, &value)?;
        return Ok(value);
    }

    // A string, or a loose spelling such as `enabled = 1`: it means what it would after `--set`.
    let text = match toml {
        // Semicolons keep the items apart, though each may be a list itself.
        Toml::Array(items) if kind != Kind::Color => items.iter().map(|item| spelling(item) + ";").collect(),
        _ => spelling(toml),
    };
    parse::value(kind, limits, &text, folder)
}

/// The value, if TOML's own types say it.
fn typed(kind: Kind, toml: &Toml) -> Option<Value> {
    Some(match kind {
        Kind::Switch => Value::Switch(toml.as_bool()?),
        Kind::Integer => Value::Integer(toml.as_integer()?.try_into().ok()?),
        Kind::Number => Value::Number(number(toml)?),
        Kind::Thresholds => Value::Thresholds(Thresholds(array_of(toml, number)?)),
        Kind::Length => Value::Length(Length::Pixels(number(toml)?)),
        Kind::Color => Value::Color(color(toml)?),
        Kind::Colors => Value::Colors(array_of(toml, color)?),
        Kind::Ramp => Value::Ramp(Ramp::from_colors(array_of(toml, color)?)),
        Kind::Choice(_) | Kind::Map | Kind::Image => return None,
    })
}

fn number(toml: &Toml) -> Option<f32> {
    match *toml {
        Toml::Integer(number) => Some(number as f32),
        Toml::Float(number) => Some(number as f32),
        _ => None,
    }
}

fn color(toml: &Toml) -> Option<Color> {
    match toml {
        Toml::String(text) => text.parse().ok(),
        Toml::Array(_) => Color::from_channels(&array_of(toml, number)?),
        _ => Color::from_channels(&[number(toml)?]),
    }
}

fn array_of<T>(toml: &Toml, item: fn(&Toml) -> Option<T>) -> Option<Vec<T>> {
    toml.as_array()?.iter().map(item).collect()
}

/// A value's text without quotes or brackets.
pub(super) fn spelling(toml: &Toml) -> String {
    match toml {
        Toml::String(text) => text.clone(),
        Toml::Array(items) => items.iter().map(spelling).collect::<Vec<_>>().join(","),
        other => other.to_string(),
    }
}

/// A path inside `folder`, which is absolute, is made relative to it.
pub(super) fn write(value: &Value, folder: &Path) -> toml_edit::Value {
    if let Some(path) = value.file() {
        return path.strip_prefix(folder).unwrap_or(path).to_owned().toml();
    }

    match value {
        Value::Switch(is_on) => is_on.toml(),
        Value::Integer(number) => number.toml(),
        Value::Number(number) | Value::Length(Length::Pixels(number)) => number.toml(),
        Value::Thresholds(thresholds) => thresholds.0.iter().map(f32::toml).collect(),
        Value::Colors(colors) | Value::Ramp(Ramp { source: RampSource::Colors(colors), .. }) => {
            colors.iter().map(Color::toml).collect()
        }
        _ => value.to_string().into(),
    }
}
