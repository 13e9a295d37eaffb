//! A material in one style, bound for one frame.

use std::borrow::Cow;

use glam::{Vec3, Vec4};

use super::styles::{self, LineColor, Program, StyleContext, UvTransform};
use crate::Result;
use crate::asset::material::{Alpha, Filter, Material, OutlineWidth, Sampler};
use crate::color::to_display;
use crate::geometry::prepared::{PreparedPrimitive, PrimitiveNeeds};
use crate::gpu::{Binding, BindingSet, Recording, shader_bindings, shader_struct};
use crate::raster::mips::Encoding;
use crate::shaders::*;
use crate::style::Settings;
use crate::style::settings::{Culling, InkMethod, TextureFilter};

/// Where a blended surface is at least this opaque, it also writes depth, so that it hides what is behind it.
const SOLID_ALPHA: f32 = 0.9;

shader_struct! {
    pub(super) struct MaterialParameters {
        base_color: Vec4,
        display_color: Vec4,
        base_uv: UvTransform,
        normal_uv: UvTransform,
        glow_color: Vec3,
        glow_exponent: f32,
        glow_rejection: f32,
        alpha_cutoff: f32,
        point_size: f32,
        normal_scale: f32,
    }
}

shader_bindings! {
    struct MaterialBindings { material, base_texture, mesh_normal_map, }
}

pub(super) struct BoundMaterial<'a> {
    pub source: &'a Material,
    pub settings: Cow<'a, Settings>,
    pub program: Program,
    /// The material's parameters and textures, as set 1.
    pub set: BindingSet,
    /// Before its texture and vertex colours multiply it.
    pub alpha: f32,
    pub alpha_cutoff: f32,
    least_alpha: f32,
    /// The width of a point, in pixels.
    point_size: f32,
}

/// How a primitive covers what is behind it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Opacity {
    Opaque,
    /// Each sample is solid or cut away, by the alpha cutoff.
    Masked,
    Blended,
    /// Blended, after the parts past the alpha cutoff have written their depth.
    BlendedWithDepth,
}

/// How far a material's outlines stand out from its surface.
pub(super) struct Overhang {
    pub pixels: f32,
    pub world_units: f32,
}

impl<'a> BoundMaterial<'a> {
    /// `context` has the material with the style's own filter, as [`with_filter`] gives it.
    pub fn new(context: &mut StyleContext, material: &'a Material, settings: &Cow<'a, Settings>) -> Result<Self> {
        let mut program = styles::program(context)?;
        let base_texture = context.texture(context.material.base_texture, Encoding::Color);

        program.features |= when(context.job.wants_normals(), HAS_MESH_NORMALS);
        let mut normal_texture = None;
        if program.features & HAS_MESH_NORMALS != 0 && material.normal_scale != 0.0 {
            normal_texture = context.material.normal_texture;
        }
        program.features |= when(normal_texture.is_some(), HAS_MESH_NORMAL_MAP | HAS_TANGENTS | HAS_UVS);
        let mesh_normal_map = context.texture(normal_texture, Encoding::Data);

        let base_color = material.base_color * settings.color.linear().extend(settings.color.alpha());
        let alpha_cutoff = if let Alpha::Mask { cutoff } = material.alpha { cutoff } else { SOLID_ALPHA };
        let point_size = settings.surface.point_size.pixels(context.job.shot.size).max(1.0);
        let parameters = context.recording.uniform(&MaterialParameters {
            base_color,
            display_color: base_color.truncate().map(to_display).extend(base_color.w),
            base_uv: UvTransform::of(material.base_texture),
            normal_uv: UvTransform::of(material.normal_texture),
            glow_color: settings.glow.color.display() * settings.glow.strength,
            glow_exponent: settings.glow.exponent,
            glow_rejection: settings.glow.rejection,
            alpha_cutoff,
            point_size,
            normal_scale: material.normal_scale,
        });
        let set = BindingSet::new(MaterialBindings { material: parameters, base_texture, mesh_normal_map });

        let mut least_alpha = base_color.w;
        if let Some(texture) = material.base_texture
            && material.alpha != Alpha::Opaque
        {
            least_alpha *= f32::from(context.images[texture.image].least_alpha) / f32::from(u8::MAX);
        }
        Ok(Self {
            source: material,
            settings: settings.clone(),
            program,
            set,
            alpha: base_color.w,
            alpha_cutoff,
            least_alpha,
            point_size,
        })
    }

    pub fn is_double_sided(&self) -> bool {
        match self.settings.surface.cull {
            Culling::Auto => self.source.double_sided,
            Culling::Back => false,
            Culling::None => true,
        }
    }

    pub fn needs_uvs(&self) -> bool {
        self.source.base_texture.is_some() || self.program.features & HAS_UVS != 0
    }

    pub fn needs_tangents(&self) -> bool {
        self.program.features & HAS_TANGENTS != 0
    }

