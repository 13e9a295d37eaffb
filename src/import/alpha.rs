//! Judging a texture's alpha by its texels, for the formats that do not say what it means.

use glam::Vec2;

use crate::Image;
use crate::asset::material::{Alpha, Texture};
use crate::geometry::mesh::Primitive;

/// Alpha below this is clear, and from `SOLID` up it is opaque.
const CLEAR: u8 = 16;
const SOLID: u8 = 240;
/// With this share of its texels clear, alpha is padding or some shader's mask: no one would see the surface.
const NEARLY_ALL: f64 = 0.95;
/// A smaller share of half-clear texels is not worth the sorting that blending needs.
const FEW: f64 = 0.01;

/// There are this many cells along each side of a [`Footprint`].
const CELLS: usize = u64::BITS as usize;
/// At most this many texels along each side of an image are looked at.
const MOST_SAMPLES: u32 = 512;

/// The cells of an image that a material's triangles touch. An atlas holds much that they do not.
#[derive(Clone)]
pub(super) struct Footprint {
    /// A bit for each cell.
    rows: [u64; CELLS],
}

impl Footprint {
    /// The footprint is the whole image where the primitives have no UVs.
    pub fn of(primitives: &[&Primitive], texture: &Texture) -> Self {
        let [u_row, v_row] = texture.uv_rows();
        let transform = |uv: Vec2| Vec2::new(u_row.dot(uv.extend(1.0)), v_row.dot(uv.extend(1.0)));

        let mut rows = [0; CELLS];
        for primitive in primitives {
            let uvs = &primitive.uvs[texture.uv_set];
            if uvs.is_empty() {
                continue;
            }
            for triangle in primitive.triangles() {
                let [a, b, c] = triangle.map(|vertex| transform(uvs[vertex as usize]));
                let least = a.min(b).min(c);
                let most = a.max(b).max(c);
                let columns = cells_between(least.x, most.x).fold(0, |bits, column| bits | 1 << column);
                for row in cells_between(least.y, most.y) {
                    rows[row] |= columns;
                }
            }
        }
        if rows == [0; CELLS] {
            rows = [u64::MAX; CELLS];
        }
        Self { rows }
    }

    fn covers(&self, column: usize, row: usize) -> bool {
        self.rows[row] & (1 << column) != 0
    }
}

/// The cells that a range of UVs touches along one axis of a repeating image.
fn cells_between(least: f32, most: f32) -> impl Iterator<Item = usize> {
    let first = (least * CELLS as f32).floor();
    let count = ((most * CELLS as f32).ceil() - first) as usize;
    let start = first.rem_euclid(CELLS as f32) as usize;
    (start..start + count.clamp(1, CELLS)).map(|cell| cell % CELLS)
}

/// How many texels of each kind a material uses.
#[derive(Default)]
pub(super) struct AlphaCounts {
    clear: usize,
    partial: usize,
    solid: usize,
}

impl AlphaCounts {
    pub fn of(image: &Image, footprint: &Footprint) -> Self {
        let columns = image.width.clamp(CELLS as u32, MOST_SAMPLES) as usize;
        let rows = image.height.clamp(CELLS as u32, MOST_SAMPLES) as usize;
        let mut counts = Self::default();
        for row in 0..rows {
            let texels = image.row((row * image.height as usize / rows) as u32);
            for column in 0..columns {
                if !footprint.covers(column * CELLS / columns, row * CELLS / rows) {
                    continue;
                }
                let [.., alpha] = texels[column * texels.len() / columns];
                match alpha {
                    0..CLEAR => counts.clear += 1,
                    CLEAR..SOLID => counts.partial += 1,
                    SOLID.. => counts.solid += 1,
                }
            }
        }
        counts
    }

    fn share(&self, count: usize) -> f64 {
        count as f64 / (self.clear + self.partial + self.solid) as f64
    }

    pub fn is_nearly_all_clear(&self) -> bool {
        self.share(self.clear) >= NEARLY_ALL
    }

    pub fn is_all_clear(&self) -> bool {
        self.partial == 0 && self.solid == 0
    }

    /// The mode that suits the alpha, taken as opacity.
    pub fn mode(&self) -> Alpha {
        // A cut-out is partly clear only along its rim.
        let is_blended = self.partial >= self.clear / 2 && self.share(self.partial) >= FEW;
        if is_blended {
            Alpha::Blend
        } else if self.clear > 0 {
            Alpha::Mask { cutoff: 0.5 }
        } else {
            Alpha::Opaque
        }
    }
}
