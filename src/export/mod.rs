//! Images, layered pictures, animations and sprite sheets as files.

mod alpha;
mod apng;
mod banded_png;
mod dpi;
mod draft;
mod exr;
mod format;
mod gif;
mod layered;
pub(crate) mod markup;
mod meaning;
mod median_cut;
mod playback;
mod png_color;
mod region;
pub(crate) mod sheet;
mod sink;
mod still;
mod streamed;
mod svg;
#[cfg(test)]
mod tests;
mod unfinished;
mod video;
mod video_encoder;
mod webp;

pub(crate) use dpi::Dpi;
pub(crate) use draft::{Draft, write_file};
pub(crate) use format::Format;
pub(crate) use gif::FASTEST_GIF_FPS;
pub(crate) use layered::{Blending, LayerInfo, LayeredFile};
pub(crate) use meaning::Meaning;
pub(crate) use playback::Playback;
pub(crate) use png_color::PngColor;
pub(crate) use region::Region;
pub use sheet::{SpriteLayerPage, SpritePage, SpriteSheet};
pub use still::ImageFormat;
pub(crate) use still::StillOptions;
pub(crate) use streamed::{Header, StreamedFile};
pub(crate) use svg::Backdrop;
pub use svg::Drawing;
pub(crate) use unfinished::discard_drafts;
