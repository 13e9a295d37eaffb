//! Values as people type them: after `--set`, in a text field, or in a style file's strings.

use std::path::Path;
use std::sync::Arc;

use super::limits::Limits;
use super::list;
use super::value::{Kind, Length, Loaded, Ramp, Thresholds, Value};
use crate::options::OptionValue;
use crate::raster::relief::ReliefMap;
use crate::{Image, Result, names};

/// A path in `text` is relative to `folder`.
pub(super) fn value(kind: Kind, limits: Limits, text: &str, folder: &Path) -> Result<Value> {
    let text = text.trim();
    let value = match kind {
        Kind::Switch => Value::Switch(bool::parse(text)?),
        Kind::Integer => Value::Integer(integer(text, limits)?),
        Kind::Number => Value::Number(number(text)),
        Kind::Thresholds => Value::Thresholds(thresholds(text, limits)?),
        Kind::Length => Value::Length(length(text)),
        Kind::Color => Value::Color(text.trim_matches(['[', ']']).parse()?),
        Kind::Colors => Value::Colors(list::parse_colors(text)?),
        Kind::Choice(choices) => Value::Choice(choice(text, choices)?),
        Kind::Ramp => Value::Ramp(Ramp::parse(text, folder, limits == Limits::Palette)?),
        Kind::Map => Value::Map(file(text, folder, ReliefMap::decode)?),
        Kind::Image => Value::Image(file(text, folder, |bytes| Image::decode(bytes).map(Into::into))?),
    };

    limits.check(&value, &text)?;
    Ok(value)
}

/// NaN for what is no number, which the limits then refuse, saying what they take.
fn number(text: &str) -> f32 {
    // Outside a list, a comma can only be a decimal one.
    text.trim().replace(',', ".").parse().unwrap_or(f32::NAN)
}

fn integer(text: &str, limits: Limits) -> Result<u32> {
    let number = number(text);
    limits.check_integer(number, &text)?;
    Ok(number as u32)
}

fn thresholds(text: &str, limits: Limits) -> Result<Thresholds> {
    let mut numbers = Vec::new();
    for item in list::items(text) {
        let number = number(item);
        limits.check_number(number, "numbers", &item)?;
        numbers.push(number);
    }
    Ok(Thresholds(numbers))
}

fn length(text: &str) -> Length {
    match text.strip_suffix('%') {
        Some(percent) => Length::Percent(number(percent)),
        None => Length::Pixels(number(text.trim_end_matches("px"))),
    }
}

fn choice(text: &str, choices: &[&'static str]) -> Result<&'static str> {
    let wanted = text.to_lowercase().replace('_', "-");
    let found = choices.iter().copied().find(|choice| *choice == wanted);
    found.ok_or_else(|| names::unknown("choice", text, choices.iter().copied()))
}

fn file<T>(text: &str, folder: &Path, decode: impl FnOnce(&[u8]) -> Result<T>) -> Result<Option<Arc<Loaded<T>>>> {
    if text.is_empty() || text == list::NONE {
        return Ok(None);
    }
    let file = Loaded::read(text, folder, decode)?;
    Ok(Some(Arc::new(file)))
}
