//! Pictures whose ink is kept as strokes.

use super::images::ImageName;
use super::job::Job;
use super::shot::Shot;
use crate::export::Backdrop;
use crate::style::settings::InkMethod;
use crate::{Drawing, Error, Renderer, Result, Scene, Style, View};

impl Renderer {
    /// Draws one picture, but keeps its ink as strokes, to be written as SVG.
    ///
    /// With the setting `ink.only` it has no colour, only the style's background.
    ///
    /// ```
    /// use acetate::{Renderer, Scene, Style, View};
    ///
    /// let scene = Scene::load("builtin:teapot")?;
    /// let mut style = Style::named("comic")?;
    /// style.set("ink.only", "true")?;
    /// style.set("background", "transparent")?;
    /// let drawing = Renderer::new()?.render_drawing(&scene, &style, &View::new(256, 256))?;
    /// assert!(drawing.to_svg()?.contains("<path"));
    /// # acetate::Result::Ok(())
    /// ```
    pub fn render_drawing(&mut self, scene: &Scene, style: &Style, view: &View) -> Result<Drawing> {
        let shot = Shot::of([scene.clone()].into_iter(), style, view)?;
        self.drawing_of(Job::new(scene.clone(), style, shot))
    }

    pub(crate) fn drawing_of(&mut self, job: Job) -> Result<Drawing> {
        let settings = &job.style.settings;
        let is_pixel_ink = settings.ink.method == InkMethod::Pixels;
        if is_pixel_ink && settings.ink.only {
            return Err(Error::usage(
                "`ink.method=pixels` draws no strokes for an SVG; set it to `strokes`, or use .png",
            ));
        }
        let title = job.scene.instances.first().map(|instance| instance.name.clone()).unwrap_or_default();
        let size = job.shot.size;
        let sources = job.style.sources_with(&job.scene);
        let mut picture = self.plan(job).start(&mut self.queue, false)?;
        let color = picture.whole(&mut self.queue)?.take(ImageName::Color);
        let found = picture.found;

        let mut warnings = Vec::new();
        if is_pixel_ink {
            warnings.push("`ink.method=pixels` draws no strokes, so the SVG holds only a picture".to_owned());
        }
        if found.has_cut_outs {
            let fate = if settings.ink.only { "the SVG lacks them" } else { "they stay in the SVG's picture" };
            warnings.push(format!("the contours of alpha cut-outs are not strokes, so {fate}"));
        }

        let backdrop = if settings.ink.only { Backdrop::Plain(settings.background) } else { Backdrop::Picture(color) };
        Ok(Drawing { title, size, dpi: None, backdrop, strokes: found.strokes, warnings, sources })
    }
}
