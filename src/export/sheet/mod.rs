//! Sprite sheets: pages of cells, and the files that tell an engine what is where.

mod aseprite;
mod cells;
mod contents;
mod file_names;
mod godot;
mod packing;
mod pages;
mod save;

pub(crate) use cells::{Cell, Layer, Map, Plane, Tag};
pub use contents::SpriteSheet;
pub(crate) use file_names::{check_layer_names, format_of};
pub(crate) use packing::Packing;
pub use pages::{SpriteLayerPage, SpritePage};
