//! Work of many pictures: turntables, clips, batches and sprite sheets. It joins `render` to `export`.

mod batch;
mod models;
mod motion;
mod shard;
mod sprites;
mod take;
mod template;
mod writer;

pub use batch::{Batch, BatchReport};
pub use motion::Motion;
pub use shard::Shard;
pub(crate) use sprites::SpritePlan;
pub use sprites::{SpriteOptions, SpriteView};
use take::Take;
pub(crate) use template::Template;

use crate::Error;

/// How far a long piece of work has come. Callbacks get one after each picture, and after each model that fails.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The share of the work that is done, from 0 to 1.
    pub fraction: f64,
    /// How many pictures have been drawn.
    pub frames: u64,
    /// Why a batch has just given up on a model. The text names the model.
    pub failure: Option<&'a Error>,
}

impl Progress<'_> {
    fn after(frames: usize, of: usize) -> Self {
        Self { fraction: frames as f64 / of as f64, frames: frames as u64, failure: None }
    }
}
