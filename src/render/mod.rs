//! Draws a scene. `recorder` turns a job into commands, with one file for each pass; `frame_queue` has them executed;
//! and `picture` makes finished images of the frames.

mod batches;
mod culling;
mod detail;
mod draw_list;
mod drawing;
mod frame_queue;
mod globals;
mod images;
mod job;
mod last_passes;
mod materials;
mod mesh_draws;
mod object_matrices;
mod passes;
mod picture;
mod posed_list;
mod recorder;
mod renderer;
mod resident;
mod sample_grid;
mod sequence;
mod shadow_fit;
mod shot;
mod styles;
#[cfg(test)]
mod tests;
mod texture_levels;
mod tiled;
mod tiles;
mod unit_space;
mod workers;

pub(crate) use images::{ImageName, NamedImages};
pub(crate) use job::Job;
pub use renderer::{Renderer, RendererOptions};
pub(crate) use shot::{Shot, ground_shadow_of};
