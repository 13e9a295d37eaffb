//! Files of layers for paint programs: PSD and OpenRaster.

mod file;
mod layer;
mod ora;
mod packbits;
mod psd;

pub(crate) use file::LayeredFile;
pub(crate) use layer::{Blending, LayerInfo};
