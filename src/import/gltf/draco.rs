//! `KHR_draco_mesh_compression`.

use draco_core::{DecodeLimits, DecoderBuffer, Mesh, MeshDecoder};
use serde_json::Value;

use super::buffers::File;
use super::json::Json;
use crate::import::errors::broken;
use crate::{Error, Result};

/// The decoder takes about this many bytes for each point or face.
const DECODER_BYTES_AN_ELEMENT: u64 = 32;

pub(super) struct Draco<'a> {
    mesh: Mesh,
    /// Draco's attribute ids, by glTF's attribute names.
    ids: &'a Value,
}

impl<'a> Draco<'a> {
    pub fn decode(extension: &'a Value, file: &File) -> Result<Self> {
        let view = extension["bufferView"].as_index().ok_or_else(|| damaged("it names no buffer view"))?;
        let budget = &file.context.budget;
        let room = budget.remaining();
        let limits = DecodeLimits::default()
            .with_max_points(room / DECODER_BYTES_AN_ELEMENT)
            .with_max_faces(room / DECODER_BYTES_AN_ELEMENT)
            .with_max_decoded_bytes(room);

        let mut mesh = Mesh::new();
        let mut packed = DecoderBuffer::new(file.view(view)?).with_limits(limits);
        MeshDecoder::new().decode(&mut packed, &mut mesh).map_err(damaged)?;
        budget.claim(mesh.num_faces(), size_of::<[u32; 3]>())?;
        Ok(Self { mesh, ids: &extension["attributes"] })
    }

    pub fn vertex_count(&self) -> usize {
        self.mesh.num_points()
    }

    /// `None` for a point cloud.
    pub fn triangles(&self) -> Option<Vec<u32>> {
        if self.mesh.num_faces() == 0 {
            return None;
        }
        Some(self.mesh.faces().iter().flatten().map(|point| point.0).collect())
    }

    /// An attribute's numbers as stored, or `None` if it is not among the compressed ones.
    pub fn attribute<const N: usize>(&self, name: &str) -> Option<Vec<[f32; N]>> {
        let id = self.ids[name].as_index()?.try_into().ok()?;
        let attribute = self.mesh.attribute_by_unique_id(id)?;
        Some(attribute.read_f32s(self.vertex_count(), N).as_chunks().0.to_vec())
    }
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    broken(format!("its Draco data is damaged ({cause})"))
}
