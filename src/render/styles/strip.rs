//! Per-vertex strip shading. Its coordinates come from a pass of their own.

use super::context::StyleContext;
use super::program::Program;
use crate::gpu::{BindingSet, Filter, shader_bindings};
use crate::raster::mips::Encoding;
use crate::shaders::{STRIP_FRAG, STRIP_VERT};
use crate::style::settings::RampFilter;

shader_bindings! {
    struct StripBindings { ramp, }
}

pub(super) fn program(context: &mut StyleContext) -> Program {
    let strip = &context.settings.strip;
    let filter = if strip.filter == RampFilter::Linear { Filter::LINEAR } else { Filter::NEAREST };
    let ramp = context.ramp(&strip.ramp, Encoding::Data, filter);
    Program {
        set: Some(BindingSet::new(StripBindings { ramp })),
        reads_strip_coordinates: true,
        ..Program::new(STRIP_VERT, STRIP_FRAG)
    }
}
