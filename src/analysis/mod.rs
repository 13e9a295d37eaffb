//! What shading needs to know of a whole model: its size, its face and how dark it is.
//!
//! All of it comes from the rest pose, so it is the same in every frame and in every part of a picture.

mod exposure;
mod face;
mod head;
mod model;
mod rest_pose;
pub(crate) mod surface_colors;

pub(crate) use face::Proxy;
pub(crate) use model::{Analyses, Analysis, Model};