    pub fn primitive_needs(&self) -> PrimitiveNeeds {
        PrimitiveNeeds {
            is_blended: self.source.alpha == Alpha::Blend || self.program.is_glass,
            double_sided: self.is_double_sided(),
            tangent_uv_set: self.source.normal_texture.map_or(0, |texture| texture.uv_set),
        }
    }

    pub fn casts_shadow(&self) -> bool {
        self.settings.shadow.cast && !self.program.is_glass
    }

    pub fn receives_shadow(&self) -> bool {
        self.program.features & HAS_SHADOW != 0
    }

    pub fn is_inked(&self) -> bool {
        self.settings.ink.width.pixels([1, 1]) > 0.0
    }

    pub fn has_strokes(&self) -> bool {
        self.is_inked() && self.settings.ink.method == InkMethod::Strokes
    }

    pub fn overhang(&self, size: [u32; 2]) -> Overhang {
        /// Anti-aliasing, lines and points reach this much further.
        const FRINGE_PIXELS: f32 = 2.0;
        let ink = &self.settings.ink;
        let pixels = ink.reach(size) * ink.inner_width.max(1.0) + FRINGE_PIXELS;
        let pixels = pixels.max(self.point_size / 2.0);
        match self.program.hull.map(|hull| hull.width) {
            Some(OutlineWidth::World(width)) => Overhang { pixels, world_units: width },
            Some(OutlineWidth::Screen(share)) => Overhang { pixels: pixels + share * size[1] as f32, world_units: 0.0 },
            _ => Overhang { pixels, world_units: 0.0 },
        }
    }

    /// By the material's alpha mode, or opaque where that makes no difference: exporters set modes that they do not need.
    pub fn opacity(&self, primitive: &PreparedPrimitive) -> Opacity {
        let is_always_past = |cutoff: f32| !primitive.has_vertex_alpha && self.least_alpha >= cutoff;
        match self.source.alpha {
            _ if self.program.is_glass => Opacity::Blended,
            Alpha::Opaque => Opacity::Opaque,
            Alpha::Mask { cutoff } if is_always_past(cutoff) => Opacity::Opaque,
            Alpha::Mask { .. } => Opacity::Masked,
            Alpha::Blend if self.program.blends_as_specified => Opacity::Blended,
            Alpha::Blend if is_always_past(1.0) => Opacity::Opaque,
            Alpha::Blend if self.source.base_color.w >= SOLID_ALPHA => Opacity::BlendedWithDepth,
            Alpha::Blend => Opacity::Blended,
        }
    }

    /// The features that `base_color` in the shaders needs.
    pub fn color_features(&self, primitive: &PreparedPrimitive) -> u32 {
        let has_colors = primitive.has_colors && self.program.uses_vertex_colors;
        when(self.source.base_texture.is_some(), HAS_BASE_TEXTURE | HAS_UVS)
            | when(has_colors, HAS_VERTEX_COLORS)
            | when(has_colors && self.source.has_display_gradients, HAS_DISPLAY_GRADIENTS)
    }

    /// All that the style's own shaders need.
    pub fn features(&self, primitive: &PreparedPrimitive) -> u32 {
        self.program.features
            | self.color_features(primitive)
            | when(self.settings.samples > 1, IS_ANTIALIASED)
            | when(self.settings.glow.strength > 0.0, HAS_GLOW)
            | when(self.is_double_sided(), IS_DOUBLE_SIDED)
    }

    /// In place of `set`, for lines and points that the style draws in the ink's colour.
    pub fn ink_colored_set(
        &self,
        recording: &mut Recording,
        primitive: &PreparedPrimitive,
        blank: &Binding,
    ) -> Option<BindingSet> {
        match self.program.line_color {
            LineColor::Own => return None,
            LineColor::InkUnlessPainted if primitive.has_colors => return None,
            LineColor::InkUnlessPainted | LineColor::Ink => {}
        }
        let display_color = self.settings.ink.color.display().extend(1.0);
        let material = recording.uniform(&MaterialParameters {
            display_color,
            point_size: self.point_size,
            ..MaterialParameters::default()
        });
        Some(BindingSet::new(MaterialBindings {
            material,
            base_texture: blank.clone(),
            mesh_normal_map: blank.clone(),
        }))
    }
}

pub(super) fn with_filter(material: &Material, filter: TextureFilter) -> Cow<'_, Material> {
    let chosen = match filter {
        TextureFilter::Auto => return Cow::Borrowed(material),
        TextureFilter::Nearest => {
            Sampler { magnify: Filter::Nearest, minify: Filter::Nearest, mipmap: None, ..Sampler::default() }
        }
        TextureFilter::Linear => Sampler::default(),
    };
    let mut material = material.clone();
    for texture in material.uv_textures_mut() {
        texture.sampler = Sampler { wrap: texture.sampler.wrap, ..chosen };
    }
    Cow::Owned(material)
}

impl Opacity {
    pub fn is_blended(self) -> bool {
        matches!(self, Self::Blended | Self::BlendedWithDepth)
    }
}
