//! A draw list together with the vertex buffers that the compute passes made for it.

use super::draw_list::DrawList;
use super::resident::mesh::GpuMesh;
use crate::gpu::{BufferSlice, PackedList};

pub(super) struct PosedList<'a> {
    pub list: DrawList<'a>,
    /// Each batch's vertices, in the list's order.
    pub meshes: Vec<PosedMesh>,
    /// For each batch, the strip coordinates of each of its objects, if its style reads them.
    pub strip_coordinates: Vec<Vec<BufferSlice>>,
}

/// A mesh's vertices, as its morphs and joints leave them.
pub(super) struct PosedMesh {
    pub vertices: BufferSlice,
    pub tangents: Option<BufferSlice>,
    /// The vertices again, as words in a buffer that may hold other meshes' too.
    pub words: PackedList,
}

impl PosedMesh {
    pub fn at_rest(mesh: &GpuMesh) -> Self {
        let words = PackedList { buffer: mesh.vertices.clone(), first: 0, count: word_count(mesh.vertices.size) };
        Self { vertices: mesh.vertices.clone(), tangents: mesh.tangents.clone(), words }
    }
}

pub(super) fn word_count(bytes: u64) -> u32 {
    (bytes / size_of::<u32>() as u64) as u32
}
