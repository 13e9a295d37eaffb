//! How fast UVs change along a surface, which decides the finest mipmap level that a picture reads.

use super::mesh::{Mesh, Primitive};

/// The slowest triangles are passed over while they cover less than this share of the area.
const NEGLIGIBLE_AREA: f32 = 1e-4;

impl Mesh {
    /// The least change of a set of UVs over a length of 1, in the direction in which they change most.
    /// It is 0 where a primitive has no such set or no triangles, and where a morph may change the rate.
    pub fn least_uv_rate(&self, primitive: usize, set: usize) -> f32 {
        let rates = self.least_uv_rates.get_or_init(|| vec![Default::default(); self.primitives.len()]);
        *rates[primitive][set].get_or_init(|| least_uv_rate(&self.primitives[primitive], set))
    }
}

fn least_uv_rate(primitive: &Primitive, set: usize) -> f32 {
    if primitive.uvs[set].is_empty() || primitive.morph_targets.iter().any(|target| !target.uvs[set].is_empty()) {
        return 0.0;
    }
    let mut rates_and_areas = Vec::with_capacity(primitive.triangles().len());
    for triangle in primitive.triangles() {
        let [a, b, c] = primitive.corners(triangle);
        let [uv_a, uv_b, uv_c] = triangle.map(|corner| primitive.uvs[set][corner as usize]);
        let twice_area = 2.0 * primitive.area(triangle);
        let gradient = |axis: usize| ((uv_b - uv_a)[axis] * (c - a) - (uv_c - uv_a)[axis] * (b - a)) / twice_area;
        // Of any two directions at right angles, one has at least this rate.
        let rate = ((gradient(0).length_squared() + gradient(1).length_squared()) / 2.0).sqrt();
        if rate.is_finite() {
            rates_and_areas.push((rate, twice_area));
        }
    }

    rates_and_areas.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
    let mut negligible = NEGLIGIBLE_AREA * rates_and_areas.iter().map(|(_, area)| area).sum::<f32>();
    for (rate, area) in rates_and_areas {
        negligible -= area;
        if negligible < 0.0 {
            return rate;
        }
    }
    0.0
}
