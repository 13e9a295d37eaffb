//! Meshes' edges on the device. Those uploaded together share buffers, so that one dispatch can read them all.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Weak};

use super::edge_colors::EdgeColors;
use super::mesh::GpuMesh;
use super::mesh_shading::MeshShading;
use super::rig;
use crate::asset::TextureImage;
use crate::asset::material::Material;
use crate::geometry::edges::{self, MeshEdges};
use crate::geometry::mesh::Mesh;
use crate::gpu::{PackedList, Recording, shader_struct};
use crate::identity::Identity;
use crate::scene::instance::Instance;
use crate::shaders::*;
use crate::{Result, memory, names};

shader_struct! {
    pub(in crate::render) struct Edge {
        a: u32,
        b: u32,
        c: u32,
        d: u32,
        color_and_flags: u32,
    }
}

const _: () = {
    assert!(edges::Edge::HARD as u32 == EDGE_HARD);
    assert!(edges::Edge::OPEN as u32 == EDGE_OPEN);
    assert!(edges::Edge::BETWEEN_MATERIALS as u32 == EDGE_BETWEEN_MATERIALS);
    assert!(edges::Edge::NOISE as u32 == EDGE_NOISE);
    assert!(edges::Edge::PARTLY_CUT as u32 == EDGE_PARTLY_CUT);
    assert!(edges::Edge::OF_SOLID as u32 == EDGE_OF_SOLID);
    assert!(edges::Edge::SMOOTH as u32 == EDGE_SMOOTH);
    assert!(edges::Edge::ON_FACE as u32 == EDGE_ON_FACE);
};

impl From<edges::Edge> for Edge {
    fn from(edge: edges::Edge) -> Self {
        let [a, b, c, d] = edge.corners;
        let [red, green, blue] = edge.color;
        Self { a, b, c, d, color_and_flags: u32::from_le_bytes([red, green, blue, edge.flags]) }
    }
}

/// The longest list of edges, which any device can bind.
const MOST_IN_A_LIST: usize = 1 << 21;

pub(in crate::render) struct GpuEdges {
    pub by_primitive: Vec<Vec<PackedList>>,
    /// What a rigid mesh's edges index, as words laid out like vertices. A rigged mesh's index its own vertices.
    pub points: Option<PackedList>,
    /// About how far its smooth patches stand off their triangles.
    pub chord_height: f32,
    /// What the edges took their colours from.
    pub materials: Weak<[Material]>,
    pub images: Weak<[Arc<TextureImage>]>,
}

pub(in crate::render) struct EdgeRequest<'a> {
    pub instance: &'a Instance,
    pub source: &'a Mesh,
    pub mesh: Arc<GpuMesh>,
    /// The mesh's shading, if it has a face.
    pub faces: Option<Arc<MeshShading>>,
}

/// Edges hold their surfaces' colours, which come from the materials at rest so that every frame has the same.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    mesh: Identity<GpuMesh>,
    faces: Option<Identity<MeshShading>>,
    materials: Identity<[Material]>,
    images: Identity<[Arc<TextureImage>]>,
}

#[derive(Default)]
pub(in crate::render) struct EdgeCache {
    uploaded: HashMap<Key, Arc<GpuEdges>>,
}

/// One mesh's edges, ready to upload.
struct Found {
    key: Key,
    by_primitive: Vec<Vec<Edge>>,
    points: Vec<[u32; VERTEX_WORDS as usize]>,
    chord_height: f32,
    materials: Weak<[Material]>,
    images: Weak<[Arc<TextureImage>]>,
}

impl EdgeCache {
    pub(super) fn prune(&mut self) {
        self.uploaded.retain(|key, _| key.mesh.is_alive() && key.materials.is_alive() && key.images.is_alive());
        self.uploaded.retain(|key, _| key.faces.as_ref().is_none_or(Identity::is_alive));
    }

