//! Builds meshes for all formats but glTF, which give polygons, lines and points over one list of vertices.

use std::collections::BTreeMap;
use std::ops::Range;

use glam::{DMat4, DVec3, Vec3};

use super::axis::Axis;
use super::context::Context;
use super::errors::broken;
use super::outline_shells::{self, MaterialPatch};
use super::polygons::{MOST_CONCAVE_CORNERS, Triangulator};
use super::vertices::{self, repair_attributes};
use super::winding;
use crate::asset::{Asset, Node, Transform};
use crate::geometry::mesh::{Mesh, Primitive, Topology};
use crate::geometry::weld::Fans;
use crate::{Result, memory};

/// What making normals and splitting into primitives needs for each corner.
const WORKING_BYTES_A_CORNER: u64 = 24;

/// Which primitive a triangle, line or point ends in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct PrimitiveKey {
    pub mesh: usize,
    pub material: usize,
}

/// Whether a format's tools can be trusted to wind faces properly.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Winding {
    Trusted,
    Repaired,
}

/// A stretch of indices that go to one primitive.
#[derive(Clone)]
struct IndexRun {
    indices: Range<usize>,
    key: PrimitiveKey,
    smoothing_group: u32,
}

/// Triangles, lines or points.
#[derive(Default)]
struct IndexList {
    indices: Vec<u32>,
    runs: Vec<IndexRun>,
}

impl IndexList {
    fn extend(&mut self, key: PrimitiveKey, smoothing_group: u32, indices: &[u32]) -> Result<()> {
        let start = self.indices.len();
        let end = start + indices.len();
        if end > self.indices.capacity() {
            memory::ensure_room(2 * size_of_val(self.indices.as_slice()) as u64)?;
        }
        self.indices.extend_from_slice(indices);

        match self.runs.last_mut() {
            Some(run) if run.key == key && run.smoothing_group == smoothing_group => run.indices.end = end,
            _ => memory::push(&mut self.runs, IndexRun { indices: start..end, key, smoothing_group })?,
        }
        Ok(())
    }

    /// Leaves out each triangle, line or point that has a position that is not finite.
    fn drop_non_finite(&mut self, topology: Topology, positions: &[Vec3], context: &Context) {
        let mut kept = Vec::with_capacity(self.indices.len());
        for run in &mut self.runs {
            let start = kept.len();
            kept.extend(vertices::finite_only(&self.indices[run.indices.clone()], topology, positions, context));
            run.indices = start..kept.len();
        }
        self.indices = kept;
        self.runs.retain(|run| !run.indices.is_empty());
    }
}

/// Indices are checked by whoever adds them, at the latest before [`MeshBuilder::into_primitives`].
#[derive(Default)]
pub(super) struct MeshBuilder {
    triangles: IndexList,
    lines: IndexList,
    points: IndexList,
    /// The triangles of each polygon with more than three corners, which are a fan until the positions are known.
    polygons: Vec<Range<u32>>,
    /// The smoothing group of the polygons that are added next, where 0 is none.
    pub smoothing_group: u32,
}

impl MeshBuilder {
    /// All of one primitive.
    pub fn of_triangles(indices: Vec<u32>) -> Self {
        let runs = vec![IndexRun { indices: 0..indices.len(), key: PrimitiveKey::default(), smoothing_group: 0 }];
        Self { triangles: IndexList { indices, runs }, ..Self::default() }
    }

    /// A polygon with fewer than three corners has no area, and adds nothing.
    pub fn add_polygon(&mut self, key: PrimitiveKey, corners: &[u32]) -> Result<()> {
        let first = (self.triangles.indices.len() / 3) as u32;
        for edge in corners.windows(2).skip(1) {
            self.triangles.extend(key, self.smoothing_group, &[corners[0], edge[0], edge[1]])?;
        }
        if corners.len() > 3 {
            memory::push(&mut self.polygons, first..first + corners.len() as u32 - 2)?;
        }
        Ok(())
    }

