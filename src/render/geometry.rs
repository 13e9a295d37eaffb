//! Meshes on the device.

use std::borrow::Cow;

use glam::{DMat3, DMat4, DVec3, Vec3, Vec4};

use super::ink::MeshEdges;
use super::{ordering, pose};
use crate::Result;
use crate::asset::material::Material;
use crate::geometry::Bounds;
use crate::geometry::clusters::Clusters;
use crate::geometry::mesh::{Mesh, Primitive, Topology};
use crate::gpu::{BufferSlice, Format, Frame, VertexStream, shader_struct};
use crate::shaders::VERTEX_WORDS;

pub(super) const VERTEX_BYTES: u64 = 4 * VERTEX_WORDS as u64;

const fn stream(stride: u32, attributes: &'static [(Format, u32)]) -> VertexStream {
    VertexStream { stride, attributes }
}

/// Apart, so that a pass fetches only what it uses. The last is for `strip` alone.
pub(super) const STREAMS: [VertexStream; 5] = [
    stream(VERTEX_BYTES as u32, &[(Format::R32G32B32_SFLOAT, 0), (Format::R16G16B16A16_SNORM, 12)]),
    stream(16, &[(Format::R32G32B32A32_SFLOAT, 0)]),
    stream(8, &[(Format::R16G16B16A16_UNORM, 0)]),
    stream(8, &[(Format::R16G16B16A16_SNORM, 0)]),
    stream(4, &[(Format::R16G16_UNORM, 0)]),
];

/// The most that a smooth surface is taken to stand off its triangles, as a share of the mesh's radius.
const MOST_BULGE: f32 = 0.04;

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Vertex {
    position: Vec3,
    normal_and_bulge: [i16; 4],
}

shader_struct! {
    pub(super) struct Placement {
        rows: [Vec4; 3],
        normal_rows: [Vec4; 3],
    }
}

impl Placement {
    /// `radius` is the mesh's, in the space that the matrix starts from.
    pub fn new(vertex_to_unit: DMat4, radius: f64) -> Self {
        let linear = DMat3::from_mat4(vertex_to_unit);
        let (x, y, z) = (linear.x_axis, linear.y_axis, linear.z_axis);
        let scale = x.length().max(y.length()).max(z.length());
        let handedness = if linear.determinant() < 0.0 { -1.0 } else { 1.0 };
        // Cofactors, unlike an inverse, survive a model that is scaled flat.
        let normals = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y))
            * (handedness / (scale * scale).max(f64::MIN_POSITIVE));
        let extras = [handedness, radius * scale * f64::from(MOST_BULGE), 0.0];
        Self {
            rows: std::array::from_fn(|row| vertex_to_unit.row(row).as_vec4()),
            normal_rows: std::array::from_fn(|row| normals.row(row).extend(extras[row]).as_vec4()),
        }
    }

    /// The same place, with the other side of each triangle as its front.
    pub fn reflected(mut self) -> Self {
        self.normal_rows[0].w *= -1.0;
        self
    }

    /// A position with w = 1, or a direction, in the space of the vertices.
    pub fn undo(&self, place: Vec4) -> Vec4 {
        let [x, y, z] = self.rows.map(|row| row.as_dvec4());
        let undone = DMat4::from_cols(x, y, z, glam::DVec4::W).transpose().inverse() * place.as_dvec4();
        undone.as_vec4().with_w(place.w)
    }

    pub fn is_mirrored(&self) -> bool {
        self.normal_rows[0].w < 0.0
    }
}

/// The streams that only some styles read.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Needs {
    pub uvs: bool,
    pub tangents: bool,
}

impl Needs {
    pub fn and(self, other: Self) -> Self {
        Self { uvs: self.uvs || other.uvs, tangents: self.tangents || other.tangents }
    }
}

pub(super) struct GpuMesh {
    pub has: Needs,
    /// What the positions are measured from, so that they keep their precision.
    pub origin: DVec3,
    pub vertex_count: u32,
    pub vertices: BufferSlice,
    pub uvs: Option<BufferSlice>,
    pub colors: Option<BufferSlice>,
    pub tangents: Option<BufferSlice>,
    pub parts: Vec<Part>,
    /// What the pose pass reads, if the mesh has joints or morphs.
    pub rig: Option<BufferSlice>,
    /// Built when ink is first drawn.
    pub edges: Option<MeshEdges>,
    /// For each primitive, its form on the device if that is not the one in the model.
    rebuilt: Vec<Option<Primitive>>,
}

/// One primitive.
pub(super) struct Part {
    pub index: usize,
    pub material: usize,
    pub topology: Topology,
    pub indices: BufferSlice,
    /// How many of the first triangles belong to closed solids.
    pub solid_triangles: usize,
    /// Of the triangles whose backs are culled: the solids', or all where the material is single-sided.
    pub clusters: Clusters,
    pub centre: DVec3,
    pub has_colors: bool,
    pub has_vertex_alpha: bool,
}

pub(super) fn snorm(values: Vec4) -> [i16; 4] {
    (values * 32767.0 + 0.5 * values.signum()).to_array().map(|value| value as i16)
}

