//! Work of many pictures: turntables, clips, batches and sprite sheets. It joins `render` to `export`.

mod animation;
mod batch;
mod batch_run;
mod frame_rate;
mod frames;
mod loader;
mod models;
mod motion;
mod progress;
mod queue;
mod shard;
mod sprites;
mod template;
mod timeline;
mod writer;

pub use batch::Batch;
pub(crate) use loader::ModelLoader;
pub use motion::Motion;
pub use progress::{BatchReport, Progress};
pub use shard::Shard;
pub use sprites::{SpriteBatch, SpriteLayer, SpriteOptions, SpriteView};
pub(crate) use template::Template;
