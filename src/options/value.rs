//! The types that an option's value can have, and how each is written after a flag and in a file.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use super::from_toml;
use crate::{Color, Error, Result};

/// How a type is presented to users.
#[derive(Clone, Copy)]
pub(crate) struct Notation {
    /// What `--help` calls a value, unless the option has its own word.
    pub placeholder: &'static str,
    /// A valid text that is no option's default. The test of all options gives it to each.
    pub example: &'static str,
    /// The annotation in Python. For a value that is written `NAME=VALUE`, it is that of the whole mapping.
    #[cfg_attr(not(test), expect(dead_code, reason = "a test writes Python's declarations"))]
    pub python: &'static str,
    /// All the valid texts, where they are few.
    pub choices: &'static [&'static str],
    pub may_start_with_dash: bool,
    /// A shell may complete it with the names of files.
    pub is_path: bool,
}

impl Notation {
    pub const fn new(placeholder: &'static str, example: &'static str, python: &'static str) -> Self {
        Self { placeholder, example, python, choices: &[], may_start_with_dash: false, is_path: false }
    }

    pub const fn signed(self) -> Self {
        Self { may_start_with_dash: true, ..self }
    }
}

/// A value of an option. Unless its type says otherwise, a file holds its text as a string.
pub(crate) trait OptionValue: Sized {
    const NOTATION: Notation;
    const IS_SWITCH: bool = false;

    /// Reads what follows the flag.
    fn parse(text: &str) -> Result<Self>;

    fn text(&self) -> String;

    fn parse_os(text: &OsStr) -> Result<Self> {
        Self::parse(text.to_str().ok_or_else(|| Error::usage("it is not valid UTF-8"))?)
    }

    fn os_text(&self) -> OsString {
        self.text().into()
    }

    fn from_toml(value: &toml::Value) -> Result<Self> {
        Self::parse(&from_toml::text(value)?)
    }

    fn toml(&self) -> toml_edit::Value {
        self.text().into()
    }

    /// Reads one entry of a table, for a type whose lists are written as tables.
    fn from_pair(_name: &str, _value: &toml::Value) -> Result<Self> {
        Err(Error::input("write a list in [brackets], not a table"))
    }

    fn to_pair(&self) -> Option<(&str, toml_edit::Value)> {
        None
    }

    /// The file or folder that it names.
    fn path_mut(&mut self) -> Option<&mut PathBuf> {
        None
    }
}

impl OptionValue for bool {
    const NOTATION: Notation = Notation::new("", "true", "bool");
    const IS_SWITCH: bool = true;

    fn parse(text: &str) -> Result<Self> {
        match text.to_lowercase().as_str() {
            "true" | "on" | "yes" | "1" => Ok(true),
            "false" | "off" | "no" | "0" => Ok(false),
            _ => Err(Error::usage(format!("must be true or false, not `{text}`"))),
        }
    }

    fn text(&self) -> String {
        self.to_string()
    }

    fn from_toml(value: &toml::Value) -> Result<Self> {
        from_toml::switch(value)
    }

    fn toml(&self) -> toml_edit::Value {
        (*self).into()
    }
}

impl OptionValue for u32 {
    const NOTATION: Notation = Notation::new("N", "3", "int");

    fn parse(text: &str) -> Result<Self> {
        text.trim().parse().map_err(|_| Error::usage(format!("write a whole number from 0 to {}", u32::MAX)))
    }

    fn text(&self) -> String {
        self.to_string()
    }

    fn toml(&self) -> toml_edit::Value {
        i64::from(*self).into()
    }
}

macro_rules! numbers {
    ($($type:ty),*) => {$(
        impl OptionValue for $type {
            const NOTATION: Notation = Notation::new("NUMBER", "-0.1", "float");

            fn parse(text: &str) -> Result<Self> {
                text.trim().parse().map_err(|_| Error::usage("write a number"))
            }

            fn text(&self) -> String {
                self.to_string()
            }

            fn from_toml(value: &toml::Value) -> Result<Self> {
                Ok(from_toml::number(value)? as $type)
            }

            /// By way of its text, as a single-precision 0.1 would otherwise get seventeen digits.
            fn toml(&self) -> toml_edit::Value {
                self.text().parse().unwrap_or(f64::NAN).into()
            }
        }
    )*};
}
numbers!(f32, f64);