impl GpuMesh {
    pub fn upload(frame: &mut Frame, mesh: &Mesh, materials: &[Material], needs: Needs) -> Result<Self> {
        let prepared =
            mesh.primitives.iter().map(|primitive| prepared(primitive, &materials[primitive.material], needs));
        let (primitives, solid_triangles): (Vec<Cow<Primitive>>, Vec<usize>) = prepared.unzip();
        let bounds = mesh.extent().bounds;
        // Rounded as the positions are, so that subtracting it loses nothing.
        let origin = bounds.centre().as_vec3();
        let vertex_count: usize = primitives.iter().map(|primitive| primitive.positions.len()).sum();
        let each_vertex = || {
            primitives
                .iter()
                .flat_map(|primitive| (0..primitive.positions.len()).map(move |vertex| (&**primitive, vertex)))
        };

        let vertices = primitives.iter().flat_map(|primitive| vertices(primitive, origin, bounds.radius() as f32));
        let vertices = frame.upload_each("vertices", vertex_count, vertices)?;
        let uvs = each_vertex().map(|(primitive, vertex)| {
            primitive.uvs.each_ref().map(|set| set.get(vertex).copied().unwrap_or_default())
        });
        let colors = each_vertex().map(|(primitive, vertex)| {
            (primitive.colors.get(vertex).unwrap_or(&Vec4::ONE) * 65535.0 + 0.5).to_array().map(|value| value as u16)
        });
        let tangents =
            each_vertex().map(|(primitive, vertex)| snorm(primitive.tangents.get(vertex).copied().unwrap_or_default()));
        let has_colors = primitives.iter().any(|primitive| !primitive.colors.is_empty());

        let firsts = starts(primitives.iter().map(|primitive| primitive.positions.len()));
        let indices = primitives
            .iter()
            .zip(&firsts)
            .flat_map(|(primitive, first)| primitive.indices.iter().map(move |index| first + index));
        let mut indices =
            frame.upload_each("indices", primitives.iter().map(|primitive| primitive.indices.len()).sum(), indices)?;
        let part = |(index, primitive): (usize, &Cow<Primitive>)| {
            let own = indices.slice(0, 4 * primitive.indices.len() as u64);
            indices = indices.after(own.size);
            let triangles = primitive.triangles();
            let culled = if materials[primitive.material].double_sided {
                &triangles[..solid_triangles[index]]
            } else {
                triangles
            };
            Part {
                index,
                material: primitive.material,
                topology: primitive.topology,
                indices: own,
                clusters: if culled.len() < ordering::WORTH_OPTIMISING {
                    Clusters::default()
                } else {
                    Clusters::of(primitive, culled, origin)
                },
                solid_triangles: solid_triangles[index],
                centre: Bounds::of(primitive.positions.iter().map(|position| position.as_dvec3())).centre(),
                has_colors: !primitive.colors.is_empty(),
                has_vertex_alpha: primitive.colors.iter().any(|color| color.w < 1.0),
            }
        };
        let is_rigged =
            !mesh.morph_names.is_empty() || primitives.iter().any(|primitive| !primitive.influence_sets.is_empty());
        Ok(Self {
            has: needs,
            origin: origin.as_dvec3(),
            vertex_count: vertex_count as u32,
            vertices,
            uvs: needs.uvs.then(|| frame.upload_each("texture coordinates", vertex_count, uvs)).transpose()?,
            colors: has_colors.then(|| frame.upload_each("vertex colours", vertex_count, colors)).transpose()?,
            tangents: needs.tangents.then(|| frame.upload_each("tangents", vertex_count, tangents)).transpose()?,
            parts: primitives.iter().enumerate().map(part).collect(),
            rig: is_rigged
                .then(|| frame.upload("rig", &pose::rig(each_vertex(), vertex_count, needs.tangents)))
                .transpose()?,
            edges: None,
            rebuilt: primitives
                .into_iter()
                .map(|primitive| matches!(primitive, Cow::Owned(_)).then(|| primitive.into_owned()))
                .collect(),
        })
    }
}

/// Where each of these runs begins, when all are laid end to end.
pub(super) fn starts(lengths: impl Iterator<Item = usize>) -> Vec<u32> {
    lengths.scan(0, |next, length| Some(std::mem::replace(next, *next + length as u32))).collect()
}

/// A primitive as the device gets it, and how many of its first triangles are solids'.
fn prepared<'a>(primitive: &'a Primitive, material: &Material, needs: Needs) -> (Cow<'a, Primitive>, usize) {
    let mut prepared = Cow::Borrowed(primitive);
    let solid_triangles = ordering::reorder(&mut prepared, material);
    if needs.tangents && primitive.tangents.is_empty() && primitive.topology == Topology::Triangles {
        prepared = Cow::Owned(prepared.with_tangents(material.normal_texture.map_or(0, |texture| texture.uv_set)));
    }
    (prepared, solid_triangles)
}

fn vertices(primitive: &Primitive, origin: Vec3, radius: f32) -> impl Iterator<Item = Vertex> {
    // How far each vertex's neighbours drop below its tangent plane: nothing on a flat face.
    let mut drops = vec![0.0_f32; primitive.positions.len()];
    for &[a, b, c] in primitive.triangles() {
        for [own, next, last] in [[a, b, c], [b, c, a], [c, a, b]].map(|corners| corners.map(|corner| corner as usize))
        {
            let drop =
                |other: usize| (primitive.positions[own] - primitive.positions[other]).dot(primitive.normals[own]);
            drops[own] = drops[own].max(drop(next)).max(drop(last));
        }
    }
    primitive.positions.iter().zip(drops).enumerate().map(move |(vertex, (position, drop))| {
        let normal = primitive.normals.get(vertex).copied().unwrap_or_default();
        Vertex {
            position: position - origin,
            normal_and_bulge: snorm(normal.extend((drop / 2.0 / (radius * MOST_BULGE)).min(1.0))),
        }
    })
}

impl GpuMesh {
    /// The primitives with their vertices numbered as they are on the device.
    pub fn primitives<'a>(&'a self, mesh: &'a Mesh) -> Vec<&'a Primitive> {
        mesh.primitives
            .iter()
            .zip(&self.rebuilt)
            .map(|(original, rebuilt)| rebuilt.as_ref().unwrap_or(original))
            .collect()
    }
}
