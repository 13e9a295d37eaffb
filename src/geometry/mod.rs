//! Meshes, and what is worked out from them on the CPU. Nothing here knows of materials or of the device.

mod adjacency;
mod bounds;
pub(crate) mod clusters;
pub(crate) mod edges;
pub(crate) mod extent;
pub(crate) mod mesh;
pub(crate) mod normals;
mod ordering;
mod points;
pub(crate) mod prepared;
mod solids;
pub(crate) mod tangents;
mod union_find;
pub(crate) mod weld;

pub(crate) use bounds::Bounds;
