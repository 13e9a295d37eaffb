//! A mesh made ready to draw: with tangents, in a fast order, and with its solids and clusters found.

use std::sync::OnceLock;

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::bounds::Bounds;
use super::clusters::Clusters;
use super::mesh::{Mesh, Primitive, Topology};
use super::points::Points;
use super::{ordering, simplify, solids, subdivide};

/// What a primitive's material asks of its geometry.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct PrimitiveNeeds {
    /// Blending shows the order of the triangles, which must then stay as it is.
    pub is_blended: bool,
    pub double_sided: bool,
    /// The UVs that tangents follow, if they have to be made.
    pub tangent_uv_set: usize,
}

/// How a mesh's triangles change on their way to the device.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Tessellation {
    Unchanged,
    /// Each triangle is split in four, this many times over.
    Subdivided(u32),
    /// They are merged while the surface moves by less than `tolerance`.
    Simplified {
        tolerance: f32,
    },
}

pub(crate) struct PreparedMesh {
    pub primitives: Vec<PreparedPrimitive>,
    /// What the device's positions are measured from, so that they keep their precision.
    pub origin: Vec3,
    pub vertex_count: usize,
    /// For each morph target, the furthest that it moves a vertex.
    pub morph_reaches: Vec<f32>,
    /// The mesh is welded once, when solids or edges first need it.
    points: OnceLock<Points>,
}

pub(crate) struct PreparedPrimitive {
    pub topology: Topology,
    /// Among the vertices of all the primitives, laid end to end.
    pub first_vertex: u32,
    /// How many of the first triangles belong to closed solids.
    pub solid_triangles: usize,
    /// Of the triangles whose backs are culled: the solids', or all where the material is single-sided.
    pub clusters: Clusters,
    pub centre: DVec3,
    pub has_colors: bool,
    pub has_vertex_alpha: bool,
    pub is_simplified: bool,
    /// `None` where the mesh's own primitive will do.
    rebuilt: Option<Primitive>,
}

impl PreparedMesh {
    /// `needs` has an entry for each primitive.
    pub fn new(mesh: &Mesh, needs: &[PrimitiveNeeds], with_tangents: bool, tessellation: Tessellation) -> Self {
        let mut rebuilt = tessellated(mesh, needs, tessellation);
        for (index, own) in mesh.primitives.iter().enumerate() {
            let primitive = rebuilt[index].as_ref().unwrap_or(own);
            if with_tangents && primitive.tangents.is_empty() && primitive.topology == Topology::Triangles {
                rebuilt[index] = Some(primitive.with_tangents(needs[index].tangent_uv_set));
            }
        }

        let mut points = None;
        if needs.iter().any(|needs| needs.double_sided && !needs.is_blended) {
            let primitives = rebuilt.iter().zip(&mesh.primitives);
            let primitives: Vec<_> = primitives.map(|(new, own)| new.as_ref().unwrap_or(own)).collect();
            points = Some(weld(mesh, &primitives));
        }

        let mut prepared = Self {
            primitives: Vec::new(),
            // Rounded as the positions are, so that subtracting it loses nothing.
            origin: mesh.extent().bounds.centre().as_vec3(),
            vertex_count: 0,
            morph_reaches: morph_reaches(mesh),
            points: OnceLock::new(),
        };
        // The number that each new vertex had when the mesh was welded.
        let mut welded_numbers = Vec::new();
        let mut first_welded = 0;
        for ((own, rebuilt), &needs) in mesh.primitives.iter().zip(rebuilt).zip(needs) {
            let vertex_count = rebuilt.as_ref().unwrap_or(own).positions.len() as u32;
            let own_points =
                points.as_ref().map(|points| &points.of_vertex[first_welded as usize..][..vertex_count as usize]);
            let sources = prepared.add(own, rebuilt, needs, own_points);
            if points.is_some() {
                let sources = sources.unwrap_or_else(|| (0..vertex_count).collect());
                welded_numbers.extend(sources.iter().map(|source| first_welded + source));
            }
            first_welded += vertex_count;
        }
        if let Some(points) = points {
            prepared.points = points.gather(welded_numbers.into_iter()).into();
        }
        prepared
    }

