//! A picture as the layers that an artist would have painted it in.

mod cast_shadow;
mod fit;
mod plan;

pub(super) use plan::LayerPlan;
