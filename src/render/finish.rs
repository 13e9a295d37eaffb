//! The last pass: resolves the samples, lays the ink over them, applies the palette and leaves straight alpha.

use std::sync::Arc;

use super::textures::StyleTextures;
use crate::Result;
use crate::gpu::{Attachment, Binding, Blend, Count, Draw, Filter, Frame, Load, Pipeline, Texture};
use crate::raster::mips::Encoding;
use crate::shaders::*;
use crate::style::Settings;

pub(super) struct Inputs<'a> {
    pub globals: Binding,
    pub scene: &'a Arc<Texture>,
    pub ink: Option<&'a Arc<Texture>>,
    pub palette: Option<Binding>,
    /// Stands in for whichever of those two is absent.
    pub blank: Binding,
}

/// Without ink, a picture may be finished as it is drawn.
pub(super) fn is_needed(settings: &Settings, draws: &[Draw]) -> bool {
    let background = settings.background.alpha();
    let blends = || draws.iter().any(|draw| draw.pipeline.blend == Blend::Over);
    settings.samples > 1 || !settings.palette.texels.is_empty() || (background < 1.0 && (background > 0.0 || blends()))
}

pub(super) fn palette(frame: &mut Frame, textures: &mut StyleTextures, settings: &Settings) -> Result<Option<Binding>> {
    let upload = || textures.ramp(frame, &settings.palette, Encoding::Data, Filter::NEAREST);
    (!settings.palette.texels.is_empty()).then(upload).transpose()
}

pub(super) fn record(frame: &mut Frame, inputs: Inputs, output: &Arc<Texture>) -> Result<()> {
    let Inputs { globals, scene, ink, palette, blank } = inputs;
    let samples = scene.desc.samples;
    let pipeline = Pipeline {
        features: when(ink.is_some(), FINISH_INK)
            | when(palette.is_some(), FINISH_PALETTE)
            | samples << FINISH_SAMPLES_SHIFT,
        ..Pipeline::new(SCREEN_VERT, if samples > 1 { multisampled(FINISH_FRAG) } else { FINISH_FRAG })
    };
    let set = frame.bind(vec![
        globals,
        Binding::texels(scene),
        ink.map_or(blank.clone(), Binding::texels),
        palette.unwrap_or(blank),
    ])?;
    let target = Attachment { texture: output, load: Load::Overwrite, keep: true };
    frame.draw(Some(target), None, &[Draw::new(pipeline, vec![set], Count::Vertices(3))])
}