    /// The edges for each request.
    pub fn get(&mut self, recording: &mut Recording, requests: &[EdgeRequest]) -> Result<Vec<Arc<GpuEdges>>> {
        let mut found = Vec::new();
        let mut seen = HashSet::new();
        for request in requests {
            let key = request.key();
            if !self.uploaded.contains_key(&key) && seen.insert(key) {
                found.push(request.find()?);
            }
        }
        self.upload(recording, &found);
        Ok(requests.iter().map(|request| self.uploaded[&request.key()].clone()).collect())
    }

    fn upload(&mut self, recording: &mut Recording, meshes: &[Found]) {
        let mut edge_lists = Vec::new();
        let mut position_lists: Vec<&[u32]> = Vec::new();
        for mesh in meshes {
            for edges in &mesh.by_primitive {
                edge_lists.extend(edges.chunks(MOST_IN_A_LIST));
            }
            position_lists.push(mesh.points.as_flattened());
        }
        let mut edge_lists = recording.upload_packed("edges", &edge_lists).into_iter();
        let position_lists = recording.upload_packed("edge positions", &position_lists);

        for (mesh, positions) in meshes.iter().zip(position_lists) {
            let mut by_primitive = Vec::new();
            for edges in &mesh.by_primitive {
                by_primitive.push(edge_lists.by_ref().take(edges.len().div_ceil(MOST_IN_A_LIST)).collect());
            }
            let edges = GpuEdges {
                by_primitive,
                points: if positions.count > 0 { Some(positions) } else { None },
                chord_height: mesh.chord_height,
                materials: mesh.materials.clone(),
                images: mesh.images.clone(),
            };
            self.uploaded.insert(mesh.key.clone(), Arc::new(edges));
        }
    }
}

impl EdgeRequest<'_> {
    fn key(&self) -> Key {
        Key {
            mesh: Identity::of(&self.mesh),
            faces: self.faces.as_ref().map(Identity::of),
            materials: Identity::of(&self.instance.materials),
            images: Identity::of(&self.instance.images),
        }
    }

    fn find(&self) -> Result<Found> {
        /// About what finding the edges takes.
        const BYTES_PER_VERTEX: u64 = 48;
        const BYTES_PER_TRIANGLE: u64 = 72;
        let Self { instance, source, mesh, faces } = self;
        let bytes =
            source.vertex_count() as u64 * BYTES_PER_VERTEX + source.triangle_count() as u64 * BYTES_PER_TRIANGLE;
        memory::ensure_room(bytes).map_err(|error| {
            error.about(format!("finding the ink lines of {}", names::printable(&instance.asset.name)))
        })?;

        let mut colors = Vec::new();
        for primitive in mesh.prepared.geometry(source) {
            colors.push(EdgeColors::new(primitive, &instance.materials[primitive.material], &instance.images));
        }
        for (colors, face) in colors.iter_mut().zip(faces.iter().flat_map(|shading| &shading.faces)) {
            colors.face = face.as_ref();
        }
        let is_rigid = mesh.rig.is_none();
        let edges =
            MeshEdges::find(source, &mesh.prepared, is_rigid, |primitive, corners| colors[primitive].beside(corners));

        let mut points = Vec::with_capacity(edges.point_positions.len());
        for (position, normal) in edges.point_positions.iter().zip(&edges.point_normals) {
            let [x, y, z] = position.to_array().map(f32::to_bits);
            let [normal_xy, normal_z]: [u32; 2] = bytemuck::cast(rig::snorm(normal.extend(0.0)));
            points.push([x, y, z, normal_xy, normal_z]);
        }
        let packed = |edges: Vec<edges::Edge>| edges.into_iter().map(Edge::from).collect();
        Ok(Found {
            key: self.key(),
            by_primitive: edges.by_primitive.into_iter().map(packed).collect(),
            points,
            chord_height: edges.chord_height,
            materials: Arc::downgrade(&instance.materials),
            images: Arc::downgrade(&instance.images),
        })
    }
}
