//! The one description of a setting, which feeds validation, `acetate styles`, style files and the panel.

use std::fmt;
use std::path::Path;

use super::limits::Limits;
use super::parse;
use super::value::{Kind, Length, Value};
use crate::Result;

/// Describes one field of the struct `S`.
pub(crate) struct Descriptor<S> {
    /// The group and the name, as in `cel.shades`.
    pub key: &'static str,
    pub(super) about: &'static str,
    pub kind: Kind,
    pub limits: Limits,
    /// It belongs to the whole picture, so a material cannot override it.
    pub is_global: bool,
    pub get: fn(&S) -> Value,
    /// The value must be of this setting's kind.
    pub(super) set: fn(&mut S, &Value),
}

impl<S> Descriptor<S> {
    /// What it means, in a sentence or two.
    pub fn about(&self) -> &'static str {
        self.about.trim()
    }

    /// The group, empty at the top level, and the name within it.
    pub fn group_and_name(&self) -> (&'static str, &'static str) {
        self.key.split_once('.').unwrap_or(("", self.key))
    }

    /// The values it takes, in a few words.
    pub fn values(&self) -> String {
        let limits = self.limits.describe();
        match self.kind {
            Kind::Switch => "true, false".to_owned(),
            Kind::Integer | Kind::Number => limits,
            Kind::Thresholds => format!("list of {limits}"),
            Kind::Length => format!("{limits} pixels, or 0% to {}%", Length::MOST_PERCENT),
            Kind::Color => "colour".to_owned(),
            Kind::Colors => format!("{limits} colours"),
            Kind::Choice(choices) => choices.join(", "),
            Kind::Ramp => "image, colours or builtin:NAME".to_owned(),
            Kind::Map | Kind::Image => "image".to_owned(),
        }
    }

    /// Reads a value as `--set` takes it.
    pub fn parse(&self, text: &str) -> Result<Value> {
        parse::value(self.kind, self.limits, text, Path::new("")).map_err(|error| error.about(self.key))
    }
}

impl<S> PartialEq for Descriptor<S> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl<S> fmt::Debug for Descriptor<S> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.key)
    }
}

/// Declares `Settings`, a struct for each group, their defaults, and `ALL`, which describes every field.
///
/// A line reads `scope name: Type = default, limits;`. The scope is `material` or `global`; the limits may be left out.
macro_rules! settings {
    (
        { $($top:tt)* }
        $($(#[$about:meta])* $group:ident: $type:ident { $($fields:tt)* })*
    ) => {
        settings!(@struct Settings { $($top)* } $($group: $type)*);
        $(settings!(@struct $(#[$about])* $type { $($fields)* });)*
        settings!(@all [] { $($top)* } $([$group] { $($fields)* })*);
    };

    (
        @struct $(#[$about:meta])* $name:ident {
            $($(#[doc = $doc:literal])+ $scope:ident $field:ident: $type:ty = $default:expr $(, $limits:expr)?;)*
        }
        $($group:ident: $group_type:ident)*
    ) => {
        $(#[$about])*
        #[derive(Clone, Debug, PartialEq)]
        pub(crate) struct $name {
            $($(#[doc = $doc])+ pub $field: $type,)*
            $(pub $group: $group_type,)*
        }

        impl Default for $name {
            fn default() -> Self {
                Self {
                    $($field: $default,)*
                    $($group: $group_type::default(),)*
                }
            }
        }
    };

    (
        @all $($group:tt {
            $($(#[doc = $doc:literal])+ $scope:ident $field:ident: $type:ty = $default:expr $(, $limits:expr)?;)*
        })*
    ) => {
        const ALL: &[Descriptor<Settings>] = &[
            $($(settings!(@descriptor $group $scope $field, $type, concat!($($doc),+), [$($limits)?]),)*)*
        ];
    };

    (@descriptor [$($group:ident)?] $scope:ident $field:ident, $type:ty, $about:expr, [$($limits:expr)?]) => {
        Descriptor {
            key: concat!($(stringify!($group), ".",)? stringify!($field)),
            about: $about,
            kind: <$type as Field>::KIND,
            limits: settings!(@limits $($limits)?),
            is_global: settings!(@is_global $scope),
            get: |settings| settings$(.$group)?.$field.to_value(),
            set: |settings, value| {
                settings$(.$group)?.$field = Field::from_value(value).expect("a value of the setting's kind");
            },
        }
    };

    (@is_global global) => { true };
    (@is_global material) => { false };
    (@limits) => { $crate::style::limits::Limits::Any };
    (@limits $limits:expr) => { $limits };
}
pub(super) use settings;
