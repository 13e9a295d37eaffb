//! The ways to shade a surface: one file each, named like its shaders.

mod cel;
mod data;
mod mtoon;
mod self_shadow;
pub(super) mod strip;
mod toon;

use super::Job;
use super::textures::Textures;
use crate::Result;
use crate::asset::material::{Material, Texture};
use crate::gpu::{Binding, Frame, Shader};
use crate::raster::mips::Encoding;
use crate::shaders::*;
use crate::style::Settings;
use crate::style::settings::Shading;

#[cfg(test)]
pub(super) use {
    cel::CelParameters, data::DataParameters, mtoon::MToonParameters, self_shadow::SelfShadowParameters,
    toon::ToonParameters,
};

/// What a style has to work with.
pub(super) struct Context<'a, 'b> {
    pub frame: &'a mut Frame,
    pub textures: &'a mut Textures<'b>,
    pub material: &'a Material,
    /// With this material's overrides.
    pub settings: &'a Settings,
    pub job: &'a Job<'a>,
}

/// How a style draws one material.
pub(super) struct Shade {
    pub vertex: Shader,
    pub fragment: Shader,
    pub features: u32,
    /// Binding 1.
    pub parameters: Option<Binding>,
    /// From binding 3 up.
    pub textures: Vec<Binding>,
    /// The back faces are drawn as well, with these further features.
    pub hull: Option<u32>,
}

pub(super) fn shade(context: &mut Context) -> Result<Shade> {
    match context.settings.shading {
        Shading::Toon => toon::shade(context),
        Shading::Cel => cel::shade(context),
        Shading::Glow => Ok(Shade::new(PLAIN_VERT, GLOW_FRAG)),
        Shading::SelfShadow => self_shadow::shade(context),
        Shading::Strip => strip::shade(context),
        Shading::Unlit => Ok(Shade::new(PLAIN_VERT, UNLIT_FRAG)),
        Shading::MToon => mtoon::shade(context),
        Shading::Normals | Shading::Depth => data::shade(context),
    }
}

impl Shade {
    fn new(vertex: Shader, fragment: Shader) -> Self {
        Self { vertex, fragment, features: 0, parameters: None, textures: Vec::new(), hull: None }
    }

    /// Adds the next texture binding, and `feature` if the material has that texture.
    fn add_texture(
        &mut self,
        context: &mut Context,
        texture: Option<Texture>,
        encoding: Encoding,
        feature: u32,
    ) -> Result<()> {
        self.textures.push(context.textures.bind(context.frame, texture, encoding)?);
        self.features |= when(texture.is_some(), feature | HAS_UVS);
        Ok(())
    }

    fn add_normal_map(&mut self, context: &mut Context, strength: f32) -> Result<()> {
        let texture = context.material.normal_texture.filter(|_| strength != 0.0);
        self.add_texture(context, texture, Encoding::Data, HAS_NORMAL_MAP | HAS_TANGENTS)
    }
}

impl Context<'_, '_> {
    fn light_features(&self) -> u32 {
        when(self.job.shot.light.w != 0.0, HAS_POINT_LIGHT)
    }

    fn shadow_features(&self) -> u32 {
        when(self.settings.shadow.enabled && self.settings.shadow.receive, HAS_SHADOW)
    }
}
