//! `KHR_materials_transmission`. Glass is drawn blended, so its `alphaMode` must be worked into its alpha first.

use serde_json::Value;

use super::json::Json;
use crate::asset::material::Alpha;
use crate::import::colors::glass_opacity;

#[derive(Clone, Copy)]
pub(super) struct Glass {
    /// The file's `alphaMode`.
    mode: Alpha,
    /// The alpha of the base colour's factor.
    stated_alpha: f32,
    /// The file's `transmissionFactor`.
    pub factor: f32,
    /// Light does not pass through a metal.
    metalness: f32,
    pub has_map: bool,
}

impl Glass {
    /// `None` for a material that lets no light through. `is_animated` if a clip has keys for its factor.
    pub fn of(json: &Value, mode: Alpha, stated_alpha: f32, is_animated: bool) -> Option<Self> {
        let metallic = &json["pbrMetallicRoughness"];
        let has_metallic_map = metallic.get("metallicRoughnessTexture").is_some();
        let metalness = if has_metallic_map { 0.0 } else { metallic["metallicFactor"].number_or(0.0).clamp(0.0, 1.0) };

        let transmission = &json["extensions"]["KHR_materials_transmission"];
        let factor = transmission["transmissionFactor"].number_or(0.0);
        let has_map = transmission.get("transmissionTexture").is_some();
        let glass = Self { mode, stated_alpha, factor, metalness, has_map };
        if glass.transmission(factor) > 0.0 || is_animated && !has_map { Some(glass) } else { None }
    }

    /// The share of light that passes through under a `transmissionFactor`.
    pub fn transmission(self, factor: f32) -> f32 {
        factor.clamp(0.0, 1.0) * (1.0 - self.metalness)
    }

    /// The alpha that the material is blended with, given its two factors.
    pub fn opacity(self, alpha: f32, factor: f32) -> f32 {
        let coverage = match self.mode {
            Alpha::Opaque => 1.0,
            Alpha::Mask { cutoff } => f32::from(alpha >= cutoff),
            Alpha::Blend => alpha,
        };
        // A map has the transmission worked into the base texture instead.
        if self.has_map { coverage } else { coverage * glass_opacity(self.transmission(factor)) }
    }

    /// What the alpha of a texel or a vertex becomes.
    pub fn coverage(self, alpha: f32) -> f32 {
        match self.mode {
            Alpha::Opaque => 1.0,
            Alpha::Mask { cutoff } => f32::from(alpha * self.stated_alpha >= cutoff),
            Alpha::Blend => alpha,
        }
    }
}
