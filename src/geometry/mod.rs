//! Meshes, and what is worked out from them on the CPU. Nothing here knows of materials or of the device.

pub(crate) mod adjacency;
mod bounds;
pub(crate) mod clusters;
pub(crate) mod extent;
pub(crate) mod mesh;
pub(crate) mod normals;
pub(crate) mod tangents;
pub(crate) mod weld;

pub(crate) use bounds::Bounds;
