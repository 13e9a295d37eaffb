//! Drawing the cells of a sprite sheet. `export::sheet` packs and writes them.

mod camera;
mod cell_fit;
mod clips;
mod maps;
mod options;
mod pivot;
mod plan;
mod view;

pub use options::SpriteOptions;
pub(crate) use plan::SpritePlan;
pub use view::SpriteView;
