//! What OBJ, STL, PLY and FBX have in common: polygons, lines and points over one list of vertices.

use std::collections::BTreeMap;

use glam::{DVec3, Vec3, Vec4};

use super::context::Context;
use super::polygons::{Cutter, MOST_CONCAVE_CORNERS};
use super::vertices::{drop_unused, far_origin, repair_attributes};
use super::{Axis, winding};
use crate::asset::material::Material;
use crate::asset::{Asset, Node, Transform};
use crate::color::to_linear;
use crate::geometry::mesh::{Mesh, Primitive, Topology};
use crate::geometry::weld::Fans;
use crate::{Error, Result, memory};

/// Linear: a light warm grey, which shows both shade and highlights.
pub(super) const NEUTRAL: Vec4 = Vec4::new(0.72, 0.69, 0.64, 1.0);

/// Which primitive an element ends in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Part {
    pub mesh: usize,
    pub material: usize,
}

/// Triangles, lines or points.
#[derive(Default)]
struct Elements {
    indices: Vec<u32>,
    /// Where in `indices` each stretch of one part starts.
    runs: Vec<(usize, Part)>,
}

impl Elements {
    fn extend(&mut self, part: Part, indices: &[u32]) -> Result<()> {
        if self.runs.last().is_none_or(|run| run.1 != part) {
            self.runs.push((self.indices.len(), part));
        }
        if self.indices.len() + indices.len() > self.indices.capacity() {
            memory::ensure_room(self.indices.capacity() as u64 * 8)?;
        }
        self.indices.extend_from_slice(indices);
        Ok(())
    }
}

/// Indices are checked by whoever adds them, at the latest before [`Surface::into_primitives`].
#[derive(Default)]
pub(super) struct Surface {
    triangles: Elements,
    lines: Elements,
    points: Elements,
    /// The triangles of each polygon with more than three corners, which are a fan until the positions are known.
    polygons: Vec<std::ops::Range<u32>>,
}

/// Whether a format's tools can be trusted to wind faces properly.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Winding {
    Trusted,
    Repaired,
}

impl Surface {
    /// One with fewer than three corners has no area, and adds nothing.
    pub fn add_polygon(&mut self, part: Part, corners: &[u32]) -> Result<()> {
        let first = (self.triangles.indices.len() / 3) as u32;
        for edge in corners.windows(2).skip(1) {
            self.triangles.extend(part, &[corners[0], edge[0], edge[1]])?;
        }
        if corners.len() > 3 {
            self.polygons.push(first..first + corners.len() as u32 - 2);
        }
        Ok(())
    }

    pub fn add_line(&mut self, part: Part, corners: &[u32]) -> Result<()> {
        corners.windows(2).try_for_each(|segment| self.lines.extend(part, segment))
    }

    pub fn add_points(&mut self, part: Part, points: &[u32]) -> Result<()> {
        self.points.extend(part, points)
    }

    pub fn is_empty(&self) -> bool {
        self.indices().next().is_none()
    }

    pub fn indices(&self) -> impl Iterator<Item = u32> {
        [&self.triangles, &self.lines, &self.points].into_iter().flat_map(|elements| elements.indices.iter().copied())
    }

    /// Puts every part in the mesh that `mesh` gives for it.
    pub fn regroup(&mut self, mesh: impl Fn(usize) -> usize) {
        let runs = [&mut self.triangles, &mut self.lines, &mut self.points].into_iter().flat_map(|all| &mut all.runs);
        runs.for_each(|(_, part)| part.mesh = mesh(part.mesh));
    }

    /// Each primitive with its mesh. Normals are made before the parts are split, so that no seam shows between them.
    pub fn into_primitives(
        self,
        vertices: Primitive,
        winding: Winding,
        context: &Context,
    ) -> Result<Vec<(usize, Primitive)>> {
        let Self { mut triangles, lines, points, polygons } = self;
        let corners = triangles.indices.len() + lines.indices.len() + points.indices.len();
        memory::ensure_room(corners as u64 * 24)?;
        let mut loose = split(&vertices, Topology::Lines, &lines.indices, &lines.runs);
        loose.extend(split(&vertices, Topology::Points, &points.indices, &points.runs));
        loose.iter_mut().for_each(|(_, primitive)| repair_attributes(primitive));
        if triangles.indices.is_empty() {
            return Ok(loose);
        }
        let mut cutter = Cutter::default();
        for fan in polygons {
            let fan = &mut triangles.indices.as_chunks_mut().0[fan.start as usize..fan.end as usize];
            if !cutter.recut(fan, &vertices.positions) {
                context.warn(format!(
                    "a concave polygon has over {MOST_CONCAVE_CORNERS} corners, and is cut as if convex"
                ));
            }
        }
        let whole = match drop_unused(&mut triangles.indices, vertices.positions.len()) {
            Some(used) => vertices.gather(&used, triangles.indices),
            None => Primitive { indices: triangles.indices, ..vertices },
        };
        let whole = shade(whole, winding, context.options.crease_angle());
        let mut primitives = match triangles.runs[..] {
            [(_, part)] => vec![(part.mesh, Primitive { material: part.material, ..whole })],
            _ => split(&whole, Topology::Triangles, &whole.indices, &triangles.runs),
        };
        primitives.append(&mut loose);
        Ok(primitives)
    }

