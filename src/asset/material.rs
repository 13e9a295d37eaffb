//! Surfaces. Every colour here is linear.

use glam::{Vec2, Vec3, Vec4};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Material {
    pub name: String,
    pub base_color: Vec4,
    pub base_texture: Option<Texture>,
    pub normal_texture: Option<Texture>,
    pub normal_scale: f32,
    /// With its strength multiplied in.
    pub emission: Vec3,
    pub emission_texture: Option<Texture>,
    pub alpha: Alpha,
    pub double_sided: bool,
    /// `KHR_materials_unlit`.
    pub unlit: bool,
    /// 0 is polished and 1 matt; 1 where the file does not say.
    pub roughness: f32,
    pub mtoon: Option<Box<MToon>>,
    /// A height map with the depth of its relief, as a share of its width. Built-in models bake their self-shadow map from it.
    pub relief: Option<(Texture, f32)>,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            name: String::new(),
            base_color: Vec4::ONE,
            base_texture: None,
            normal_texture: None,
            normal_scale: 1.0,
            emission: Vec3::ZERO,
            emission_texture: None,
            alpha: Alpha::Opaque,
            double_sided: false,
            unlit: false,
            roughness: 1.0,
            mtoon: None,
            relief: None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Alpha {
    Opaque,
    Mask { cutoff: f32 },
    Blend,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Texture {
    /// An index into the model's images.
    pub image: usize,
    /// 0 or 1.
    pub uv_set: usize,
    pub sampler: Sampler,
    /// `KHR_texture_transform`: scale, then rotate, then offset.
    pub scale: Vec2,
    pub rotation: f32,
    pub offset: Vec2,
}

impl Texture {
    pub fn new(image: usize) -> Self {
        Self { image, uv_set: 0, sampler: Sampler::default(), scale: Vec2::ONE, rotation: 0.0, offset: Vec2::ZERO }
    }

    /// The rows that take `(u, v, 1)` to the transformed u and v.
    pub fn uv_rows(&self) -> [Vec3; 2] {
        let (sin, cos) = self.rotation.sin_cos();
        [
            (Vec2::new(cos, sin) * self.scale).extend(self.offset.x),
            (Vec2::new(-sin, cos) * self.scale).extend(self.offset.y),
        ]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sampler {
    pub wrap: [Wrap; 2],
    pub magnify: Filter,
    pub minify: Filter,
    /// `None` reads only the full-size level.
    pub mipmap: Option<Filter>,
}

impl Default for Sampler {
    fn default() -> Self {
        Self { wrap: [Wrap::Repeat; 2], magnify: Filter::Linear, minify: Filter::Linear, mipmap: Some(Filter::Linear) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Wrap {
    Repeat,
    Mirror,
    Clamp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Filter {
    Nearest,
    Linear,
}

/// `VRMC_materials_mtoon` 1.0. The defaults are the specification's.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct MToon {
    pub transparent_with_z_write: bool,
    pub render_queue_offset: i32,
    pub shade_color: Vec3,
    pub shade_texture: Option<Texture>,
    pub shading_shift: f32,
    pub shading_shift_texture: Option<Texture>,
    pub shading_shift_texture_scale: f32,
    pub shading_toony: f32,
    pub gi_equalization: f32,
    pub matcap_color: Vec3,
    pub matcap_texture: Option<Texture>,
    pub rim_color: Vec3,
    pub rim_texture: Option<Texture>,
    pub rim_lighting_mix: f32,
    pub rim_fresnel_power: f32,
    pub rim_lift: f32,
    pub outline: OutlineWidth,
    pub outline_width_texture: Option<Texture>,
    pub outline_color: Vec3,
    pub outline_lighting_mix: f32,
    pub uv_animation_mask: Option<Texture>,
    /// UV units a second.
    pub uv_scroll: Vec2,
    /// Radians a second.
    pub uv_rotation: f32,
}

impl Default for MToon {
    fn default() -> Self {
        Self {
            transparent_with_z_write: false,
            render_queue_offset: 0,
            shade_color: Vec3::ZERO,
            shade_texture: None,
            shading_shift: 0.0,
            shading_shift_texture: None,
            shading_shift_texture_scale: 1.0,
            shading_toony: 0.9,
            gi_equalization: 0.9,
            matcap_color: Vec3::ONE,
            matcap_texture: None,
            rim_color: Vec3::ZERO,
            rim_texture: None,
            rim_lighting_mix: 1.0,
            rim_fresnel_power: 5.0,
            rim_lift: 0.0,
            outline: OutlineWidth::None,
            outline_width_texture: None,
            outline_color: Vec3::ZERO,
            outline_lighting_mix: 1.0,
            uv_animation_mask: None,
            uv_scroll: Vec2::ZERO,
            uv_rotation: 0.0,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum OutlineWidth {
    None,
    /// In world units.
    World(f32),
    /// As a share of the picture's height.
    Screen(f32),
}
