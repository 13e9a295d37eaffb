//! The last pass: resolves the samples, lays the ink over them, applies the palette and leaves straight alpha.

use std::sync::Arc;

use crate::Result;
use crate::gpu::{Attachment, Binding, Count, Draw, Frame, Load, Pipeline, Texture};
use crate::shaders::*;

pub(super) struct Inputs<'a> {
    pub globals: Binding,
    pub scene: &'a Arc<Texture>,
    pub ink: Option<&'a Arc<Texture>>,
    pub palette: Option<Binding>,
    /// Stands in for whichever of those two is absent.
    pub blank: Binding,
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
