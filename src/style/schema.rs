//! The one description of the settings, which feeds validation, `acetate styles`, style files and the panel.

use std::path::Path;

use super::Settings;
use super::value::{Kind, Range};
use crate::{Error, Result, names};

const SAMPLE_COUNTS: &str = "1, 2, 4, 8, 16";

pub(crate) struct Setting {
    /// Dotted, as in `cel.shades`.
    pub key: &'static str,
    pub(super) about: &'static str,
    pub kind: Kind,
    pub range: Range,
    /// It belongs to the whole picture, so a material cannot override it.
    pub is_global: bool,
    /// The value, as `set` reads it.
    pub get: fn(&Settings) -> String,
    pub(super) set: fn(&mut Settings, &str, Range, &Path) -> Result<()>,
    pub(super) copy: fn(&Settings, &mut Settings),
}

impl Setting {
    /// Every setting, with those of one group together.
    pub fn all() -> &'static [Self] {
        super::settings::ALL
    }

    pub fn find(key: &str) -> Result<&'static Self> {
        let normal = key.trim().to_lowercase().replace('-', "_").replace("colour", "color");
        let found = Self::all().iter().find(|setting| setting.key == normal);
        found.ok_or_else(|| names::unknown("setting", key, Self::all().iter().map(|setting| setting.key)))
    }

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
        let range = self.range.map_or(String::new(), |(least, most)| format!("{least} to {most}"));
        match self.kind {
            Kind::Switch => "true, false".to_owned(),
            Kind::Integer if self.key == "samples" => SAMPLE_COUNTS.to_owned(),
            Kind::Integer | Kind::Number => range,
            Kind::Numbers => format!("list of {range}"),
            Kind::Length => format!("{range} pixels, or 0% to 10%"),
            Kind::Color => "colour".to_owned(),
            Kind::Colors => format!("{range} colours"),
            Kind::Choice(choices) => choices.join(", "),
            Kind::Ramp => "image, colours or builtin:NAME".to_owned(),
            Kind::File => "image".to_owned(),
        }
    }

    pub(super) fn apply(&self, settings: &mut Settings, text: &str, folder: &Path) -> Result<()> {
        let text = text.trim();
        if self.key == "samples" && !SAMPLE_COUNTS.split(", ").any(|count| count == text) {
            return Err(Error::usage(format!("samples: must be one of {SAMPLE_COUNTS}, not `{text}`")));
        }
        (self.set)(settings, text, self.range, folder).map_err(|error| error.about(self.key))
    }
}

/// Declares `Settings`, a struct for each group, their defaults and `ALL`.
///
/// A line reads `scope name: Type = default, in least, most;`, where the scope is `material` or `global`.
macro_rules! settings {
    (
        { $($top:tt)* }
        $($(#[$about:meta])* $group:ident: $type:ident { $($fields:tt)* })*
    ) => {
        settings!(@structs Settings { $($top)* } $($group: $type)*);
        $(settings!(@structs $(#[$about])* $type { $($fields)* });)*
        settings!(@list [] { $($top)* } $([$group] { $($fields)* })*);
    };
    (@structs $(#[$about:meta])* $name:ident {
        $($(#[doc = $doc:literal])+ $scope:ident $field:ident: $type:ty = $default:expr $(, in $least:literal, $most:literal)?;)*
    } $($group:ident: $group_type:ident)*) => {
        $(#[$about])*
        #[derive(Clone, Debug, PartialEq)]
        pub(crate) struct $name { $($(#[doc = $doc])+ pub $field: $type,)* $(pub $group: $group_type,)* }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* $($group: $group_type::default(),)* }
            }
        }
    };
    (@list $($group:tt {
        $($(#[doc = $doc:literal])+ $scope:ident $field:ident: $type:ty = $default:expr $(, in $least:literal, $most:literal)?;)*
    })*) => {
        pub(super) const ALL: &[Setting] = &[$($(
            settings!(@setting $group $field, $type, concat!($($doc),+), settings!(@is $scope), settings!(@range $($least, $most)?)),
        )*)*];
    };
    (@setting [$($group:ident)?] $field:ident, $type:ty, $about:expr, $is_global:expr, $range:expr) => {
        Setting {
            key: concat!($(stringify!($group), ".",)? stringify!($field)),
            about: $about,
            kind: <$type as Value>::KIND,
            range: $range,
            is_global: $is_global,
            get: |settings| settings$(.$group)?.$field.text(),
            set: |settings, text, range, folder| Value::parse(text, range, folder).map(|value| settings$(.$group)?.$field = value),
            copy: |from, to| to$(.$group)?.$field.clone_from(&from$(.$group)?.$field),
        }
    };
    (@is global) => { true };
    (@is material) => { false };
    (@range) => { None };
    (@range $least:literal, $most:literal) => { Some(($least, $most)) };
}
pub(super) use settings;
