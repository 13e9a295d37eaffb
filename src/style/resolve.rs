//! The settings that one material is drawn with.

use std::borrow::Cow;

use super::definition::Style;
use super::settings::{Settings, Shading};
use super::value::Length;
use crate::asset::material::{Material, OutlineWidth};

/// Setting any of these asks for creases.
const CREASE_KEYS: [&str; 3] = ["ink.creases", "ink.crease_angle", "ink.fold_angle"];

impl Style {
    /// A material's settings: the style's, then its overrides, then what the material declares about MToon.
    pub(crate) fn resolve(&self, material: &Material) -> Cow<'_, Settings> {
        let settings = self.with_overrides(&material.name);
        let follows_declaration = settings.mtoon.declared && settings.shading == Shading::Toon;
        if material.mtoon.is_none() || !follows_declaration {
            return settings;
        }

        let mut settings = settings.into_owned();
        settings.shading = Shading::MToon;

        // An avatar's author has chosen where its lines go, unless the user has chosen otherwise.
        if !CREASE_KEYS.iter().any(|key| self.is_set(key, &material.name)) {
            settings.ink.creases = false;
        }
        let has_own_outline = settings.mtoon_outline(material) != OutlineWidth::None;
        if has_own_outline && !self.is_set("ink.width", &material.name) {
            settings.ink.width = Length::Pixels(0.0);
        }
        Cow::Owned(settings)
    }
}

impl Settings {
    /// The inverted hull that a material is drawn with, given its resolved settings. A width is never zero.
    pub(crate) fn mtoon_outline(&self, material: &Material) -> OutlineWidth {
        let Some(mtoon) = &material.mtoon else { return OutlineWidth::None };
        if self.shading != Shading::MToon {
            return OutlineWidth::None;
        }

        let scale = self.mtoon.outline;
        match mtoon.outline {
            OutlineWidth::World(width) if width * scale > 0.0 => OutlineWidth::World(width * scale),
            OutlineWidth::Screen(width) if width * scale > 0.0 => OutlineWidth::Screen(width * scale),
            _ => OutlineWidth::None,
        }
    }
}
