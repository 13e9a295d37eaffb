//! Sprite sheets: pages of cells, and the files that tell an engine what is where.

mod aseprite;
mod bleed;
mod cells;
mod contents;
mod file_names;
mod godot;
mod on_disk;
mod packing;
mod pages;
mod save;

pub(crate) use cells::{Cell, Layer, Map, Plane, Tag};
pub use contents::SpriteSheet;
pub(crate) use file_names::{FileNames, check_layer_names, format_of};
pub(crate) use on_disk::page_count_on_disk;
pub(crate) use packing::Packing;
pub use pages::{SpriteLayerPage, SpritePage};
