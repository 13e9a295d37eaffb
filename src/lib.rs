//! A toon renderer on Vulkan.

mod color;
mod error;
mod export;
mod import;
mod memory;
mod names;
#[cfg(feature = "cli")]
mod profile;
mod raster;
mod scene;
mod text;
mod timings;

pub use color::Color;
pub use error::{Error, ErrorKind, Result};
pub use import::{Axis, LoadOptions};
pub use raster::Image;
pub use scene::Scene;
pub use timings::{PassTiming, Timings};
