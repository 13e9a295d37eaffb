//! What a user asked for, as plain values. Flags, Python and the window fill the same ones, and the window prints them.
//!
//! To add an option, add its line to one of the structs that [`RenderRequest`] and [`SheetRequest`] are made of, and use
//! it. Then `ACETATE_BLESS=1 cargo test --lib request` rewrites Python's declarations.

mod camera;
mod light;
mod mistakes;
mod model;
mod pose;
mod render;
#[cfg(feature = "viewer")]
pub(crate) mod scene_file;
mod sheet;
mod style;
#[cfg(all(test, feature = "viewer"))]
mod tests;

pub(crate) use camera::CameraRequest;
pub(crate) use light::LightRequest;
pub(crate) use mistakes::likely_mistakes;
pub(crate) use model::absolute_model_path;
pub(crate) use pose::PoseRequest;
pub(crate) use render::{OutputRequest, PartsRequest, RenderRequest};
pub(crate) use sheet::SheetRequest;
pub(crate) use style::{Assignment, StyleChanges, StyleRequest, is_style_file};

pub(crate) use crate::scene::model_request::ModelRequest;
