//! Reading the values of a scene file. As in a style file, a number may be in quotes and a list of one may be bare.

use toml::Value;

use crate::{Error, Result};

/// The most letters of a wrong value that an error shows.
const LONGEST_QUOTATION: usize = 60;

pub(crate) fn expected(what: &str, value: &Value) -> Error {
    let quotation: String = value.to_string().chars().take(LONGEST_QUOTATION).collect();
    Error::input(format!("write {what}, not {quotation}"))
}

/// A name, or an index in its place.
pub(crate) fn text(value: &Value) -> Result<String> {
    match value {
        Value::String(text) => Ok(text.clone()),
        Value::Integer(index) => Ok(index.to_string()),
        _ => Err(expected("a name in quotes", value)),
    }
}

pub(crate) fn switch(value: &Value) -> Result<bool> {
    match value {
        Value::Boolean(is_on) => Ok(*is_on),
        Value::String(text) if text.eq_ignore_ascii_case("true") => Ok(true),
        Value::String(text) if text.eq_ignore_ascii_case("false") => Ok(false),
        _ => Err(expected("true or false", value)),
    }
}

pub(crate) fn number(value: &Value) -> Result<f64> {
    match value {
        Value::Float(number) => Ok(*number),
        Value::Integer(number) => Ok(*number as f64),
        Value::String(text) => text.trim().parse().map_err(|_| expected("a number", value)),
        _ => Err(expected("a number", value)),
    }
}

/// `[1, 0, 0]`, or `"1,0,0"` as on the command line.
pub(crate) fn vector(value: &Value) -> Result<[f64; 3]> {
    let numbers: Vec<Option<f64>> = match value {
        Value::Array(items) => items.iter().map(|item| number(item).ok()).collect(),
        Value::String(text) => text.split(',').map(|part| part.trim().parse().ok()).collect(),
        _ => Vec::new(),
    };
    match numbers[..] {
        [Some(x), Some(y), Some(z)] => Ok([x, y, z]),
        _ => Err(expected("three numbers as [X, Y, Z]", value)),
    }
}

/// One factor for all three axes, or one for each.
pub(crate) fn scale(value: &Value) -> Result<[f64; 3]> {
    if let Ok(factor) = number(value) {
        return Ok([factor; 3]);
    }
    vector(value).map_err(|_| expected("one number, or three as [X, Y, Z]", value))
}

/// The names and values of a table, in the file's order.
pub(crate) fn pairs<T>(value: &Value, read: fn(&Value) -> Result<T>) -> Result<Vec<(String, T)>> {
    let Value::Table(table) = value else { return Err(expected("a table as { \"NAME\" = VALUE }", value)) };

    let mut pairs = Vec::new();
    for (name, item) in table {
        if item.is_table() {
            // TOML takes the dot in a bare `Material.001` for a table in a table.
            for (rest, item) in self::pairs(item, read)? {
                pairs.push((format!("{name}.{rest}"), item));
            }
        } else {
            pairs.push((name.clone(), read(item).map_err(|error| error.about(name))?));
        }
    }
    Ok(pairs)
}
