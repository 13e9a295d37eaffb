//! The last pass: resolves the samples, lays the ink over them, applies the palette and leaves straight alpha.

use std::sync::Arc;

use glam::{Vec2, Vec4};

use super::inputs::{COLOR_FORMAT, PassInputs, SampleLayout};
use crate::gpu::{
    Attachment, Attachments, Binding, BindingSet, Count, Draw, Load, Pipeline, PushConstants, Recording, Texture,
    shader_bindings, shader_constants, shader_struct,
};
use crate::render::images::ImageName;
use crate::render::mesh_draws::visible_primitives;
use crate::shaders::{FINISH_FRAG, SCREEN_VERT};
use crate::style::Settings;
use crate::style::settings::PatternKind;

shader_struct! {
    pub(in crate::render) struct FinishParameters {
        light_ink: Vec4,
        padding: Vec2,
        black_reach: f32,
        ink_reach: f32,
    }
}

shader_bindings! {
    struct FinishBindings { globals, source, surfaces, ink, palette, }
}

shader_constants! {
    struct FinishConstants {
        samples: u32,
        has_source: bool,
        has_ink: bool,
        has_palette: bool,
        has_light_ink: bool,
        spreads_under_ink: bool,
    }
}

/// What finishing any of a frame's images needs.
pub(in crate::render) struct Finish {
    layout: SampleLayout,
    globals: Binding,
    blank: Binding,
    /// The colour target, by which light ink tells where the picture is black.
    surfaces: Arc<Texture>,
    palette: Option<Binding>,
    parameters: FinishParameters,
    /// Without ink, the colour target is the finished picture as it stands.
    is_color_finished: bool,
}

impl Finish {
    pub fn new(inputs: &PassInputs, surfaces: &Arc<Texture>, palette: Option<Binding>) -> Self {
        let settings = &inputs.job.style.settings;
        let size = inputs.job.shot.size;
        let light_ink = settings.ink.over_black;
        Self {
            layout: inputs.layout,
            globals: inputs.globals.clone(),
            blank: inputs.blank.clone(),
            surfaces: surfaces.clone(),
            is_color_finished: settings.samples == 1 && palette.is_none() && has_straight_alpha(inputs),
            palette,
            parameters: FinishParameters {
                light_ink: light_ink.display().extend(light_ink.alpha()),
                padding: Vec2::ZERO,
                black_reach: reach(settings, size),
                ink_reach: settings.ink.reach(size),
            },
        }
    }

    /// Returns the image `name`, made of one of the surfaces' targets and a layer of ink. With neither, it is clear.
    pub fn record(
        &self,
        recording: &mut Recording,
        name: ImageName,
        source: Option<&Arc<Texture>>,
        ink: Option<&Arc<Texture>>,
    ) -> Arc<Texture> {
        if name == ImageName::Color && ink.is_none() && self.is_color_finished {
            return self.surfaces.clone();
        }
        let palette = self.palette.as_ref().filter(|_| name == ImageName::Color);
        let constants = FinishConstants {
            samples: self.layout.samples,
            has_source: source.is_some(),
            has_ink: ink.is_some() && name != ImageName::Flats,
            has_palette: palette.is_some(),
            has_light_ink: ink.is_some() && self.parameters.light_ink.w > 0.0,
            spreads_under_ink: ink.is_some() && source.is_some() && name == ImageName::Flats,
        };
        let pipeline = Pipeline {
            features: self.layout.features(),
            constants: constants.into(),
            ..Pipeline::new(SCREEN_VERT, self.layout.reader(FINISH_FRAG))
        };
        let set = BindingSet::new(FinishBindings {
            globals: self.globals.clone(),
            source: Binding::texels(source.unwrap_or(&self.surfaces)),
            surfaces: Binding::texels(&self.surfaces),
            ink: ink.map_or(self.blank.clone(), Binding::texels),
            palette: palette.unwrap_or(&self.blank).clone(),
        });
        let draw =
            Draw { push: PushConstants::of(&self.parameters), ..Draw::new(pipeline, vec![set], Count::Vertices(3)) };

        let image = Texture::target("picture", self.layout.size, COLOR_FORMAT, 1);
        recording.draw(
            Attachments::color(Attachment { texture: image.clone(), load: Load::Overwrite, keep: true }),
            vec![draw],
        );
        image
    }
}

/// Premultiplied and straight alpha are the same where each pixel is either opaque or clear.
fn has_straight_alpha(inputs: &PassInputs) -> bool {
    let settings = &inputs.job.style.settings;
    let has_blending = || visible_primitives(inputs.visible).iter().any(|each| each.opacity().is_blended());
    match settings.background.alpha() {
        1.0 => true,
        0.0 => !settings.shadow.ground && !has_blending(),
        _ => false,
    }
}

/// How far from each pixel the pass reads the surfaces.
pub(in crate::render) fn reach(settings: &Settings, size: [u32; 2]) -> f32 {
    /// A line's own fringe.
    const FRINGE_PIXELS: f32 = 1.5;
    /// The reach must fit in a tile's margin.
    const FURTHEST: f32 = 500.0;
    if settings.ink.over_black.alpha() == 0.0 {
        return 0.0;
    }
    let pattern = &settings.pattern;
    let spacing = if pattern.kind == PatternKind::None { 0.0 } else { pattern.spacing.pixels(size) };
    (spacing.max(2.0 * settings.ink.reach(size)) + FRINGE_PIXELS).min(FURTHEST)
}