    /// Returns the old number of each vertex, if they were reordered.
    fn add(
        &mut self,
        own: &Primitive,
        mut rebuilt: Option<Primitive>,
        needs: PrimitiveNeeds,
        points: Option<&[u32]>,
    ) -> Option<Vec<u32>> {
        let mut solid_triangles = 0;
        let mut sources = None;
        if !needs.is_blended {
            let primitive = rebuilt.as_ref().unwrap_or(own);
            let is_solid = match points {
                Some(points) if needs.double_sided => solids::solid_triangles(primitive, points),
                _ => vec![false; primitive.triangles().len()],
            };
            solid_triangles = is_solid.iter().filter(|is_solid| **is_solid).count();
            if let Some(order) = ordering::better_order(primitive, &is_solid, needs.double_sided) {
                rebuilt = Some(primitive.gather(&order.sources, order.indices));
                sources = Some(order.sources);
            }
        }

        let primitive = rebuilt.as_ref().unwrap_or(own);
        let culled = if needs.double_sided { &primitive.triangles()[..solid_triangles] } else { primitive.triangles() };
        let mut clusters = Clusters::default();
        if culled.len() >= ordering::WORTH_OPTIMISING {
            clusters = Clusters::of(primitive, culled, self.origin);
        }
        let first_vertex = self.vertex_count as u32;
        self.vertex_count += primitive.positions.len();
        self.primitives.push(PreparedPrimitive {
            topology: primitive.topology,
            first_vertex,
            solid_triangles,
            clusters,
            centre: Bounds::of_positions(&primitive.positions).centre(),
            has_colors: !primitive.colors.is_empty(),
            has_vertex_alpha: primitive.has_vertex_alpha(),
            is_simplified: primitive.indices.len() < own.indices.len(),
            rebuilt,
        });
        sources
    }

    /// The primitives of `mesh`, which this was made from, in their new form.
    pub fn geometry<'a>(&'a self, mesh: &'a Mesh) -> Vec<&'a Primitive> {
        let pairs = self.primitives.iter().zip(&mesh.primitives);
        pairs.map(|(prepared, own)| prepared.rebuilt.as_ref().unwrap_or(own)).collect()
    }

    pub(super) fn points(&self, mesh: &Mesh) -> &Points {
        self.points.get_or_init(|| weld(mesh, &self.geometry(mesh)))
    }
}

/// For each primitive its new form, if it has one.
fn tessellated(mesh: &Mesh, needs: &[PrimitiveNeeds], tessellation: Tessellation) -> Vec<Option<Primitive>> {
    let unchanged = vec![None; mesh.primitives.len()];
    match tessellation {
        Tessellation::Unchanged => unchanged,
        Tessellation::Subdivided(times) => match subdivide::subdivided(&mesh.primitives, mesh.extent().bounds, times) {
            Some(finer) => finer.into_iter().map(Some).collect(),
            None => unchanged,
        },
        Tessellation::Simplified { tolerance } => {
            let simplified = |(primitive, needs): (&Primitive, &PrimitiveNeeds)| {
                if needs.is_blended { None } else { simplify::simplified(primitive, tolerance) }
            };
            mesh.primitives.par_iter().zip(needs).map(simplified).collect()
        }
    }
}

fn weld(mesh: &Mesh, primitives: &[&Primitive]) -> Points {
    let positions: Vec<&[Vec3]> = primitives.iter().map(|primitive| &primitive.positions[..]).collect();
    // A closed surface has about half as many points as triangles.
    let expected = primitives.iter().map(|primitive| primitive.triangles().len()).sum::<usize>() / 2;
    Points::weld(&positions, expected, mesh.extent().bounds)
}

fn morph_reaches(mesh: &Mesh) -> Vec<f32> {
    let mut reaches = vec![0.0_f32; mesh.morph_names.len()];
    for primitive in &mesh.primitives {
        for (reach, target) in reaches.iter_mut().zip(&primitive.morph_targets) {
            *reach = target.positions.iter().map(|delta| delta.length()).fold(*reach, f32::max);
        }
    }
    reaches
}

/// For each vertex, how far the smooth surface that the normals describe stands off the flat triangles around it.
pub(crate) fn chord_heights(primitive: &Primitive) -> Vec<f32> {
    let mut heights = vec![0.0_f32; primitive.positions.len()];
    for triangle in primitive.triangles() {
        let [a, b, c] = triangle.map(|corner| corner as usize);
        for (own, neighbour) in [(a, b), (a, c), (b, c), (b, a), (c, a), (c, b)] {
            let below_tangent_plane =
                (primitive.positions[own] - primitive.positions[neighbour]).dot(primitive.normals[own]);
            heights[own] = heights[own].max(below_tangent_plane / 2.0);
        }
    }
    heights
}
