//! Work of many pictures: turntables, clips, batches and sprite sheets. It joins `render` to `export`.

mod animation;
mod batch;
mod batch_run;
mod compositing;
mod frame_rate;
mod frames;
mod layers;
mod loader;
mod model_output;
mod models;
mod motion;
mod node_layers;
mod pass;
mod passes;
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
pub use node_layers::SpriteLayer;
pub use pass::Pass;
pub use passes::Passes;
pub use progress::{BatchReport, Progress};
pub use shard::Shard;
pub use sprites::{SpriteBatch, SpriteOptions, SpriteView};
pub(crate) use template::Template;
