//! Meshes, and what is worked out from them on the CPU. Nothing here knows of materials or of the device.

mod adjacency;
mod bounds;
pub(crate) mod bvh;
pub(crate) mod clusters;
pub(crate) mod contact;
mod decimate;
pub(crate) mod denoise;
pub(crate) mod edges;
pub(crate) mod extent;
mod grid;
pub(crate) mod intersections;
pub(crate) mod mesh;
mod morton;
pub(crate) mod normals;
mod ordering;
mod patches;
mod points;
pub(crate) mod prepared;
pub(crate) mod simplify;
mod smoothstep;
mod solids;
mod subdivide;
pub(crate) mod tangents;
mod trial_bend;
pub(crate) mod union_find;
mod uv_rate;
pub(crate) mod weld;

pub(crate) use bounds::Bounds;
pub(crate) use smoothstep::smoothstep;
