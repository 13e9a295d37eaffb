//! Merges triangles that are too small to see, with meshoptimizer's simplifier.
//!
//! A mesh is cut into chunks, which fit the cache and are simplified side by side. Their borders stay, and so do the
//! mesh's own borders, seams and hard edges, along which ink runs.

use glam::{Vec3, Vec4};
use meshopt::{SimplifyOptions, VertexDataAdapter};
use rayon::prelude::*;

use super::bounds::Bounds;
use super::decimate;
use super::mesh::Primitive;
use super::morton::MortonGrid;
use super::trial_bend::TrialBend;
use super::weld::Welder;

/// A primitive with fewer triangles is left as it is.
pub(crate) const FEWEST_TRIANGLES: usize = 1024;
const CHUNK_TRIANGLES: usize = 1 << 15;
const CELL_BITS: u32 = 5;

/// The simplifier takes an attribute's error to be its change, times its weight, times the side of the triangle.
/// With this weight a normal on a triangle of sixteen tolerances may turn by three and a half degrees.
const NORMAL_WEIGHT: f32 = 1.0;
/// On the same triangle a colour may change by a sixty-fourth.
const COLOR_WEIGHT: f32 = 4.0;
/// That triangle's side in tolerances. On it, textures and skins may slide by one tolerance.
const USUAL_SIDE: f32 = 16.0;

/// No surface moves by much more than `tolerance`. `None` if too little would be saved.
pub(super) fn simplified(primitive: &Primitive, tolerance: f32) -> Option<Primitive> {
    const MOST_KEPT: f64 = 0.85;
    let triangles = primitive.triangles();
    if triangles.len() < FEWEST_TRIANGLES {
        return None;
    }

    let simplifier = Simplifier::new(primitive, tolerance);
    let mut kept = simplifier.simplify(triangles, tolerance);
    // What is left falls into other chunks, so the borders of the first ones can go too.
    let has_many_borders = triangles.len() > CHUNK_TRIANGLES && kept.len() < triangles.len() / 10;
    if has_many_borders {
        kept = simplifier.simplify(&kept, tolerance / 2.0);
    }
    if kept.is_empty() || kept.len() as f64 > MOST_KEPT * triangles.len() as f64 {
        return None;
    }

    let (indices, sources) = renumbered(&kept);
    Some(primitive.gather(&sources, indices))
}

struct Simplifier<'a> {
    primitive: &'a Primitive,
    bend: Option<TrialBend>,
    /// There is a weight for each number that `add_attributes` gives.
    weights: Vec<f32>,
    grid: MortonGrid,
}

impl<'a> Simplifier<'a> {
    fn new(primitive: &'a Primitive, tolerance: f32) -> Self {
        let bend = TrialBend::of(primitive);
        let length_weight = 1.0 / (USUAL_SIDE * tolerance);

        let mut weights = vec![NORMAL_WEIGHT; 3];
        for set in 0..primitive.uvs.len() {
            if !primitive.uvs[set].is_empty() {
                weights.extend([length_weight * length_of_one_uv(primitive, set); 2]);
            }
        }
        if !primitive.colors.is_empty() {
            weights.extend([COLOR_WEIGHT; 4]);
        }
        if bend.is_some() {
            weights.extend([length_weight; 3]);
        }

        let bounds = Bounds::of_positions(&primitive.positions);
        Self { primitive, bend, weights, grid: MortonGrid::new(bounds, CELL_BITS) }
    }

    fn simplify(&self, triangles: &[[u32; 3]], tolerance: f32) -> Vec<[u32; 3]> {
        let chunks = self.chunks(triangles);
        chunks.into_par_iter().flat_map_iter(|chunk| self.simplify_chunk(&chunk, tolerance)).collect()
    }

    /// Cuts the triangles into chunks, each of which fills a run of cells.
    fn chunks(&self, triangles: &[[u32; 3]]) -> Vec<Vec<[u32; 3]>> {
        let cell_of = |triangle: &[u32; 3]| self.grid.cell(self.primitive.positions[triangle[0] as usize]);
        let cells: Vec<u32> = triangles.par_iter().map(cell_of).collect();
        let mut counts = vec![0; self.grid.cell_count()];
        for &cell in &cells {
            counts[cell as usize] += 1;
        }

        let mut sizes = vec![0];
        let mut chunk_of_cell = Vec::with_capacity(counts.len());
        for count in counts {
            if sizes[sizes.len() - 1] >= CHUNK_TRIANGLES {
                sizes.push(0);
            }
            let last = sizes.len() - 1;
            sizes[last] += count;
            chunk_of_cell.push(last);
        }

        let mut chunks: Vec<Vec<[u32; 3]>> = sizes.into_iter().map(Vec::with_capacity).collect();
        for (&triangle, cell) in triangles.iter().zip(cells) {
            chunks[chunk_of_cell[cell as usize]].push(triangle);
        }
        chunks.retain(|chunk| !chunk.is_empty());
        chunks
    }

