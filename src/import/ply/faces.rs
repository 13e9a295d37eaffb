//! A PLY file's polygons, triangle strips and edges.

use glam::{Vec2, Vec3};

use super::header::{Element, PlyHeader};
use super::records::{Data, Record};
use crate::Result;
use crate::geometry::mesh::Primitive;
use crate::geometry::weld::Welder;
use crate::import::builder::{MeshBuilder, PrimitiveKey};
use crate::import::colors::linear_colors;
use crate::import::errors::broken;
use crate::import::polygons::strip_triangles;
use crate::import::vertices::flip_v;

/// Parts one strip from the next.
const STRIP_RESTART: f64 = -1.0;

#[derive(Default)]
pub(super) struct Faces {
    pub builder: MeshBuilder,
    vertex_count: usize,
    texture_count: usize,
    has_uvs: bool,
    has_colors: bool,
    /// What the colours' type says is full brightness, at least.
    color_scale: f32,
    /// Where faces bring UVs or a colour, the builder indexes these [`FaceCorner`]s and not the vertices.
    corners: Option<Welder<6>>,
}

/// A vertex with the UV and colour that one face gives it. Its bits are a key to weld by.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct FaceCorner {
    vertex: u32,
    uv: Vec2,
    color: Vec3,
}

/// Where an element keeps each thing, among its properties.
struct FaceProperties {
    indices: Option<usize>,
    edge_ends: Option<[usize; 2]>,
    uvs: Option<usize>,
    texture: Option<usize>,
    color: Option<[usize; 3]>,
}

impl Faces {
    pub fn new(header: &PlyHeader) -> Self {
        let faces = || header.named("face").filter(|faces| faces.count > 0);
        let has_uvs = faces().any(|faces| faces.find(&["texcoord"]).is_some());
        // Those of the vertices are finer.
        let has_vertex_colors = header.named("vertex").any(|vertices| vertices.find_color().is_some());
        let has_colors = !has_vertex_colors && faces().any(|faces| faces.find_color().is_some());
        Self {
            vertex_count: header.named("vertex").next().map_or(0, |vertices| vertices.count),
            texture_count: header.textures.len(),
            has_uvs,
            has_colors,
            corners: if has_uvs || has_colors { Some(Welder::with_capacity(0)) } else { None },
            ..Self::default()
        }
    }

    pub fn read(&mut self, element: &Element, data: &mut Data) -> Result<()> {
        let layout = FaceProperties {
            indices: element.find(&["vertex_indices", "vertex_index"]).or(element.first_list()),
            edge_ends: element.find_all([&["vertex1"], &["vertex2"]]),
            uvs: element.find(&["texcoord"]),
            texture: element.find(&["texnumber"]),
            color: if self.has_colors { element.find_color() } else { None },
        };
        self.color_scale = self.color_scale.max(element.color_scale());

        let mut corners = Vec::new();
        data.read(element, |record| self.read_face(&element.name, &layout, record, &mut corners))
    }

    /// `corners` is only a buffer to reuse.
    fn read_face(
        &mut self,
        kind: &str,
        layout: &FaceProperties,
        record: &Record,
        corners: &mut Vec<u32>,
    ) -> Result<()> {
        let edge_ends = layout.edge_ends.map(|ends| ends.map(|end| record.get(end)));
        let indices = match (&edge_ends, layout.indices) {
            (Some(ends), _) => ends,
            (None, Some(list)) => record.list(list),
            (None, None) => return Ok(()),
        };
        let texture = layout.texture.map_or(0, |property| record.get(property) as usize);
        let key = PrimitiveKey { mesh: 0, material: if texture < self.texture_count { texture } else { 0 } };

        let is_strip = kind == "tristrips";
        for indices in indices.split(|&index| is_strip && index == STRIP_RESTART) {
            corners.clear();
            for (corner, &index) in indices.iter().enumerate() {
                corners.push(self.number_corner(index, corner, layout, record)?);
            }

            if is_strip {
                for triangle in strip_triangles(corners) {
                    self.builder.add_polygon(key, &triangle)?;
                }
            } else if kind == "edge" {
                self.builder.add_line(key, corners)?;
            } else {
                self.builder.add_polygon(key, corners)?;
            }
        }
        Ok(())
    }

    /// What the builder knows a face's `corner` by, whose vertex is `index`.
    fn number_corner(&mut self, index: f64, corner: usize, layout: &FaceProperties, record: &Record) -> Result<u32> {
        let vertex = index as u32;
        if f64::from(vertex) != index || vertex as usize >= self.vertex_count {
            return Err(broken(format!("index {index} is out of range for {} vertices", self.vertex_count)));
        }
        let Some(corners) = &mut self.corners else { return Ok(vertex) };

        let uv = layout.uvs.and_then(|property| record.list(property).as_chunks().0.get(corner));
        let uv = uv.map_or(Vec2::ZERO, |&[u, v]| flip_v(u, v));
        let color = layout.color.map_or(Vec3::ZERO, |color| record.vector(color).as_vec3());
        Ok(corners.number(bytemuck::cast(FaceCorner { vertex, uv, color })))
    }

    pub fn used_vertices(&self) -> impl Iterator<Item = u32> {
        self.builder.indices().map(|index| match &self.corners {
            Some(corners) => bytemuck::cast::<_, FaceCorner>(corners.keys[index as usize]).vertex,
            None => index,
        })
    }

    /// The builder, and the vertices that it indexes.
    pub fn finish(self, vertices: Primitive) -> (MeshBuilder, Primitive) {
        let Some(corners) = &self.corners else { return (self.builder, vertices) };
        let corners: &[FaceCorner] = bytemuck::cast_slice(&corners.keys);

        let sources: Vec<u32> = corners.iter().map(|corner| corner.vertex).collect();
        let mut vertices = vertices.gather(&sources, Vec::new());
        if self.has_uvs {
            vertices.uvs[0] = corners.iter().map(|corner| corner.uv).collect();
        }
        if self.has_colors {
            let colors: Vec<Vec3> = corners.iter().map(|corner| corner.color).collect();
            vertices.colors = linear_colors(&colors, self.color_scale);
        }
        (self.builder, vertices)
    }
}