    /// A model with a node for each of `names` that has anything in it. `origin` is what [`recentre`] took off.
    pub fn into_model(
        self,
        vertices: Primitive,
        origin: DVec3,
        names: Vec<String>,
        context: &Context,
    ) -> Result<Asset> {
        if self.is_empty() {
            return Err(Error::input("the file has no geometry, so it may be cut off; export it again"));
        }
        let mut meshes: Vec<Mesh> = names.into_iter().map(|name| Mesh::new(name, Vec::new())).collect();
        for (mesh, primitive) in self.into_primitives(vertices, Winding::Repaired, context)? {
            meshes[mesh].primitives.push(primitive);
        }
        meshes.retain(|mesh| !mesh.primitives.is_empty());
        meshes.iter_mut().filter(|mesh| mesh.name.is_empty()).for_each(|mesh| mesh.name = context.stem());
        let rest = Transform { translation: origin, ..Transform::default() };
        let node = |(index, mesh): (usize, &Mesh)| Node {
            name: mesh.name.clone(),
            mesh: Some(index),
            rest,
            ..Node::default()
        };
        Ok(Asset {
            nodes: meshes.iter().enumerate().map(node).collect(),
            meshes,
            file_to_world: context.options.upright(Axis::PositiveY),
            ..Asset::default()
        })
    }
}

/// Gives triangles their final winding and normals.
fn shade(mut triangles: Primitive, winding: Winding, crease_angle: f32) -> Primitive {
    repair_attributes(&mut triangles);
    if winding == Winding::Repaired && !triangles.normals.is_empty() {
        winding::follow_normals(&mut triangles);
    }
    if !triangles.lacks_normals() {
        triangles.derive_morph_normals();
        return triangles;
    }
    let fans = Fans::of(&triangles.positions, triangles.triangles());
    if winding == Winding::Repaired && triangles.normals.is_empty() {
        winding::make_consistent(&mut triangles, &fans);
    }
    triangles.with_smooth_normals_over(fans, crease_angle)
}

fn split(vertices: &Primitive, topology: Topology, indices: &[u32], runs: &[(usize, Part)]) -> Vec<(usize, Primitive)> {
    let mut parts: BTreeMap<Part, Vec<u32>> = BTreeMap::new();
    let ends = runs.iter().skip(1).map(|run| run.0).chain([indices.len()]);
    for (&(start, part), end) in runs.iter().zip(ends).filter(|((start, _), end)| start < end) {
        parts.entry(part).or_default().extend_from_slice(&indices[start..end]);
    }
    let primitive = |(part, mut indices): (Part, Vec<u32>)| {
        let count = vertices.positions.len();
        let used = drop_unused(&mut indices, count).unwrap_or_else(|| (0..count as u32).collect());
        (part.mesh, Primitive { topology, material: part.material, ..vertices.gather(&used, indices) })
    };
    parts.into_iter().map(primitive).collect()
}

/// Positions in single precision, and the origin that they are measured from.
pub(super) fn recentre(positions: impl Iterator<Item = DVec3> + Clone) -> (Vec<Vec3>, DVec3) {
    let origin = far_origin(positions.clone().filter(|position| position.is_finite()));
    (positions.map(|position| (position - origin).as_vec3()).collect(), origin)
}

/// Vertex colours as displayed, on a scale of 1, 255 or 65535, to linear ones. `least_scale` is what their type implies.
pub(super) fn linear_colors(colors: &[Vec3], least_scale: f32) -> Vec<Vec4> {
    let brightest = colors.iter().fold(least_scale, |brightest, color| brightest.max(color.max_element()));
    // Some tools overshoot 1 a little.
    let scale = if brightest < 2.0 {
        1.0
    } else if brightest <= 255.0 {
        255.0
    } else {
        65_535.0
    };
    colors.iter().map(|color| (color / scale).map(to_linear).extend(1.0)).collect()
}

/// For faces that name no material. Vertex colours show as they are.
pub(super) fn plain_material(has_colors: bool) -> Material {
    let base_color = if has_colors { Vec4::ONE } else { NEUTRAL };
    Material { name: "default".into(), base_color, double_sided: true, ..Material::default() }
}

/// From the v that runs up the image to ours.
pub(super) fn flip_v(u: f64, v: f64) -> glam::Vec2 {
    glam::Vec2::new(u as f32, (1.0 - v) as f32)
}