    fn simplify_chunk(&self, triangles: &[[u32; 3]], tolerance: f32) -> Vec<[u32; 3]> {
        let (mut indices, mut sources) = renumbered(triangles);
        if decimate::suits(self.primitive) {
            let decimated = decimate::decimated(&self.primitive.gather(&sources, indices), tolerance / 2.0);
            let decimated: Vec<[u32; 3]> =
                decimated.iter().map(|corners| corners.map(|own| sources[own as usize])).collect();
            (indices, sources) = renumbered(&decimated);
        }
        if indices.is_empty() {
            return Vec::new();
        }

        let mut positions = Vec::with_capacity(sources.len());
        let mut attributes = Vec::with_capacity(sources.len() * self.weights.len());
        let mut is_morphed = Vec::with_capacity(sources.len());
        for vertex in sources.iter().map(|&source| source as usize) {
            positions.push(self.primitive.positions[vertex]);
            self.add_attributes(vertex, &mut attributes);
            is_morphed.push(self.is_morphed(vertex, tolerance));
        }
        // The neighbours of morphed vertices are locked too, as they form the edge of the shape that the morph raises.
        let mut is_locked = is_morphed.clone();
        for triangle in indices.chunks(3).filter(|triangle| triangle.iter().any(|&corner| is_morphed[corner as usize]))
        {
            for &corner in triangle {
                is_locked[corner as usize] = true;
            }
        }

        let positions = VertexDataAdapter::new(bytemuck::cast_slice(&positions), size_of::<Vec3>(), 0)
            .expect("the bytes are whole positions");
        let options = SimplifyOptions::LockBorder | SimplifyOptions::ErrorAbsolute;
        let stride = size_of_val(&self.weights[..]);
        let kept = meshopt::simplify_with_attributes_and_locks(
            &indices,
            &positions,
            &attributes,
            &self.weights,
            stride,
            &is_locked,
            0,
            tolerance,
            options,
            None,
        );
        kept.as_chunks().0.iter().map(|triangle| triangle.map(|corner| sources[corner as usize])).collect()
    }

    fn add_attributes(&self, vertex: usize, attributes: &mut Vec<f32>) {
        let primitive = self.primitive;
        attributes.extend(primitive.normals[vertex].to_array());
        for uvs in primitive.uvs.iter().filter(|uvs| !uvs.is_empty()) {
            attributes.extend(uvs[vertex].to_array());
        }
        attributes.extend(primitive.colors.get(vertex).into_iter().flat_map(Vec4::to_array));
        if let Some(bend) = &self.bend {
            attributes.extend(bend.offset(primitive, vertex).to_array());
        }
    }

    /// A morph may raise any shape out of a flat surface, or paint any pattern on it.
    fn is_morphed(&self, vertex: usize, tolerance: f32) -> bool {
        self.primitive.morph_targets.iter().any(|target| {
            target.changes_appearance() || target.positions.get(vertex).is_some_and(|delta| delta.length() > tolerance)
        })
    }
}

/// Indices that count only the vertices in use, and the old number of each of those.
fn renumbered(triangles: &[[u32; 3]]) -> (Vec<u32>, Vec<u32>) {
    let mut used = Welder::with_capacity(triangles.len());
    let indices = triangles.as_flattened().iter().map(|&vertex| used.number([vertex])).collect();
    (indices, used.keys.into_flattened())
}

