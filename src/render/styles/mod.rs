//! The ways to shade a surface: one file each, named like its shaders.

pub(super) mod cel;
mod context;
mod depth;
mod glow;
pub(super) mod mtoon;
mod normals;
mod program;
pub(super) mod self_shadow;
mod strip;
pub(super) mod toon;
mod unlit;

pub(super) use context::{StyleContext, UvTransform};
pub(super) use program::{LineColor, Program};

use crate::Result;
use crate::style::settings::Shading;

/// How the context's material is drawn, by its `shading` setting.
pub(super) fn program(context: &mut StyleContext) -> Result<Program> {
    match context.settings.shading {
        Shading::Toon => Ok(toon::program(context)?.in_queue_of(context.material)),
        Shading::Cel => Ok(cel::program(context)),
        Shading::Glow => Ok(glow::program()),
        Shading::SelfShadow => self_shadow::program(context),
        Shading::Strip => Ok(strip::program(context)),
        Shading::Unlit => Ok(unlit::program().in_queue_of(context.material)),
        Shading::MToon => Ok(mtoon::program(context)),
        Shading::Normals => Ok(normals::program()),
        Shading::Depth => Ok(depth::program()),
    }
}
