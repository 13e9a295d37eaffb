//! Meshes, and what is worked out from them on the CPU. Nothing here knows of materials or of the device.

mod adjacency;
mod bounds;
pub(crate) mod bvh;
pub(crate) mod clusters;
pub(crate) mod contact;
pub(crate) mod denoise;
pub(crate) mod edges;
pub(crate) mod extent;
mod grid;
pub(crate) mod intersections;
pub(crate) mod mesh;
pub(crate) mod normals;
mod ordering;
mod patches;
mod points;
pub(crate) mod prepared;
mod solids;
mod subdivide;
pub(crate) mod tangents;
pub(crate) mod union_find;
pub(crate) mod weld;

pub(crate) use bounds::Bounds;
