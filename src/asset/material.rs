//! Materials and their textures. Every colour here is linear.

use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};

use crate::asset::TextureImage;

/// Whether an image is so small that it is taken for pixel art or a palette.
pub(crate) fn is_tiny(width: u32, height: u32) -> bool {
    const LONGEST_SIDE: u32 = 64;
    width.max(height) <= LONGEST_SIDE
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Material {
    pub name: String,
    pub base_color: Vec4,
    pub base_texture: Option<Texture>,
    /// Vertex colours blend across a triangle as displayed, as 3MF asks, and not in linear light.
    pub has_display_gradients: bool,
    pub normal_texture: Option<Texture>,
    pub normal_scale: f32,
    /// The emitted colour, with its strength multiplied in.
    pub emission: Vec3,
    pub emission_texture: Option<Texture>,
    pub alpha: Alpha,
    /// Only an avatar's materials state one.
    pub render_queue: Option<RenderQueue>,
    pub double_sided: bool,
    /// The file marks it with `KHR_materials_unlit`.
    pub unlit: bool,
    /// 0 is polished and 1 matt; 1 where the file does not say.
    pub roughness: f32,
    /// 1 is bare metal. glTF's default is 1, which many exporters leave on cloth and skin.
    pub metallic: f32,
    /// Green multiplies `roughness`, and blue `metallic`.
    pub metallic_roughness_texture: Option<Texture>,
    /// Red is the share of the ambient light that arrives.
    pub occlusion_texture: Option<Texture>,
    pub occlusion_strength: f32,
    /// The share of light that passes through, as through glass. `alpha` already makes such a surface see-through.
    pub transmission: f32,
    /// The author's own outline: an inverted hull round other geometry. It casts no shadow and gets no ink.
    pub is_outline_shell: bool,
    /// Made on import from another of the file's, so that some of its faces can be drawn differently.
    pub is_copy: bool,
    pub mtoon: Option<Box<MToon>>,
    /// A height map and its depth, as a share of its width. Built-in models bake their self-shadow map from it.
    pub relief: Option<(Texture, f32)>,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            name: String::new(),
            base_color: Vec4::ONE,
            base_texture: None,
            has_display_gradients: false,
            normal_texture: None,
            normal_scale: 1.0,
            emission: Vec3::ZERO,
            emission_texture: None,
            alpha: Alpha::Opaque,
            render_queue: None,
            double_sided: false,
            unlit: false,
            roughness: 1.0,
            metallic: 0.0,
            metallic_roughness_texture: None,
            occlusion_texture: None,
            occlusion_strength: 1.0,
            transmission: 0.0,
            is_outline_shell: false,
            is_copy: false,
            mtoon: None,
            relief: None,
        }
    }
}

impl Material {
    /// Exporters write up to this for what they know nothing of.
    pub const LEAST_METALLIC: f32 = 0.55;
    /// Metal this rough mirrors nothing. It leaves out glTF's defaults, which say metal of any cloth or skin.
    pub const DULL_ROUGHNESS: f32 = 0.8;

    /// Whether any of it may be bare, shining metal.
    pub fn has_metal(&self) -> bool {
        let may_shine = self.roughness < Self::DULL_ROUGHNESS || self.metallic_roughness_texture.is_some();
        self.metallic > Self::LEAST_METALLIC && may_shine
    }

    /// MToon materials are marked unlit too, but only as a fallback.
    pub fn is_only_unlit(&self) -> bool {
        self.unlit && self.mtoon.is_none()
    }

    /// Glass lets light through, or is evenly see-through and either polished or called glass.
    pub fn is_glass(&self) -> bool {
        const MOST_OPACITY: f32 = 0.9;
        const MOST_ROUGHNESS: f32 = 0.3;
        if self.alpha != Alpha::Blend || self.base_color.w >= MOST_OPACITY || self.base_color.w <= 0.0 {
            return false;
        }
        self.transmission > 0.0 || self.roughness <= MOST_ROUGHNESS || self.name.to_lowercase().contains("glass")
    }

    pub fn texture_mut(&mut self, slot: TextureSlot) -> Option<&mut Texture> {
        match slot {
            TextureSlot::Base => self.base_texture.as_mut(),
            TextureSlot::Normal => self.normal_texture.as_mut(),
            TextureSlot::Emission => self.emission_texture.as_mut(),
        }
    }

    /// Every place where a file can give it a texture.
    pub fn slots_mut(&mut self) -> Vec<&mut Option<Texture>> {
        self.slots(true)
    }

    /// Every texture that is read through the mesh's UVs; a matcap is not.
    pub fn uv_textures_mut(&mut self) -> impl Iterator<Item = &mut Texture> {
        self.slots(false).into_iter().flatten()
    }

    fn slots(&mut self, with_matcap: bool) -> Vec<&mut Option<Texture>> {
        let mut slots = vec![&mut self.base_texture, &mut self.normal_texture, &mut self.emission_texture];
        if let Some(mtoon) = self.mtoon.as_deref_mut() {
            slots.push(&mut mtoon.shade_texture);
            slots.push(&mut mtoon.shading_shift_texture);
            if with_matcap {
                slots.push(&mut mtoon.matcap_texture);
            }
            slots.push(&mut mtoon.rim_texture);
            slots.push(&mut mtoon.outline_width_texture);
            slots.push(&mut mtoon.uv_animation_mask);
        }
        slots.push(&mut self.metallic_roughness_texture);
        slots.push(&mut self.occlusion_texture);
        slots
    }

    /// Where the file names no filter, keeps the texels of tiny colour textures sharp and smooths the others.
    pub fn choose_default_filters(&mut self, images: &[Arc<TextureImage>]) {
        let shade_texture = self.mtoon.as_mut().and_then(|mtoon| mtoon.shade_texture.as_mut());
        for texture in [self.base_texture.as_mut(), self.emission_texture.as_mut(), shade_texture].into_iter().flatten()
        {
            if texture.has_own_filter {
                continue;
            }
            let image = &images[texture.image];
            texture.sampler.magnify = if is_tiny(image.width, image.height) { Filter::Nearest } else { Filter::Linear };
        }
    }
}

/// The textures that every material can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TextureSlot {
    Base,
    Normal,
    Emission,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Alpha {
    Opaque,
    Mask { cutoff: f32 },
    Blend,
}

/// A blended material's place in the order of drawing, which comes before its distance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct RenderQueue {
    /// The materials that write depth are drawn first.
    pub writes_depth: bool,
    /// Orders the materials within each of those two groups, lowest first.
    pub offset: i32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Texture {
    /// An index into the asset's images.
    pub image: usize,
    /// Which of a primitive's two UV sets it is read through.
    pub uv_set: usize,
    pub sampler: Sampler,
    /// Whether the file says how to magnify it.
    pub has_own_filter: bool,
    /// The UVs are scaled, then rotated, then offset, as in `KHR_texture_transform`.
    pub scale: Vec2,
    pub rotation: f32,
    pub offset: Vec2,
}

impl Texture {
    pub fn new(image: usize) -> Self {
        Self {
            image,
            uv_set: 0,
            sampler: Sampler::default(),
            has_own_filter: false,
            scale: Vec2::ONE,
            rotation: 0.0,
            offset: Vec2::ZERO,
        }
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

/// The parameters of `VRMC_materials_mtoon` 1.0. The defaults are the specification's.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct MToon {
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
    /// The UVs turn by this many radians a second.
    pub uv_rotation: f32,
}

impl Default for MToon {
    fn default() -> Self {
        Self {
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
    /// The width is in world units.
    World(f32),
    /// The width is a share of the picture's height.
    Screen(f32),
}
