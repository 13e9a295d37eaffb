//! Images, animations and sprite sheets as files.

mod apng;
mod draft;
mod format;
mod gif;
mod movie;
mod palette;
mod region;
pub(crate) mod sheet;
mod still;
mod video;

pub(crate) use draft::{Draft, discard_drafts, write_file};
pub(crate) use format::Format;
pub(crate) use movie::{Movie, Playback};
pub(crate) use region::Region;
pub use sheet::SpriteSheet;
