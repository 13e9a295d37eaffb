//! The shapes that an option's field can have: a switch, a value, an optional value or a list.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use toml_edit::InlineTable;

use super::from_toml;
use super::value::{Notation, OptionValue};
use crate::Result;

/// How many values an option's flag takes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Arity {
    /// None. Giving the flag sets the value that is its notation's example.
    Switch,
    One,
    /// The flag may be repeated.
    Many,
}

/// Reading a value replaces the old one, or for a list adds to it.
pub(crate) trait OptionField {
    fn arity(&self) -> Arity;

    fn notation(&self) -> Notation;

    fn read_text(&mut self, text: &OsStr) -> Result<()>;

    /// One text for each value that it holds.
    fn texts(&self) -> Vec<OsString>;

    fn read_toml(&mut self, value: &toml::Value) -> Result<()>;

    fn to_toml(&self) -> Option<toml_edit::Value>;

    fn paths_mut(&mut self) -> Vec<&mut PathBuf>;
}

impl<T: OptionValue> OptionField for T {
    fn arity(&self) -> Arity {
        if T::IS_SWITCH { Arity::Switch } else { Arity::One }
    }

    fn notation(&self) -> Notation {
        T::NOTATION
    }

    fn read_text(&mut self, text: &OsStr) -> Result<()> {
        *self = T::parse_os(text)?;
        Ok(())
    }

    fn texts(&self) -> Vec<OsString> {
        vec![self.os_text()]
    }

    fn read_toml(&mut self, value: &toml::Value) -> Result<()> {
        *self = T::from_toml(value)?;
        Ok(())
    }

    fn to_toml(&self) -> Option<toml_edit::Value> {
        Some(self.toml())
    }

    fn paths_mut(&mut self) -> Vec<&mut PathBuf> {
        self.path_mut().into_iter().collect()
    }
}

impl<T: OptionValue> OptionField for Option<T> {
    fn arity(&self) -> Arity {
        if T::IS_SWITCH { Arity::Switch } else { Arity::One }
    }

    /// An optional switch is on unless it is set, so its flag turns it off.
    fn notation(&self) -> Notation {
        if T::IS_SWITCH { Notation { example: "false", ..T::NOTATION } } else { T::NOTATION }
    }

    fn read_text(&mut self, text: &OsStr) -> Result<()> {
        *self = Some(T::parse_os(text)?);
        Ok(())
    }

    fn texts(&self) -> Vec<OsString> {
        self.iter().map(T::os_text).collect()
    }

    fn read_toml(&mut self, value: &toml::Value) -> Result<()> {
        *self = Some(T::from_toml(value)?);
        Ok(())
    }

    fn to_toml(&self) -> Option<toml_edit::Value> {
        self.as_ref().map(T::toml)
    }

    fn paths_mut(&mut self) -> Vec<&mut PathBuf> {
        self.iter_mut().filter_map(T::path_mut).collect()
    }
}

impl<T: OptionValue> OptionField for Vec<T> {
    fn arity(&self) -> Arity {
        Arity::Many
    }

    fn notation(&self) -> Notation {
        T::NOTATION
    }

    fn read_text(&mut self, text: &OsStr) -> Result<()> {
        self.push(T::parse_os(text)?);
        Ok(())
    }

    fn texts(&self) -> Vec<OsString> {
        self.iter().map(T::os_text).collect()
    }

    /// A list is an array, a table of named values, or one value alone.
    fn read_toml(&mut self, value: &toml::Value) -> Result<()> {
        match value {
            toml::Value::Array(items) => {
                for item in items {
                    self.push(T::from_toml(item)?);
                }
            }
            toml::Value::Table(_) => {
                for (name, item) in from_toml::pairs(value, |item| Ok(item.clone()))? {
                    self.push(T::from_pair(&name, &item).map_err(|error| error.about(&name))?);
                }
            }
            _ => self.push(T::from_toml(value)?),
        }
        Ok(())
    }

    fn to_toml(&self) -> Option<toml_edit::Value> {
        let mut table = InlineTable::new();
        for item in self {
            let Some((name, value)) = item.to_pair() else { return Some(self.iter().map(T::toml).collect()) };
            // Patterns may overlap and the last one wins, so a name that comes again moves to the end.
            table.remove(name);
            table.insert(name, value);
        }
        Some(table.into())
    }

    fn paths_mut(&mut self) -> Vec<&mut PathBuf> {
        self.iter_mut().filter_map(T::path_mut).collect()
    }
}
