//! The renderer's methods that hand strokes out, or take them in.

use super::job::Job;
use super::passes::ink::{FoundInk, StrokeMode};
use super::shot::Shot;
use crate::export::Ground;
use crate::lines::Strokes;
use crate::style::settings::InkMethod;
use crate::{Drawing, Error, Image, Renderer, Result, Scene, Style, View};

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
        self.drawing_of(&Job { scene: scene.clone(), style, shot })
    }

    pub(crate) fn drawing_of(&mut self, job: &Job) -> Result<Drawing> {
        let settings = &job.style.settings;
        let is_pixel_ink = settings.ink.method == InkMethod::Pixels;
        if is_pixel_ink && settings.ink.only {
            return Err(Error::usage(
                "`ink.method=pixels` draws no strokes for an SVG; set it to `strokes`, or use .png",
            ));
        }
        let (mut picture, found) = self.picture_and_strokes(job)?;

        let mut warnings = Vec::new();
        if is_pixel_ink {
            warnings.push("`ink.method=pixels` draws no strokes, so the SVG holds only a picture".to_owned());
        }
        if found.has_cut_outs {
            let fate = if settings.ink.only { "the SVG lacks them" } else { "they stay in the SVG's picture" };
            warnings.push(format!("the contours of alpha cut-outs are not strokes, so {fate}"));
        }

        if let Some(pixel_art) = settings.pixel_art_options() {
            pixel_art.apply_alone(&mut picture);
        }
        let ground = if settings.ink.only { Ground::Plain(settings.background) } else { Ground::Picture(picture) };
        let title = job.scene.instances.first().map(|instance| instance.name.clone()).unwrap_or_default();
        Ok(Drawing { title, size: job.shot.size, ground, strokes: found.strokes, warnings })
    }

    /// The picture lacks the strokes.
    pub(super) fn picture_and_strokes(&mut self, job: &Job) -> Result<(Image, FoundInk)> {
        let (picture, mode) = self.render_in_mode(job, StrokeMode::Find(FoundInk::default()))?;
        let StrokeMode::Find(found) = mode else { unreachable!("a frame keeps its mode") };
        Ok((picture, found))
    }

    /// Draws `strokes` in place of the job's own. With [`Strokes::in_window`], that gives tiles whose ink has no seam.
    pub(super) fn render_with_strokes(&mut self, job: &Job, strokes: Strokes) -> Result<Image> {
        Ok(self.render_in_mode(job, StrokeMode::Draw(strokes))?.0)
    }

    fn render_in_mode(&mut self, job: &Job, mode: StrokeMode) -> Result<(Image, StrokeMode)> {
        self.recorder.ink.mode = mode;
        let picture = self.render_job(job);
        let mode = std::mem::take(&mut self.recorder.ink.mode);
        Ok((picture?, mode))
    }
}
