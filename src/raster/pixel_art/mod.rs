//! Turning a picture drawn without anti-aliasing into pixel art: few colours, clean lines and no noise.
//!
//! With the palette fixed, each step looks only at the pixels near the one that it changes. That keeps a still part
//! still while another moves, and lets any frame be finished without the others.

mod grid;
mod histogram;
mod noise;
mod oklab;
mod outline;
mod palette;
mod process;
#[cfg(test)]
mod tests;

pub(crate) use histogram::Histogram;
pub(crate) use process::{PixelArt, PixelArtOptions};
