//! What a style has to work with.

use std::sync::Arc;

use glam::Vec3;

use crate::Result;
use crate::analysis::Model;
use crate::asset::TextureImage;
use crate::asset::material::{Material, Sampler, Texture, Wrap};
use crate::gpu::{Binding, Filter, Recording, Tuning, shader_struct};
use crate::raster::mips::Encoding;
use crate::render::job::Job;
use crate::render::resident::textures::{Textures, sampler_desc};
use crate::render::texture_levels::UnreadLevels;
use crate::shaders::*;
use crate::style::Settings;
use crate::style::settings::{Detail, Mode, ShadowMode, Tiling};
use crate::style::value::Ramp;

shader_struct! {
    pub(in crate::render) struct UvTransform {
        u_row: Vec3,
        uv_set: u32,
        v_row: Vec3,
        padding: f32,
    }
}

impl UvTransform {
    pub fn of(texture: Option<Texture>) -> Self {
        let texture = texture.unwrap_or(Texture::new(0));
        let [u_row, v_row] = texture.uv_rows();
        Self { u_row, uv_set: texture.uv_set as u32, v_row, padding: 0.0 }
    }
}

pub(in crate::render) struct StyleContext<'a> {
    pub recording: &'a mut Recording,
    pub tuning: &'a Tuning,
    pub textures: &'a mut Textures,
    pub unread_levels: &'a UnreadLevels,
    pub job: &'a Job<'a>,
    pub model: &'a Model<'a>,
    pub material: &'a Material,
    /// What the material's textures index.
    pub images: &'a [Arc<TextureImage>],
    /// Resolved for this material.
    pub settings: &'a Settings,
}

/// A texture that a style may do without, and the features that reading it takes.
pub(super) struct OptionalMap {
    pub binding: Binding,
    pub features: u32,
}

impl StyleContext<'_> {
    /// One of the material's textures, or white where it has none.
    pub fn texture(&mut self, texture: Option<Texture>, encoding: Encoding) -> Binding {
        let Some(texture) = texture else { return self.textures.blank(self.recording) };
        let image = &self.images[texture.image];
        let may_be_coarse =
            self.settings.detail == Detail::Auto && self.material.mtoon.is_none() && texture.sampler.mipmap.is_some();
        let unread_levels = if may_be_coarse { self.unread_levels.count(image) } else { 0 };
        let uploaded = self.textures.image(self.recording, self.tuning, image, encoding, unread_levels);
        Binding::Sampled(uploaded, sampler_desc(texture.sampler))
    }

    pub(super) fn ramp(&mut self, ramp: &Ramp, encoding: Encoding, filter: Filter) -> Binding {
        self.textures.ramp(self.recording, self.tuning, ramp, encoding, filter)
    }

    pub(super) fn normal_map(&mut self, strength: f32) -> OptionalMap {
        let texture = if strength == 0.0 { None } else { self.material.normal_texture };
        let features = when(texture.is_some(), HAS_NORMAL_MAP | HAS_TANGENTS | HAS_UVS);
        OptionalMap { binding: self.texture(texture, Encoding::Data), features }
    }

    pub(super) fn emission_map(&mut self) -> OptionalMap {
        let texture = self.material.emission_texture;
        let features = when(texture.is_some(), HAS_EMISSION_MAP | HAS_UVS);
        OptionalMap { binding: self.texture(texture, Encoding::Color), features }
    }

    /// The self-shadow map: the style's, else one baked from the material's own maps, if it has any.
    pub(super) fn relief_map(&mut self) -> Result<OptionalMap> {
        let settings = &self.settings.self_shadow;
        let sampler = self.material.normal_texture.map_or(Sampler::default(), |texture| texture.sampler);
        let tiles = match settings.tiling {
            Tiling::Auto => sampler.wrap == [Wrap::Repeat; 2],
            Tiling::Repeat => true,
            Tiling::Clamp => false,
        };
        let map = match &settings.map {
            Some(file) => Some(self.textures.relief.of_file(self.recording, self.tuning, file, settings.mode, tiles)),
            None => self.textures.relief.baked(self.recording, self.tuning, self.material, self.images, tiles)?,
        };
        let Some(map) = map else { return Ok(self.no_relief_map()) };

        let mode = match settings.mode {
            ShadowMode::Off => 0,
            ShadowMode::Aperture => RELIEF_APERTURE,
            ShadowMode::Cone => RELIEF_CONE,
            ShadowMode::Horizon => RELIEF_HORIZON,
        };
        let features = HAS_RELIEF | HAS_UVS | HAS_TANGENTS | mode;
        Ok(OptionalMap { binding: Binding::Sampled(map, sampler_desc(sampler)), features })
    }

    pub(super) fn no_relief_map(&mut self) -> OptionalMap {
        OptionalMap { binding: Binding::texels(&self.textures.relief.blank(self.recording)), features: 0 }
    }

    /// `face.mode`, but never `Auto` for a model in which no face is found.
    pub(super) fn face_mode(&self) -> Mode {
        let face = &self.settings.face;
        if face.mode != Mode::Auto || self.model.face().is_some() {
            face.mode
        } else if face.map.is_some() {
            Mode::On
        } else {
            Mode::Off
        }
    }

    /// What `to_light` in the shaders needs.
    pub(super) fn light_features(&self) -> u32 {
        when(self.job.has_point_light(), HAS_POINT_LIGHT)
    }

    /// What `light_reaches` in the shaders needs.
    pub(super) fn shadow_features(&self) -> u32 {
        when(self.settings.shadow.enabled && self.settings.shadow.receive, HAS_SHADOW)
    }
}
