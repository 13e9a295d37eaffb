//! What a user asked for, as plain values. The command line fills them from its flags, and the window holds them.

mod camera;
mod mistakes;
mod model;
mod pose;
#[cfg(feature = "viewer")]
pub(crate) mod scene_file;
mod style;
mod words;

pub(crate) use camera::CameraRequest;
pub(crate) use mistakes::likely_mistakes;
pub(crate) use model::ModelRequest;
pub(crate) use pose::PoseRequest;
pub(crate) use style::{StyleRequest, is_style_file};
pub(crate) use words::Words;
