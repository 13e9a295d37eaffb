//! What can be done with any struct of options.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use super::declaration::Declaration;
use super::field::{Arity, OptionField};
use crate::{Result, names};

/// A struct that `options!` has declared.
pub(crate) trait Options: Default {
    /// Every option, in the order of the declaration.
    fn fields(&self) -> Vec<(Declaration, &dyn OptionField)>;

    fn fields_mut(&mut self) -> Vec<(Declaration, &mut dyn OptionField)>;

    /// The options that are not at their defaults.
    fn given(&self) -> Vec<(Declaration, &dyn OptionField)> {
        let defaults = Self::default();
        let mut given = Vec::new();
        for ((declaration, field), (_, default)) in self.fields().into_iter().zip(defaults.fields()) {
            if field.texts() != default.texts() {
                given.push((declaration, field));
            }
        }
        given
    }

    /// Sets an option from texts as they follow its flag. Several texts for a single value are its parts, as in `X,Y,Z`.
    fn set(&mut self, key: &str, texts: &[OsString]) -> Result<()> {
        let field = find(self.fields_mut(), key)?;
        let outcome = match field.arity() {
            Arity::Many => texts.iter().try_for_each(|text| field.read_text(text)),
            Arity::Switch | Arity::One => field.read_text(&texts.join(OsStr::new(","))),
        };
        outcome.map_err(|error| error.about(key))
    }

    /// Sets an option from its value in a file.
    fn set_from_toml(&mut self, key: &str, value: &toml::Value) -> Result<()> {
        let mut fields = self.fields_mut();
        fields.retain(|(declaration, _)| !declaration.is_command_only);
        find(fields, key)?.read_toml(value)
    }

    /// The keys that a file may hold.
    fn file_keys() -> Vec<&'static str> {
        let defaults = Self::default();
        let in_files = defaults.fields().into_iter().filter(|(declaration, _)| !declaration.is_command_only);
        in_files.map(|(declaration, _)| declaration.key).collect()
    }

    /// The keys and values that a file needs to give these options.
    fn to_toml(&self) -> Vec<(&'static str, toml_edit::Value)> {
        let mut pairs = Vec::new();
        for (declaration, field) in self.given() {
            if !declaration.is_command_only {
                pairs.extend(field.to_toml().map(|value| (declaration.key, value)));
            }
        }
        pairs
    }

    /// The command-line arguments that give these options.
    fn arguments(&self) -> Vec<String> {
        let mut arguments = Vec::new();
        for (declaration, field) in self.given() {
            let flag = format!("--{}", declaration.flag_name());
            for text in field.texts() {
                let text = text.to_string_lossy().into_owned();
                if field.arity() == Arity::Switch {
                    if text == field.notation().example {
                        arguments.push(flag.clone());
                    }
                } else if looks_like_a_flag(&text) && !field.notation().may_start_with_dash {
                    arguments.push(format!("{flag}={text}"));
                } else {
                    arguments.extend([flag.clone(), text]);
                }
            }
        }
        arguments
    }

    /// Takes on the options that `other` gives. The items of a list are added to those that are there.
    fn merge(&mut self, other: &Self) -> Result<()> {
        for (declaration, field) in other.given() {
            self.set(declaration.key, &field.texts())?;
        }
        Ok(())
    }

    /// One struct for each option that is given, and for each item of a list. Merged in order, they give this one.
    fn split(&self) -> Result<Vec<Self>> {
        let mut parts = Vec::new();
        for (declaration, field) in self.given() {
            for text in field.texts() {
                let mut part = Self::default();
                part.set(declaration.key, &[text])?;
                parts.push(part);
            }
        }
        Ok(parts)
    }

    /// Every path that the options hold.
    fn paths_mut(&mut self) -> Vec<&mut PathBuf> {
        self.fields_mut().into_iter().flat_map(|(_, field)| field.paths_mut()).collect()
    }
}

fn find<'a>(mut fields: Vec<(Declaration, &'a mut dyn OptionField)>, key: &str) -> Result<&'a mut dyn OptionField> {
    match fields.iter().position(|(declaration, _)| declaration.key == key) {
        Some(index) => Ok(fields.swap_remove(index).1),
        None => Err(names::unknown("option", key, fields.iter().map(|(declaration, _)| declaration.key))),
    }
}

/// Whether a value starts with a dash, and is not a negative number.
fn looks_like_a_flag(value: &str) -> bool {
    value.strip_prefix('-').is_some_and(|rest| !rest.chars().all(|letter| letter.is_ascii_digit() || letter == '.'))
}