/// A name, a pattern, or an index in place of a name.
impl OptionValue for String {
    const NOTATION: Notation = Notation::new("NAME", "-a name", "str | int");

    fn parse(text: &str) -> Result<Self> {
        Ok(text.to_owned())
    }

    fn text(&self) -> String {
        self.clone()
    }
}

impl OptionValue for PathBuf {
    const NOTATION: Notation = Notation { is_path: true, ..Notation::new("PATH", "some/path", "FilePath") };

    fn parse(text: &str) -> Result<Self> {
        Ok(text.into())
    }

    fn text(&self) -> String {
        self.to_string_lossy().into_owned()
    }

    fn parse_os(text: &OsStr) -> Result<Self> {
        Ok(text.into())
    }

    fn os_text(&self) -> OsString {
        self.into()
    }

    fn path_mut(&mut self) -> Option<&mut PathBuf> {
        Some(self)
    }
}

/// A size as `WxH`, a pixel as `X,Y`, or one number for both.
impl OptionValue for [u32; 2] {
    const NOTATION: Notation = Notation::new("WxH", "48x32", "Size");

    fn parse(text: &str) -> Result<Self> {
        let (first, second) = text.split_once(['x', 'X', '×', ',']).unwrap_or((text, text));
        let may_be_zero = text.contains(',');
        match (first.trim().parse(), second.trim().parse()) {
            (Ok(first), Ok(second)) if may_be_zero || (first > 0 && second > 0) => Ok([first, second]),
            _ => Err(Error::usage("write whole pixels: a size as WxH, such as 1920x1080, or a place as X,Y")),
        }
    }

    fn text(&self) -> String {
        let sign = if self.contains(&0) { ',' } else { 'x' };
        format!("{}{sign}{}", self[0], self[1])
    }
}

impl OptionValue for [f64; 3] {
    const NOTATION: Notation = Notation::new("X,Y,Z", "-1,2,0.5", "Vector").signed();

    fn parse(text: &str) -> Result<Self> {
        let numbers: Vec<_> = text.split(',').map(|part| part.trim().parse()).collect();
        match numbers[..] {
            [Ok(x), Ok(y), Ok(z)] => Ok([x, y, z]),
            _ => Err(Error::usage("write three numbers as X,Y,Z")),
        }
    }

    fn text(&self) -> String {
        self.map(|number| number.to_string()).join(",")
    }

    fn from_toml(value: &toml::Value) -> Result<Self> {
        from_toml::vector(value)
    }

    fn toml(&self) -> toml_edit::Value {
        self.iter().copied().collect()
    }
}

impl OptionValue for Color {
    const NOTATION: Notation = Notation::new("COLOUR", "#20408f", "Color");

    fn parse(text: &str) -> Result<Self> {
        text.parse()
    }

    fn text(&self) -> String {
        self.to_string()
    }
}

/// Lets an enum be an option's value, chosen by name in any letter case. The first name of a variant is the one that is
/// printed. `$what` is what an error calls it.
macro_rules! choices {
    ($type:ty, $what:literal, { $($name:literal => $variant:ident),* $(,)? }) => {
        impl $type {
            pub(crate) const CHOICES: &[(&str, Self)] = &[$(($name, Self::$variant)),*];
        }

        impl $crate::options::OptionValue for $type {
            const NOTATION: $crate::options::Notation = $crate::options::Notation {
                choices: &[$($name),*],
                ..$crate::options::Notation::new("NAME", Self::CHOICES[1].0, "")
            };

            fn parse(text: &str) -> $crate::Result<Self> {
                match Self::CHOICES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)) {
                    Some(&(_, choice)) => Ok(choice),
                    None => Err($crate::names::unknown($what, text, [$($name),*])),
                }
            }

            fn text(&self) -> String {
                let named = Self::CHOICES.iter().find(|(_, choice)| choice == self);
                named.map_or("", |(name, _)| name).to_owned()
            }
        }
    };
}
pub(crate) use choices;
