//! The settings that one material is drawn with.

use std::borrow::Cow;

use super::settings::{Ink, Shading};
use super::value::Length;
use super::{Settings, Style};
use crate::asset::material::{Material, OutlineWidth};

impl Style {
    /// A material's settings, once it has had its say about MToon.
    pub(crate) fn resolve(&self, material: &Material) -> Cow<'_, Settings> {
        let mut settings = self.for_material(&material.name);
        let is_declared = settings.mtoon.declared && settings.shading == Shading::Toon;
        if let Some(mtoon) = material.mtoon.as_ref().filter(|_| is_declared) {
            let (settings, usual) = (settings.to_mut(), Ink::default());
            settings.shading = Shading::MToon;
            // An avatar's author has chosen where its lines go, unless the user has chosen otherwise.
            let ink = &mut settings.ink;
            ink.creases &= (ink.crease_angle, ink.fold_angle) != (usual.crease_angle, usual.fold_angle);
            if mtoon.outline != OutlineWidth::None && settings.mtoon.outline > 0.0 && ink.width == usual.width {
                ink.width = Length::Pixels(0.0);
            }
        }
        settings
    }
}
