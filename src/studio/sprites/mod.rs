//! Drawing the cells of a sprite sheet. `export::sheet` packs and writes them.

mod batch;
mod camera;
mod cell;
mod cell_fit;
mod clips;
mod maps;
mod options;
mod owners;
mod pivot;
mod plan;
mod subset;
mod view;

pub use batch::SpriteBatch;
pub use options::SpriteOptions;
pub use view::SpriteView;
