//! Dot3 cel shading.

use glam::{Vec2, Vec3};

use super::context::StyleContext;
use super::program::Program;
use crate::gpu::{BindingSet, shader_bindings, shader_constants, shader_struct};
use crate::shaders::{CEL_FRAG, CEL_VERT};

/// Each number of shades up to this has a pipeline of its own.
const MOST_COMPILED_SHADES: u32 = 7;

shader_struct! {
    pub(in crate::render) struct CelParameters {
        edge_color: Vec3,
        edge_width: f32,
        ambient: Vec3,
        shades: f32,
        shininess: f32,
        specular: f32,
        padding: Vec2,
    }
}

shader_bindings! {
    struct CelBindings { cel, }
}

shader_constants! {
    /// Compiling in the usual values saves a fifth of the shader on a software driver.
    struct CelConstants {
        has_specular: bool,
        has_edge_color: bool,
        has_colored_ambient: bool,
        shades: u32,
        half_shininess: u32,
    }
}

pub(super) fn program(context: &mut StyleContext) -> Program {
    let cel = &context.settings.cel;
    let parameters = CelParameters {
        edge_color: cel.edge_color.display(),
        edge_width: cel.edge_width,
        ambient: cel.ambient.display(),
        shades: cel.shades as f32,
        shininess: cel.shininess,
        specular: cel.specular,
        padding: Vec2::ZERO,
    };
    let constants = CelConstants {
        has_specular: cel.specular > 0.0,
        has_edge_color: parameters.edge_color != Vec3::ZERO,
        has_colored_ambient: parameters.ambient != Vec3::splat(parameters.ambient.x),
        shades: if cel.shades <= MOST_COMPILED_SHADES { cel.shades } else { 0 },
        half_shininess: if cel.shininess % 2.0 == 0.0 { cel.shininess as u32 / 2 } else { 0 },
    };
    let bindings = CelBindings { cel: context.recording.uniform(&parameters) };
    Program {
        features: context.light_features(),
        constants: constants.into(),
        set: Some(BindingSet::new(bindings)),
        ..Program::new(CEL_VERT, CEL_FRAG)
    }
}
