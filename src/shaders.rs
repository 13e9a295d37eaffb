//! The compiled shaders, and the constants that they share with Rust.

use crate::gpu::Shader;

include!(concat!(env!("OUT_DIR"), "/shaders.rs"));

/// `feature` if the condition holds, else no feature.
pub(crate) fn when(condition: bool, feature: u32) -> u32 {
    if condition { feature } else { 0 }
}
