//! Meshes and their primitives.

use glam::{Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::accessor::Accessor;
use super::buffers::File;
use super::draco::Draco;
use super::json::Json;
use super::schema::{self, Id};
use crate::geometry::mesh::{Influences, Mesh, MorphTarget, Primitive, Topology};
use crate::import::vertices::{check_position, drop_unused, repair_attributes};
use crate::{Error, Result};

/// Reads a mesh. `uv_sets` says, for each material and then the default one, which of the file's sets are its two.
pub(super) fn read(file: &File, mesh: &schema::Mesh, uv_sets: &[[usize; 2]]) -> Result<Mesh> {
    let target_count = mesh.primitives.iter().map(|primitive| primitive.targets.len()).max().unwrap_or(0);
    let primitives: Vec<_> =
        mesh.primitives.par_iter().map(|primitive| read_primitive(file, primitive, uv_sets)).collect();
    let mut primitives: Vec<Primitive> = primitives.into_iter().filter_map(Result::transpose).collect::<Result<_>>()?;
    let is_skinned = primitives.iter().any(|primitive| !primitive.influence_sets.is_empty());
    for primitive in &mut primitives {
        if !primitive.morph_targets.is_empty() {
            file.context.budget.claim(target_count, size_of::<MorphTarget>())?;
            primitive.morph_targets.resize_with(target_count, MorphTarget::default);
        }
        if is_skinned && primitive.influence_sets.is_empty() {
            let first_joint = Influences { joints: [0; 4], weights: [1.0, 0.0, 0.0, 0.0] };
            primitive.influence_sets.push(vec![first_joint; primitive.positions.len()]);
        }
    }
    // Blender names the targets on the mesh, and Unity on each primitive.
    let extras = std::iter::once(&mesh.extras).chain(mesh.primitives.iter().map(|primitive| &primitive.extras));
    let names = extras.map(|extras| extras["targetNames"].items()).find(|names| !names.is_empty()).unwrap_or_default();
    let name =
        |target: usize| names.get(target).and_then(|name| name.as_str()).map_or(target.to_string(), str::to_owned);
    Ok(Mesh {
        morph_names: (0..target_count).map(name).collect(),
        ..Mesh::new(mesh.name.clone().unwrap_or_default(), primitives)
    })
}

/// `None` if it draws nothing.
fn read_primitive(file: &File, described: &schema::Primitive, uv_sets: &[[usize; 2]]) -> Result<Option<Primitive>> {
    let Some(&Id(Some(positions))) = described.attributes.get("POSITION") else { return Ok(None) };
    let packed = described.extensions.get("KHR_draco_mesh_compression");
    let draco = packed.map(|extension| Draco::decode(extension, file)).transpose()?;
    let count = draco
        .as_ref()
        .map_or_else(|| file.accessor(positions).map(|found| found.count), |draco| Ok(draco.vertex_count()))?;
    let (topology, mut indices) = match draco.as_ref().map(Draco::triangles) {
        Some(Some(triangles)) => (Topology::Triangles, triangles),
        Some(None) => (Topology::Points, every_vertex(file, count)?),
        None => {
            let order = described
                .indices
                .0
                .map_or_else(|| every_vertex(file, count), |index| file.accessor(index)?.indices())?;
            to_list(described.mode.0.unwrap_or(4), order)?
        }
    };
    match indices.iter().max() {
        None => return Ok(None),
        Some(&last) if last as usize >= count => {
            return Err(Error::input(format!("index {last} is out of range for {count} vertices; export it again")));
        }
        Some(_) => {}
    }
    let material = match described.material.0 {
        Some(index) => file.document.materials.item("material", index).map(|_| index)?,
        None => file.document.materials.len(),
    };
    // Avatars keep all of a body's primitives in one vertex list, with dozens of morph targets over the whole of it.
    let picks = drop_unused(&mut indices, count);
    let vertices = Vertices { file, described, draco, count, picks };
    let mut primitive = Primitive { topology, indices, material, ..vertices.read(uv_sets[material])? };
    let deltas = primitive.morph_targets.iter().flat_map(|target| &target.positions);
    primitive.positions.iter().chain(deltas).try_for_each(|position| check_position(position.as_dvec3()).map(drop))?;
    repair_attributes(&mut primitive);
    if !primitive.lacks_normals() {
        return Ok(Some(primitive));
    }
    let options = file.context.options;
    // A few zero normals among good ones belong to a smooth surface.
    let is_flat = primitive.normals.is_empty() && !options.smooth_normals;
    let vertex_size = 64 + 24 * primitive.morph_targets.len() + 24 * primitive.influence_sets.len();
    file.context.budget.claim(primitive.indices.len() / if is_flat { 2 } else { 3 }, vertex_size)?;
    Ok(Some(if is_flat {
        primitive.with_flat_normals()
    } else {
        primitive.with_smooth_normals(options.crease_angle())
    }))
}

fn every_vertex(file: &File, count: usize) -> Result<Vec<u32>> {
    file.context.budget.claim(count, 4)?;
    Ok((0..count as u32).collect())
}

/// Turns loops, strips and fans into plain lists.
fn to_list(mode: usize, mut order: Vec<u32>) -> Result<(Topology, Vec<u32>)> {
    let whole = |mut order: Vec<u32>, size: usize| {
        order.truncate(order.len() / size * size);
        order
    };
    let in_strip = |(place, run): (usize, &[u32])| [run[0], run[1 + place % 2], run[2 - place % 2]];
    Ok(match mode {
        0 => (Topology::Points, order),
        1 => (Topology::Lines, whole(order, 2)),
        2 | 3 => {
            order.extend(order.first().copied().filter(|_| mode == 2));
            (Topology::Lines, order.windows(2).flatten().copied().collect())
        }
        4 => (Topology::Triangles, whole(order, 3)),
        5 => (Topology::Triangles, order.windows(3).enumerate().flat_map(in_strip).collect()),
        6 => (Topology::Triangles, order.windows(2).skip(1).flat_map(|edge| [edge[0], edge[1], order[0]]).collect()),
        _ => return Err(Error::input(format!("the primitive mode {mode} is unknown; export it again"))),
    })
}

/// Where a primitive's vertex data comes from.
struct Vertices<'a> {
    file: &'a File<'a>,
    described: &'a schema::Primitive,
    draco: Option<Draco<'a>>,
    count: usize,
    /// The vertices that are drawn, unless all are.
    picks: Option<Vec<u32>>,
}

