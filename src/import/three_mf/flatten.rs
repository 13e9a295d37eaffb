//! Making one texture of several layers, as a material has only one.
//!
//! Layers that lie on the mesh in the same way are blended texel by texel. Others are baked into an atlas, in which
//! each triangle has a cell of its own.

use std::cmp::Reverse;

use glam::{UVec2, Vec2, Vec3, Vec4};

use super::layers::{BlendLayer, TextureResource, blend, opaque_texel};
use crate::asset::material::{Filter, Sampler, Texture};
use crate::import::budget::Budget;
use crate::{Image, Result};

/// An atlas has this many texels along the diagonal of its triangles' bounds, unless it would grow too large.
const ATLAS_DETAIL: f32 = 1024.0;
const USUAL_ATLAS_TEXELS: f32 = 4e6;
/// A cell's triangle keeps this many texels from its edge, so that filtering does not reach the next cell.
const GUTTER: f32 = 1.5;

/// For each layer, its value at each corner of a triangle.
pub(super) type LayerValues = Vec<[Vec4; 3]>;

/// Some layers with their images, for those that are textures and could be read.
pub(super) struct Stack<'a> {
    pub layers: &'a [BlendLayer],
    pub images: Vec<Option<&'a Image>>,
}

/// The UVs that a triangle's textures share, if they all have the same and the other layers are plain colours.
pub(super) fn shared_uvs(layers: &[BlendLayer], values: &LayerValues) -> Option<[Vec2; 3]> {
    let mut shared: Option<(&TextureResource, [Vec2; 3])> = None;
    for (layer, corners) in layers.iter().zip(values) {
        let Some(texture) = layer.texture() else {
            if corners[0] != corners[1] || corners[0] != corners[2] {
                return None;
            }
            continue;
        };
        let uvs = corners.map(|value| Vec2::new(value.x, value.y));
        let (first, first_uvs) = *shared.get_or_insert((texture, uvs));
        let tiles_alike = first.sampler.wrap == texture.sampler.wrap && first.ends == texture.ends;
        if uvs != first_uvs || !tiles_alike && !is_within_image(uvs) {
            return None;
        }
    }
    shared.map(|(_, uvs)| uvs)
}

pub(super) fn is_within_image(uvs: [Vec2; 3]) -> bool {
    uvs.iter().all(|uv| uv.min_element() >= 0.0 && uv.max_element() <= 1.0)
}

impl Stack<'_> {
    fn texel(&self, value_of_layer: impl Fn(usize) -> Vec4) -> [u8; 4] {
        let color = |index: usize| self.layers[index].color(value_of_layer(index), self.images[index]);
        opaque_texel(blend(self.layers, (0..self.layers.len()).map(color)))
    }

    /// The image for triangles with [`shared_uvs`], and a texture that places it. `values` gives the plain colours.
    ///
    /// With `has_rim`, the image gains a texel of what shows beyond each end, which clamping then extends.
    pub fn blend_texels(&self, values: &LayerValues, has_rim: bool, budget: &Budget) -> Result<(Image, Texture)> {
        let mut inner = UVec2::ONE;
        for image in self.images.iter().flatten() {
            inner = inner.max(UVec2::new(image.width, image.height));
        }
        let first = self.layers.iter().find_map(BlendLayer::texture).expect("shared UVs belong to a texture");
        let rim = UVec2::from_array(first.ends.map(|ends| u32::from(ends && has_rim)));
        let size = inner + 2 * rim;
        budget.claim(size.x as usize, size.y as usize)?;

        let image = Image::from_fn(size.x, size.y, |x, y| {
            let uv = (UVec2::new(x, y).as_vec2() + 0.5 - rim.as_vec2()) / inner.as_vec2();
            let is_texture = |layer: usize| self.layers[layer].texture().is_some();
            self.texel(|layer| if is_texture(layer) { uv.extend(0.0).extend(0.0) } else { values[layer][0] })
        });
        let texture = Texture {
            sampler: first.sampler,
            has_own_filter: first.has_own_filter,
            scale: inner.as_vec2() / size.as_vec2(),
            offset: rim.as_vec2() / size.as_vec2(),
            ..Texture::new(0)
        };
        Ok((image, texture))
    }

    /// The atlas of these triangles, and a texture that reads it.
    pub fn bake(&self, atlas: &TriangleAtlas, triangles: &[LayerValues]) -> (Image, Texture) {
        let mut image = Image::filled(atlas.size.x, atlas.size.y, [0, 0, 0, u8::MAX]);
        for (cell, values) in atlas.cells.iter().zip(triangles) {
            let baked = Image::from_fn(cell.size.x, cell.size.y, |x, y| {
                let along = (UVec2::new(x, y).as_vec2() + 0.5 - GUTTER) / cell.legs();
                let weights = Vec3::new(1.0 - along.x - along.y, along.x, along.y).max(Vec3::ZERO);
                let weights = weights / weights.element_sum();
                self.texel(|layer| (0..3).map(|corner| values[layer][corner] * weights[corner]).sum())
            });
            image.paste(&baked, cell.origin.x, cell.origin.y);
        }
        // A mipmap would mix cells that are far apart on the model.
        let sampler = Sampler { magnify: Filter::Linear, mipmap: None, ..Sampler::default() };
        (image, Texture { sampler, has_own_filter: true, ..Texture::new(0) })
    }
}

pub(super) struct TriangleAtlas {
    size: UVec2,
    cells: Vec<AtlasCell>,
}

/// In texels. Its triangle has its first corner at the top left, and the two sides from there run along the edges.
struct AtlasCell {
    origin: UVec2,
    size: UVec2,
}

impl AtlasCell {
    fn legs(&self) -> Vec2 {
        self.size.as_vec2() - 2.0 * GUTTER
    }
}

impl TriangleAtlas {
    /// Packs cells in rows. Each triangle is given by its two sides from the first corner, as shares of the diagonal.
    pub fn new(sides: &[Vec2], budget: &Budget) -> Result<Self> {
        let area: f32 = sides.iter().map(|sides| sides.element_product()).sum();
        let detail = ATLAS_DETAIL.min((USUAL_ATLAS_TEXELS / area).sqrt());
        let size_of = |sides: &Vec2| ((sides * detail).ceil().max(Vec2::ONE) + 2.0 * GUTTER).as_uvec2();
        let mut cells: Vec<AtlasCell> =
            sides.iter().map(|sides| AtlasCell { origin: UVec2::ZERO, size: size_of(sides) }).collect();

        let texels: u64 = cells.iter().map(|cell| u64::from(cell.size.element_product())).sum();
        let width = cells.iter().map(|cell| cell.size.x).fold(texels.isqrt() as u32, u32::max);
        let mut tallest_first: Vec<&mut AtlasCell> = cells.iter_mut().collect();
        tallest_first.sort_by_key(|cell| Reverse(cell.size.y));

        let mut next = UVec2::ZERO;
        let mut height = 0;
        for cell in tallest_first {
            if next.x + cell.size.x > width {
                next = UVec2::new(0, height);
            }
            cell.origin = next;
            next.x += cell.size.x;
            height = height.max(next.y + cell.size.y);
        }
        budget.claim(width as usize * height as usize, 4)?;
        Ok(Self { size: UVec2::new(width, height), cells })
    }

    pub fn uvs(&self, triangle: usize) -> [Vec2; 3] {
        let cell = &self.cells[triangle];
        let first = cell.origin.as_vec2() + GUTTER;
        [Vec2::ZERO, Vec2::X, Vec2::Y].map(|corner| (first + corner * cell.legs()) / self.size.as_vec2())
    }
}
