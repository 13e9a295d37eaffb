//! The flags that commands share, one file for each heading of `--help`.

mod camera;
mod device;
mod light;
mod model;
pub(super) mod parse;
mod pose;
mod style;

pub(super) use camera::CameraFlags;
pub(super) use device::DeviceFlags;
pub(super) use light::LightFlags;
pub(super) use model::ModelFlags;
pub(super) use pose::PoseFlags;
pub(super) use style::{SettingFlags, StyleFlags};
