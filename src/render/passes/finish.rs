//! The last pass: resolves the samples, lays the ink over them, applies the palette and leaves straight alpha.

use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::inputs::PassInputs;
use crate::Result;
use crate::gpu::{
    Attachment, Binding, Count, Draw, Filter, Frame, Load, Pipeline, PushConstants, Texture, shader_bindings,
    shader_constants, shader_struct,
};
use crate::raster::mips::Encoding;
use crate::render::culling::CulledList;
use crate::render::mesh_draws::visible_primitives;
use crate::render::resident::textures::Textures;
use crate::shaders::{FINISH_FRAG, SCREEN_VERT};
use crate::style::Settings;
use crate::style::settings::PatternKind;

shader_struct! {
    pub(in crate::render) struct LightInk {
        color: Vec4,
        padding: Vec3,
        reach: f32,
    }
}

shader_bindings! {
    struct FinishBindings { globals, surfaces, ink, palette, }
}

shader_constants! {
    struct FinishConstants {
        samples: u32,
        has_ink: bool,
        has_palette: bool,
        has_light_ink: bool,
    }
}

/// Whether a picture without ink needs this pass. If not, it is finished as it is drawn.
pub(in crate::render) fn is_needed(settings: &Settings, visible: &CulledList) -> bool {
    if settings.samples > 1 || !settings.palette.texels.is_empty() {
        return true;
    }
    // Premultiplied and straight alpha are the same where each pixel is either opaque or clear.
    match settings.background.alpha() {
        1.0 => false,
        0.0 => settings.shadow.ground || visible_primitives(visible).iter().any(|each| each.opacity().is_blended()),
        _ => true,
    }
}

pub(in crate::render) fn record(
    frame: &mut Frame,
    textures: &mut Textures,
    inputs: &PassInputs,
    surfaces: Arc<Texture>,
    ink: Option<Arc<Texture>>,
    output: &Arc<Texture>,
) -> Result<()> {
    let settings = &inputs.job.style.settings;
    let constants = FinishConstants {
        samples: settings.samples,
        has_ink: ink.is_some(),
        has_palette: !settings.palette.texels.is_empty(),
        has_light_ink: settings.ink.over_black.alpha() > 0.0,
    };
    let pipeline = Pipeline {
        features: inputs.target_features(),
        constants: constants.into(),
        ..Pipeline::new(SCREEN_VERT, inputs.reading_targets(FINISH_FRAG))
    };
    let bindings = FinishBindings {
        globals: inputs.globals.clone(),
        surfaces: Binding::texels(&surfaces),
        ink: ink.as_ref().map_or(inputs.blank.clone(), Binding::texels),
        palette: textures.ramp(frame, &settings.palette, Encoding::Data, Filter::NEAREST)?,
    };
    let draw = Draw {
        push: PushConstants::of(&light_ink(settings, inputs.job.shot.size)),
        ..Draw::new(pipeline, vec![frame.bind(bindings)?], Count::Vertices(3))
    };
    frame.draw(Some(Attachment { texture: output, load: Load::Overwrite, keep: true }), None, &[draw])
}

fn light_ink(settings: &Settings, size: [u32; 2]) -> LightInk {
    let color = settings.ink.over_black;
    LightInk { color: color.display().extend(color.alpha()), padding: Vec3::ZERO, reach: reach(settings, size) }
}

/// How far from each pixel the pass reads the surfaces.
pub(in crate::render) fn reach(settings: &Settings, size: [u32; 2]) -> f32 {
    /// A line's own fringe.
    const FRINGE_PIXELS: f32 = 1.5;
    /// It must fit in a tile's margin.
    const FURTHEST: f32 = 500.0;
    if settings.ink.over_black.alpha() == 0.0 {
        return 0.0;
    }
    let pattern = &settings.pattern;
    let spacing = if pattern.kind == PatternKind::None { 0.0 } else { pattern.spacing.pixels(size) };
    (spacing.max(2.0 * settings.ink.reach(size)) + FRINGE_PIXELS).min(FURTHEST)
}
