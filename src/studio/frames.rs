//! The renderer's methods for one scene in motion.

use std::path::Path;

use super::animation::Animation;
use super::batch::Batch;
use super::motion::Motion;
use super::progress::Progress;
use crate::render::ImageName;
use crate::{Image, Renderer, Result, Scene, Style, View};

impl Renderer {
    /// Draws every frame of a motion under one framing, and hands them to `receive` in order.
    ///
    /// The device draws the next frame while `receive` runs. An error from `receive` stops the work.
    pub fn render_frames(
        &mut self,
        scene: &Scene,
        style: &Style,
        view: &View,
        motion: &Motion,
        mut receive: impl FnMut(Image, Progress) -> Result<()>,
    ) -> Result<()> {
        let animation = Animation::new(scene.clone(), style, view, motion)?;
        let pixel_art = animation.pixel_art(self)?;
        let sources = style.sources_with(scene);
        animation.render(
            self,
            &animation.all_frames(),
            &[ImageName::Color],
            pixel_art.as_ref(),
            |_, mut images, progress| {
                let mut image = images.take(ImageName::Color);
                image.sources = sources.clone();
                receive(image, progress)
            },
        )
    }

    /// Hands `receive` the first frame of a motion, with the palette that a file of it is indexed by.
    #[cfg(feature = "cli")]
    pub(crate) fn render_still(
        &mut self,
        scene: &Scene,
        style: &Style,
        view: &View,
        motion: &Motion,
        mut receive: impl FnMut(Image, Option<std::sync::Arc<[[u8; 4]]>>) -> Result<()>,
    ) -> Result<()> {
        let animation = Animation::new(scene.clone(), style, view, motion)?;
        let pixel_art = animation.pixel_art(self)?;
        let palette = pixel_art.as_ref().and_then(|pixel_art| pixel_art.palette());
        animation.render(self, &[0], &[ImageName::Color], pixel_art.as_ref(), |_, mut images, _| {
            receive(images.take(ImageName::Color), palette.clone())
        })
    }

    /// Draws a motion into a GIF, APNG, MP4 or WebM, or into numbered pictures, as [`Batch::output`] describes.
    ///
    /// ```
    /// use acetate::{Motion, Renderer, Scene, Style, View};
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// # std::env::set_current_dir(&folder).unwrap();
    /// let (scene, style, view) = (Scene::load("builtin:teapot")?, Style::default(), View::new(96, 96));
    /// let mut motion = Motion::default();
    /// motion.turntable = true;
    /// motion.frames = Some(12);
    /// Renderer::new()?.save_frames(&scene, &style, &view, &motion, "teapot.gif", |_progress| {})?;
    /// # acetate::Result::Ok(())
    /// ```
    pub fn save_frames(
        &mut self,
        scene: &Scene,
        style: &Style,
        view: &View,
        motion: &Motion,
        output: impl AsRef<Path>,
        progress: impl FnMut(Progress),
    ) -> Result<()> {
        let mut batch = Batch::new([scene.name()], output.as_ref());
        batch.style = style.clone();
        batch.view = view.clone();
        batch.motion = motion.clone();
        batch.run_on_scene(self, scene, progress)
    }
}