/// How far a step of 1 in a set of UVs goes over the surface, on average.
fn length_of_one_uv(primitive: &Primitive, set: usize) -> f32 {
    /// UVs that pick colours from a palette cover next to nothing, and are taken to cover this much.
    const LEAST_UV_AREA: f32 = 0.01;
    let mut area = 0.0;
    let mut uv_area = 0.0;
    for triangle in primitive.triangles() {
        let [a, b, c] = triangle.map(|corner| primitive.uvs[set][corner as usize]);
        area += primitive.area(triangle);
        uv_area += (b - a).perp_dot(c - a).abs() / 2.0;
    }
    (area / uv_area.max(LEAST_UV_AREA)).sqrt()
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use glam::{DMat4, DVec3, Vec2};

    use super::*;
    use crate::geometry::mesh::{Influences, MorphTarget};

    /// Over the unit square, with a vertex at each of `side + 1` places along both axes.
    fn sheet(side: u32, height: fn(f32, f32) -> f32) -> Primitive {
        let mut sheet = Primitive::default();
        for row in 0..=side {
            for column in 0..=side {
                let [x, y] = [column, row].map(|index| index as f32 / side as f32);
                sheet.positions.push(Vec3::new(x, y, height(x, y)));
                let own = row * (side + 1) + column;
                if row < side && column < side {
                    sheet.indices.extend([own, own + 1, own + side + 2, own, own + side + 2, own + side + 1]);
                }
            }
        }
        sheet.with_smooth_normals(40.0)
    }

    fn centres(primitive: &Primitive, value: impl Fn(usize) -> Vec3) -> Vec<(Vec3, Vec3)> {
        let mean = |triangle: &[u32; 3], value: &dyn Fn(usize) -> Vec3| {
            triangle.iter().map(|&corner| value(corner as usize)).sum::<Vec3>() / 3.0
        };
        let position = |vertex: usize| primitive.positions[vertex];
        primitive.triangles().iter().map(|triangle| (mean(triangle, &position), mean(triangle, &value))).collect()
    }

    fn open_edge_count(primitive: &Primitive) -> usize {
        let mut uses = HashMap::new();
        for &[a, b, c] in primitive.triangles() {
            for (from, to) in [(a, b), (b, c), (c, a)] {
                *uses.entry((from.min(to), from.max(to))).or_insert(0) += 1;
            }
        }
        uses.values().filter(|&&count| count != 2).count()
    }

    #[test]
    fn hills_keep_their_shape_their_normals_and_their_border_across_chunks() {
        const TOLERANCE: f32 = 1e-3;
        let height = |x: f32, y: f32| 0.05 * (9.0 * x).sin() * (7.0 * y).sin();
        let slopes = |x: f32, y: f32| {
            Vec2::new(0.45 * (9.0 * x).cos() * (7.0 * y).sin(), 0.35 * (9.0 * x).sin() * (7.0 * y).cos())
        };
        let hills = sheet(300, height);
        let simple = simplified(&hills, TOLERANCE).unwrap();

        assert!(simple.triangles().len() < hills.triangles().len() / 10, "{}", simple.triangles().len());
        assert_eq!(open_edge_count(&simple), 4 * 300);
        for (centre, normal) in centres(&simple, |vertex| simple.normals[vertex]) {
            assert!((centre.z - height(centre.x, centre.y)).abs() < 2.0 * TOLERANCE, "at {centre}");
            let true_normal = (-slopes(centre.x, centre.y)).extend(1.0);
            assert!(normal.angle_between(true_normal).to_degrees() < 4.0, "at {centre}");
        }
    }

    #[test]
    fn a_flat_sheet_keeps_what_a_texture_a_joint_or_a_morph_would_show() {
        const TOLERANCE: f32 = 2e-3;
        let flat = sheet(64, |_, _| 0.0);
        let worst =
            |primitive: &Primitive, value: &dyn Fn(&Primitive, usize) -> Vec3, wanted: &dyn Fn(Vec3) -> Vec3| {
                let simple = simplified(primitive, TOLERANCE).unwrap();
                let pairs = centres(&simple, |vertex| value(&simple, vertex));
                pairs.iter().map(|&(centre, found)| found.distance(wanted(centre))).fold(0.0, f32::max)
            };

        let warp = |at: Vec3| Vec3::new(at.x + 0.1 * (6.0 * at.y).sin(), at.y, 0.0);
        let mut textured = flat.clone();
        textured.uvs[0] = flat.positions.iter().map(|&at| warp(at).truncate()).collect();
        assert!(worst(&textured, &|simple, vertex| simple.uvs[0][vertex].extend(0.0), &warp) < 2.0 * TOLERANCE);

        let weight = |at: Vec3| (5.0 * at.x - 2.0).clamp(0.0, 1.0);
        let elbow = DVec3::new(0.5, 0.0, 0.0);
        let bend = DMat4::from_translation(elbow) * DMat4::from_rotation_y(1.0) * DMat4::from_translation(-elbow);
        let influences =
            |&at: &Vec3| Influences { joints: [0, 1, 0, 0], weights: [1.0 - weight(at), weight(at), 0.0, 0.0] };
        let skinned =
            Primitive { influence_sets: vec![flat.positions.iter().map(influences).collect()], ..flat.clone() };
        let posed =
            |simple: &Primitive, vertex| simple.deformed_position(vertex, &[], &[DMat4::IDENTITY, bend]).as_vec3();
        let bent = |at: Vec3| at.lerp(bend.transform_point3(at.as_dvec3()).as_vec3(), weight(at));
        assert!(worst(&skinned, &posed, &bent) < 3.0 * TOLERANCE);

        let bump = |at: Vec3| Vec3::Z * (0.04 - at.distance_squared(Vec3::new(0.5, 0.5, 0.0))).max(0.0);
        let target =
            MorphTarget { positions: flat.positions.iter().map(|&at| bump(at)).collect(), ..MorphTarget::default() };
        let morphed = Primitive { morph_targets: vec![target], ..flat };
        assert!(worst(&morphed, &|simple, vertex| simple.morph_targets[0].positions[vertex], &bump) < 2.0 * TOLERANCE);
    }
}
