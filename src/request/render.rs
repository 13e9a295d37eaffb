//! All that `acetate render` is asked for, apart from its models and the name of its output.

use std::path::{Path, PathBuf};

use super::camera::CameraRequest;
use super::light::LightRequest;
use super::pose::PoseRequest;
use super::style::StyleRequest;
use crate::options::options;
use crate::scene::model_request::ModelRequest;
use crate::studio::Template;
use crate::{Batch, Motion, Pass, Result, SpriteLayer, Style, View};

options! {
    #[derive(Clone, Debug)]
    pub(crate) struct RenderRequest {
        pub output: OutputRequest => group;
        pub parts: PartsRequest => group;
        pub style: StyleRequest => group;
        pub camera: CameraRequest => group;
        pub light: LightRequest => group;
        pub pose: PoseRequest => group;
        pub motion: Motion => group;
        pub model: ModelRequest => group;
    }
}

options! {
    /// What the output's files hold.
    #[derive(Clone, Debug)]
    pub(crate) struct OutputRequest {
        /// The picture's size in pixels; 1024x1024 by default.
        pub size: [u32; 2] = [1024; 2] => option;
        /// Pixels an inch, for print. It is written into a PNG, JPEG, WebP, SVG, PSD or ORA.
        pub dpi: Option<u32> => option;
    }
}

options! {
    /// How a picture is taken apart, for finishing in another program.
    #[derive(Clone, Debug)]
    pub(crate) struct PartsRequest {
        /// Write this pass: color, flats, shade, shadow, light, tone, lines, normal, depth, object or material. Several
        /// need {pass} in the output's name, which alone asks for all.
        pub passes: Vec<Pass> => option.flag("pass");
        /// In a .psd or .ora, put the nodes that match in a group of their own, with the set whole behind it.
        pub layers: Vec<SpriteLayer> => option.flag("layer");
    }
}

impl RenderRequest {
    pub fn view(&self) -> View {
        let [width, height] = self.output.size;
        View { width, height, camera: self.camera.camera(), light: self.light.light() }
    }

    /// The work that writes `models` to `output`. `style` is the one that the request gives, once it has been read.
    pub fn batch(&self, models: &[PathBuf], output: &Path, style: Style) -> Result<Batch> {
        let template = Template::with_passes(output, &self.parts.passes)?;
        let output_moves = template.numbers_frames() || template.format.is_animation();

        let mut batch = Batch::new(models, output);
        batch.style = style;
        batch.view = self.view();
        batch.dpi = self.output.dpi;
        batch.passes = self.parts.passes.clone();
        batch.layers = self.parts.layers.clone();
        batch.motion = self.motion(self.pose.animation.is_some(), output_moves);
        batch.motion_of_animated = Some(self.motion(true, output_moves));
        Ok(batch)
    }

    /// The motion, with whether the clip plays. `has_clip` says whether one was chosen, here or by a scene file.
    pub fn motion(&self, has_clip: bool, output_moves: bool) -> Motion {
        let motion = &self.motion;
        let play = if self.pose.time.is_some() {
            false
        } else if has_clip {
            output_moves || motion.turns() || motion.is_timed()
        } else {
            // There is nothing else to time, so the first clip is meant.
            motion.is_timed() && !motion.turns()
        };
        Motion { play, ..motion.clone() }
    }
}