impl Vertices<'_> {
    fn read(&self, uv_sets: [usize; 2]) -> Result<Primitive> {
        let [first_uvs, second_uvs] = uv_sets.map(|set| self.attribute(&format!("TEXCOORD_{set}"), Vec2::from_array));
        let mut colors = self.attribute("COLOR_0", Vec4::from_array)?;
        if self.accessor("COLOR_0")?.is_some_and(|colors| colors.width < 4) {
            colors.iter_mut().for_each(|color| color.w = 1.0);
        }
        let target = |target: &schema::Target| {
            Ok(MorphTarget { positions: self.deltas(target.position)?, normals: self.deltas(target.normal)? })
        };
        Ok(Primitive {
            positions: self.attribute("POSITION", Vec3::from_array)?,
            normals: self.attribute("NORMAL", Vec3::from_array)?,
            tangents: self.attribute("TANGENT", Vec4::from_array)?,
            uvs: [first_uvs?, second_uvs?],
            colors,
            influence_sets: (0..).map_while(|set| self.influences(set).transpose()).collect::<Result<_>>()?,
            morph_targets: self.described.targets.iter().map(target).collect::<Result<_>>()?,
            ..Primitive::default()
        })
    }

    fn influences(&self, set: usize) -> Result<Option<Vec<Influences>>> {
        let joints = self.attribute(&format!("JOINTS_{set}"), |joints: [f32; 4]| joints.map(|joint| joint as u16))?;
        let weights = self.attribute(&format!("WEIGHTS_{set}"), std::convert::identity)?;
        let influences: Vec<_> =
            joints.into_iter().zip(weights).map(|(joints, weights)| Influences { joints, weights }).collect();
        Ok((!influences.is_empty()).then_some(influences))
    }

    fn accessor(&self, name: &str) -> Result<Option<Accessor<'_>>> {
        let Some(&Id(Some(index))) = self.described.attributes.get(name) else { return Ok(None) };
        let accessor = self.file.accessor(index)?;
        Ok(Some(if name.starts_with("COLOR") || name.starts_with("WEIGHTS") {
            accessor.normalised()
        } else {
            accessor
        }))
    }

    /// Empty if the primitive does not have it.
    fn attribute<T, const N: usize>(&self, name: &str, convert: impl Fn([f32; N]) -> T) -> Result<Vec<T>> {
        let Some(accessor) = self.accessor(name)? else { return Ok(Vec::new()) };
        if self.draco.is_some() {
            self.file.context.budget.claim(self.count, 4 * N)?;
        }
        let Some(stored) = self.draco.as_ref().and_then(|draco| draco.attribute::<N>(name)) else {
            return Ok(self.values(&accessor, name)?.into_iter().map(convert).collect());
        };
        let vertex = |index: usize| convert(stored[index].map(|number| accessor.scale(number)));
        Ok(match &self.picks {
            Some(picks) => picks.iter().map(|&index| vertex(index as usize)).collect(),
            None => (0..self.count).map(vertex).collect(),
        })
    }

    /// Empty also where they are all zero, as most of a face's targets are on most of its primitives.
    fn deltas(&self, Id(index): Id) -> Result<Vec<Vec3>> {
        let Some(index) = index else { return Ok(Vec::new()) };
        let deltas = self.values(&self.file.accessor(index)?, "a morph target")?;
        let moves = deltas.iter().any(|delta| *delta != [0.0; 3]);
        Ok(if moves { deltas.into_iter().map(Vec3::from_array).collect() } else { Vec::new() })
    }

    fn values<const N: usize>(&self, accessor: &Accessor, what: &str) -> Result<Vec<[f32; N]>> {
        if accessor.count < self.count {
            let cause = format!("{what} has {} values for {} vertices; export it again", accessor.count, self.count);
            return Err(Error::input(cause));
        }
        let mut values = accessor.floats(self.picks.as_deref())?;
        values.truncate(self.count);
        Ok(values)
    }
}
