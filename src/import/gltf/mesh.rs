//! Meshes and their primitives.

use rayon::prelude::*;

use super::attributes::Attributes;
use super::buffers::File;
use super::draco::Draco;
use super::json::Json;
use super::material::MaterialInputs;
use super::schema::{self, Id};
use super::variants;
use crate::Result;
use crate::geometry::mesh::{Influences, Mesh, MorphTarget, Primitive, Topology};
use crate::import::errors::broken;
use crate::import::polygons::strip_triangles;
use crate::import::vertices::{self, check_position};

// A primitive's modes.
const POINTS: usize = 0;
const LINES: usize = 1;
const LINE_LOOP: usize = 2;
const LINE_STRIP: usize = 3;
const TRIANGLES: usize = 4;
const TRIANGLE_STRIP: usize = 5;
const TRIANGLE_FAN: usize = 6;

/// A vertex's position, normal, UVs and colour take about this many bytes.
const VERTEX_BYTES: usize = 64;
/// It takes this many more for each morph target, and for each set of influences.
const EXTRA_BYTES: usize = 24;

pub(super) struct MeshReader<'a> {
    pub file: &'a File<'a>,
    /// There is an entry for each material, and then one for the default material.
    pub inputs: &'a [MaterialInputs],
    pub variant: Option<usize>,
}

impl MeshReader<'_> {
    pub fn read(&self, json: &schema::Mesh) -> Result<Mesh> {
        let outcomes: Vec<_> = json.primitives.par_iter().map(|primitive| self.read_primitive(primitive)).collect();
        let mut primitives = Vec::new();
        for outcome in outcomes {
            primitives.extend(outcome?);
        }

        let target_count = json.primitives.iter().map(|primitive| primitive.targets.len()).max().unwrap_or(0);
        let is_skinned = primitives.iter().any(|primitive| !primitive.influence_sets.is_empty());
        for primitive in &mut primitives {
            if !primitive.morph_targets.is_empty() {
                self.file.context.budget.claim(target_count, size_of::<MorphTarget>())?;
                primitive.morph_targets.resize_with(target_count, MorphTarget::default);
            }
            if is_skinned && primitive.influence_sets.is_empty() {
                let first_joint = Influences { joints: [0; 4], weights: [1.0, 0.0, 0.0, 0.0] };
                primitive.influence_sets.push(vec![first_joint; primitive.positions.len()]);
            }
        }

        let name = json.name.clone().unwrap_or_default();
        Ok(Mesh { morph_names: morph_names(json, target_count), ..Mesh::new(name, primitives) })
    }

    /// `None` if it draws nothing.
    fn read_primitive(&self, json: &schema::Primitive) -> Result<Option<Primitive>> {
        let file = self.file;
        let Some(&Id(Some(positions))) = json.attributes.get("POSITION") else { return Ok(None) };
        let draco = match json.extensions.get("KHR_draco_mesh_compression") {
            Some(extension) => Some(Draco::decode(extension, file)?),
            None => None,
        };
        let vertex_count = match &draco {
            Some(draco) => draco.vertex_count(),
            None => file.accessor(positions)?.count,
        };

        let (topology, mut indices) = self.indices(json, draco.as_ref(), vertex_count)?;
        let Some(&last) = indices.iter().max() else { return Ok(None) };
        if last as usize >= vertex_count {
            return Err(broken(format!("index {last} is out of range for {vertex_count} vertices")));
        }

        // Avatars keep all of a body's primitives in one vertex list, with dozens of morph targets over the whole of it.
        let used = vertices::renumber_used(&mut indices, vertex_count);
        let material = self.material(json)?;
        let vertices = Attributes { file, json, draco, vertex_count, used }.read(self.inputs[material])?;
        self.repair(Primitive { topology, indices, material, ..vertices })
    }

    fn material(&self, json: &schema::Primitive) -> Result<usize> {
        let materials = &self.file.document.materials;
        let of_variant = self.variant.and_then(|variant| variants::material(json, variant));
        let Some(index) = of_variant.or(json.material.0) else { return Ok(materials.len()) };
        materials.item("material", index)?;
        Ok(index)
    }

    fn indices(
        &self,
        json: &schema::Primitive,
        draco: Option<&Draco>,
        vertex_count: usize,
    ) -> Result<(Topology, Vec<u32>)> {
        let every_vertex = || {
            self.file.context.budget.claim(vertex_count, size_of::<u32>())?;
            Result::Ok((0..vertex_count as u32).collect())
        };
        if let Some(draco) = draco {
            return match draco.triangles() {
                Some(triangles) => Ok((Topology::Triangles, triangles)),
                None => Ok((Topology::Points, every_vertex()?)),
            };
        }
        let order = match json.indices.0 {
            Some(index) => self.file.accessor(index)?.indices()?,
            None => every_vertex()?,
        };
        to_list(json.mode.0.unwrap_or(TRIANGLES), order)
    }

    /// `None` if nothing of it is left.
    fn repair(&self, mut primitive: Primitive) -> Result<Option<Primitive>> {
        let context = self.file.context;
        let deltas = primitive.morph_targets.iter().flat_map(|target| &target.positions);
        for position in primitive.positions.iter().chain(deltas) {
            check_position(position.as_dvec3())?;
        }
        if !primitive.positions.iter().all(|position| position.is_finite()) {
            primitive.indices =
                vertices::finite_only(&primitive.indices, primitive.topology, &primitive.positions, context);
            if primitive.indices.is_empty() {
                return Ok(None);
            }
            primitive = vertices::without_unused(primitive);
        }

        vertices::repair_attributes(&mut primitive);
        if !primitive.lacks_normals() {
            return Ok(Some(primitive));
        }

        let vertex_bytes =
            VERTEX_BYTES + EXTRA_BYTES * (primitive.morph_targets.len() + primitive.influence_sets.len());
        // A few zero normals among good ones belong to a smooth surface.
        if primitive.normals.is_empty() && !context.options.smooth_normals {
            context.budget.claim(primitive.indices.len() / 2, vertex_bytes)?;
            return Ok(Some(primitive.with_flat_normals()));
        }
        context.budget.claim(primitive.indices.len() / 3, vertex_bytes)?;
        Ok(Some(primitive.with_smooth_normals(context.options.crease_angle())))
    }
}