    pub fn add_line(&mut self, key: PrimitiveKey, corners: &[u32]) -> Result<()> {
        for segment in corners.windows(2) {
            self.lines.extend(key, 0, segment)?;
        }
        Ok(())
    }

    pub fn add_points(&mut self, key: PrimitiveKey, points: &[u32]) -> Result<()> {
        self.points.extend(key, 0, points)
    }

    pub fn is_empty(&self) -> bool {
        self.indices().next().is_none()
    }

    pub fn indices(&self) -> impl Iterator<Item = u32> {
        self.triangles.indices.iter().chain(&self.lines.indices).chain(&self.points.indices).copied()
    }

    /// Moves what was added to each mesh into the mesh that `new_meshes` gives for it.
    pub fn regroup(&mut self, new_meshes: &[usize]) {
        for list in [&mut self.triangles, &mut self.lines, &mut self.points] {
            for run in &mut list.runs {
                run.key.mesh = new_meshes[run.key.mesh];
            }
        }
    }

    /// Returns each primitive with the index of its mesh.
    pub fn into_primitives(
        mut self,
        vertices: Primitive,
        winding: Winding,
        context: &Context,
    ) -> Result<Vec<(usize, Primitive)>> {
        memory::ensure_room(self.indices().count() as u64 * WORKING_BYTES_A_CORNER)?;
        self.triangulate_concave_polygons(&vertices.positions, context);
        if !vertices.positions.iter().all(|position| position.is_finite()) {
            self.triangles.drop_non_finite(Topology::Triangles, &vertices.positions, context);
            self.lines.drop_non_finite(Topology::Lines, &vertices.positions, context);
            self.points.drop_non_finite(Topology::Points, &vertices.positions, context);
        }

        let mut lines_and_points = split(&vertices, Topology::Lines, &self.lines.indices, &self.lines.runs);
        lines_and_points.extend(split(&vertices, Topology::Points, &self.points.indices, &self.points.runs));
        for (_, primitive) in &mut lines_and_points {
            repair_attributes(primitive);
        }

        let mut primitives = triangle_primitives(self.triangles, vertices, winding, context);
        primitives.append(&mut lines_and_points);
        Ok(primitives)
    }

    /// An asset with a node for each of `names` that has anything in it. `origin` is what recentring took off.
    pub fn into_asset(
        self,
        vertices: Primitive,
        origin: DVec3,
        names: Vec<String>,
        context: &Context,
    ) -> Result<Asset> {
        if self.is_empty() {
            return Err(broken("the file has no geometry, so it may be cut off"));
        }
        let mut meshes: Vec<Mesh> = names.into_iter().map(|name| Mesh::new(name, Vec::new())).collect();
        for (mesh, primitive) in self.into_primitives(vertices, Winding::Repaired, context)? {
            meshes[mesh].primitives.push(primitive);
        }

        let mut asset = Asset { file_to_world: context.options.upright(Axis::PositiveY), ..Asset::default() };
        for mut mesh in meshes {
            if mesh.primitives.is_empty() {
                continue;
            }
            if mesh.name.is_empty() {
                mesh.name = context.stem();
            }
            let rest = Transform { translation: origin, ..Transform::default() };
            asset.nodes.push(Node { name: mesh.name.clone(), mesh: Some(asset.meshes.len()), rest, ..Node::default() });
            asset.meshes.push(mesh);
        }
        Ok(asset)
    }

    fn triangulate_concave_polygons(&mut self, positions: &[Vec3], context: &Context) {
        let triangles = self.triangles.indices.as_chunks_mut().0;
        let mut triangulator = Triangulator::default();
        for fan in std::mem::take(&mut self.polygons) {
            if !triangulator.recut(&mut triangles[fan.start as usize..fan.end as usize], positions) {
                context.warn(format!(
                    "a concave polygon has over {MOST_CONCAVE_CORNERS} corners, and is cut as if convex"
                ));
            }
        }
    }
}

