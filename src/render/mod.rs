//! Draws a scene: what is resident on the device, then a draw list, then one file for each pass.

mod batches;
mod culling;
mod detail;
mod draw_list;
mod drawing;
mod frame_queue;
mod globals;
mod job;
mod lanes;
mod materials;
mod mesh_draws;
mod passes;
mod placement;
mod recorder;
mod renderer;
mod resident;
mod sample_grid;
mod shot;
mod styles;
mod targets;
#[cfg(test)]
mod tests;
mod texture_levels;
mod tiled;
mod tiles;
mod unit_space;

pub(crate) use job::Job;
pub use renderer::{Renderer, RendererOptions};
pub(crate) use shot::{Shot, ground_shadow_of};