/// Blender names the targets on the mesh, and Unity on each primitive. One without a name goes by its number.
fn morph_names(json: &schema::Mesh, count: usize) -> Vec<String> {
    let mut stated = json.extras["targetNames"].items();
    for primitive in json.primitives.iter() {
        if stated.is_empty() {
            stated = primitive.extras["targetNames"].items();
        }
    }
    let name =
        |target: usize| stated.get(target).and_then(|name| name.as_str()).map_or(target.to_string(), str::to_owned);
    (0..count).map(name).collect()
}

/// Turns loops, strips and fans into plain lists.
fn to_list(mode: usize, mut order: Vec<u32>) -> Result<(Topology, Vec<u32>)> {
    if mode == LINE_LOOP
        && let Some(&first) = order.first()
    {
        order.push(first);
    }
    let (topology, mut indices) = match mode {
        POINTS => (Topology::Points, order),
        LINES => (Topology::Lines, order),
        LINE_LOOP | LINE_STRIP => (Topology::Lines, order.windows(2).flatten().copied().collect()),
        TRIANGLES => (Topology::Triangles, order),
        TRIANGLE_STRIP => (Topology::Triangles, strip_triangles(&order).flatten().collect()),
        TRIANGLE_FAN => {
            (Topology::Triangles, order.windows(2).skip(1).flat_map(|edge| [edge[0], edge[1], order[0]]).collect())
        }
        _ => return Err(broken(format!("the primitive mode {mode} is unknown"))),
    };
    indices.truncate(indices.len() - indices.len() % topology.corner_count());
    Ok((topology, indices))
}
