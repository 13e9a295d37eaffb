//! The settings that one material is drawn with.

use std::borrow::Cow;

use super::definition::Style;
use super::settings::{Detail, Ink, InkMethod, Mode, Settings, Shading};
use super::value::Length;
use crate::asset::body_part::BodyPart;
use crate::asset::material::{Alpha, Material, OutlineWidth};

/// Setting any of these asks for creases.
const CREASE_KEYS: [&str; 3] = ["ink.creases", "ink.crease_angle", "ink.fold_angle"];

impl Style {
    /// A material's settings: the style's, then its overrides, then what the material declares about MToon.
    pub(crate) fn resolve(&self, material: &Material) -> Cow<'_, Settings> {
        let mut settings = self.with_overrides(&material.name);
        if settings.shading != Shading::Toon {
            settings.to_mut().ink.make_even(|key| self.is_set(key, &material.name));
        }

        if settings.shading.is_classic() && !self.is_set("detail", &material.name) {
            settings.to_mut().detail = Detail::Full;
        }

        if material.is_outline_shell {
            settings.to_mut().make_outline_shell();
        }
        self.suit_to_material(settings.to_mut(), material);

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
        if !self.is_set("ink.intersections", &material.name) {
            settings.ink.intersections = false;
        }
        // An inverted hull is a surface, and no line that could stand alone.
        let has_own_outline = settings.mtoon_outline(material) != OutlineWidth::None && !settings.ink.only;
        if has_own_outline && !self.is_set("ink.width", &material.name) {
            settings.ink.width = Length::Pixels(0.0);
        }
        Cow::Owned(settings)
    }

    /// Settles what is `auto`, as far as the material alone can tell, and the defaults that give way to the user's values.
    fn suit_to_material(&self, settings: &mut Settings, material: &Material) {
        let is_users = |key: &str| self.is_set_by_user(key, &material.name);
        let asks_for_creases = CREASE_KEYS.into_iter().any(is_users);
        if settings.shading != Shading::Toon {
            settings.face.mode = Mode::Off;
        }
        if settings.metal.mode == Mode::Auto && !material.has_metal() {
            settings.metal.mode = Mode::Off;
        }
        if settings.glass.mode == Mode::Auto {
            settings.glass.mode = if material.is_glass() { Mode::On } else { Mode::Off };
        }
        // A shadow goes through glass, and falls on what is behind it.
        if settings.glass.mode == Mode::On && settings.shading == Shading::Toon && !is_users("shadow.receive") {
            settings.shadow.receive = false;
        }
        // Textures have their folds painted in.
        let is_painted = material.base_texture.is_some() || material.occlusion_texture.is_some();
        if settings.contact.mode == Mode::Auto && (is_painted || material.alpha == Alpha::Blend) {
            settings.contact.mode = Mode::Off;
        }
        if is_users("toon.highlight") && !is_users("toon.highlight_roughness") {
            settings.toon.highlight_roughness = 1.0;
        }
        if is_users("toon.normal_strength") && !is_users("toon.simplify") {
            settings.toon.simplify = 0.0;
        }
        if asks_for_creases && !is_users("face.creases") {
            settings.face.creases = true;
        }

        if settings.face.mode != Mode::Off && BodyPart::named(&material.name) == Some(BodyPart::Eye) {
            settings.ink.creases &= settings.face.creases;
            settings.ink.intersections &= is_users("ink.intersections");
            if !is_users("toon.highlight") {
                settings.toon.highlight = 0.0;
            }
            if !is_users("toon.rim") {
                settings.toon.rim = 0.0;
            }
        }
    }
}

impl Shading {
    fn is_classic(self) -> bool {
        matches!(self, Self::Cel | Self::Glow | Self::SelfShadow | Self::Strip)
    }
}

impl Ink {
    /// Takes away the shaping that `toon`'s pen has by default.
    pub(super) fn make_even(&mut self, is_set: impl Fn(&str) -> bool) {
        for (key, value) in [
            ("ink.taper", &mut self.taper),
            ("ink.shade_weight", &mut self.shade_weight),
            ("ink.near_weight", &mut self.near_weight),
            ("ink.outer_weight", &mut self.outer_weight),
        ] {
            if !is_set(key) {
                *value = 0.0;
            }
        }
    }

    /// About the most pixels by which a line stands out from its edge.
    pub(crate) fn reach(&self, size: [u32; 2]) -> f32 {
        if self.method == InkMethod::Pixels {
            return self.width.pixels(size) / 2.0;
        }
        let boldness = (1.0 + self.outer_weight) * (1.0 + self.shade_weight / 2.0) * (1.0 + self.pressure);
        self.width.pixels(size) * (boldness / 2.0 + self.wobble + self.overshoot / 2.0)
    }
}

impl Settings {
    /// A shell is an outline already, and would shade all that it wraps. A glint on it would break the line.
    fn make_outline_shell(&mut self) {
        self.shadow.cast = false;
        self.ink.width = Length::Pixels(0.0);
        self.toon.highlight = 0.0;
        self.toon.rim = 0.0;
    }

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