/// Normals are made before the triangles are split, so that no seam shows between the primitives.
fn triangle_primitives(
    triangles: IndexList,
    vertices: Primitive,
    winding: Winding,
    context: &Context,
) -> Vec<(usize, Primitive)> {
    let IndexList { indices, runs } = triangles;
    if indices.is_empty() {
        return Vec::new();
    }
    let mut whole = vertices::without_unused(Primitive { indices, ..vertices });
    repair_attributes(&mut whole);
    let whole = with_normals(whole, &runs, winding, context);

    let key = runs[0].key;
    if runs.iter().all(|run| run.key == key) {
        return vec![(key.mesh, Primitive { material: key.material, ..whole })];
    }
    split(&whole, Topology::Triangles, &whole.indices, &runs)
}

/// Gives triangles their final winding and normals.
fn with_normals(mut whole: Primitive, runs: &[IndexRun], winding: Winding, context: &Context) -> Primitive {
    if winding == Winding::Repaired && !whole.normals.is_empty() {
        rewind(&mut whole, runs, winding::follow_normals);
    }
    if !whole.lacks_normals() {
        whole.derive_morph_normals();
        return whole;
    }

    let fans = Fans::of(&whole.positions, whole.triangles());
    if winding == Winding::Repaired && whole.normals.is_empty() {
        rewind(&mut whole, runs, |whole| winding::make_consistent(whole, &fans));
    }

    let has_smoothing_groups = runs.iter().any(|run| run.smoothing_group != 0);
    if !has_smoothing_groups || context.options.crease_angle.is_some() {
        return whole.with_smooth_normals_over(fans, context.options.crease_angle());
    }
    let mut groups = Vec::with_capacity(whole.triangles().len());
    for run in runs {
        groups.resize(run.indices.end / 3, run.smoothing_group);
    }
    whole.with_smoothing_groups(fans, &groups)
}

/// Repairs the winding of all but outline shells, which are inside out on purpose.
fn rewind(whole: &mut Primitive, runs: &[IndexRun], repair: impl FnOnce(&mut Primitive)) {
    let shells = shell_triangles(whole, runs);
    let as_written: Vec<[u32; 3]> = shells.iter().map(|&triangle| whole.triangles()[triangle]).collect();
    repair(whole);
    for (triangle, indices) in shells.into_iter().zip(as_written) {
        whole.indices.as_chunks_mut().0[triangle] = indices;
    }
}

fn shell_triangles(whole: &Primitive, runs: &[IndexRun]) -> Vec<usize> {
    /// A mesh that changes material more often than this is too fragmented to hold a shell.
    const MOST_PATCHES: usize = 100_000;

    let mut first_triangles = Vec::new();
    let mut patches = Vec::new();
    for alike in runs.chunk_by(|one, other| one.key == other.key).take(MOST_PATCHES) {
        let first = alike[0].indices.start / 3;
        let end = alike[alike.len() - 1].indices.end / 3;
        first_triangles.push(first);
        patches.push(MaterialPatch {
            positions: &whole.positions,
            triangles: whole.triangles()[first..end].into(),
            to_world: DMat4::IDENTITY,
            material: alike[0].key.material,
            is_named_outline: false,
            is_decorated: !whole.colors.is_empty() || !whole.uvs[0].is_empty(),
        });
    }

    let mut triangles = Vec::new();
    for shell in outline_shells::find(&patches) {
        triangles.extend(shell.triangles.iter().map(|triangle| first_triangles[shell.patch] + triangle));
    }
    triangles
}

fn split(vertices: &Primitive, topology: Topology, indices: &[u32], runs: &[IndexRun]) -> Vec<(usize, Primitive)> {
    let mut indices_by_key: BTreeMap<PrimitiveKey, Vec<u32>> = BTreeMap::new();
    for run in runs.iter().filter(|run| !run.indices.is_empty()) {
        indices_by_key.entry(run.key).or_default().extend_from_slice(&indices[run.indices.clone()]);
    }

    let mut primitives = Vec::new();
    for (key, indices) in indices_by_key {
        primitives
            .push((key.mesh, Primitive { topology, material: key.material, ..vertices::subset(vertices, indices) }));
    }
    primitives
}
