//! A picture's passes, in memory.

use super::pass::Pass;
use crate::raster::depth::{DepthRange, distance_of};
use crate::render::{Job, Shot};
use crate::{Image, Renderer, Result, Scene, Style, View};

/// What [`Renderer::render_passes`] drew.
#[derive(Clone, Debug)]
pub struct Passes {
    images: Vec<(Pass, Image)>,
    distances: Option<Vec<f32>>,
}

impl Passes {
    /// `None` for a pass that was not asked for.
    pub fn image(&self, pass: Pass) -> Option<&Image> {
        self.images.iter().find(|(drawn, _)| *drawn == pass).map(|(_, image)| image)
    }

    /// With [`Pass::Depth`], each pixel's distance along the view in world units, row after row from the top.
    /// It is infinite where there is no surface.
    pub fn distances(&self) -> Option<&[f32]> {
        self.distances.as_deref()
    }

    pub(crate) fn images(&self) -> &[(Pass, Image)] {
        &self.images
    }
}

impl Renderer {
    /// Draws one picture, and returns these passes of it.
    ///
    /// ```
    /// use acetate::{Pass, Renderer, Scene, Style, View};
    ///
    /// let scene = Scene::load("builtin:teapot")?;
    /// let wanted = [Pass::Flats, Pass::Lines, Pass::Depth];
    /// let passes = Renderer::new()?.render_passes(&scene, &Style::default(), &View::new(64, 64), &wanted)?;
    /// assert!(passes.image(Pass::Flats).is_some());
    /// assert_eq!(passes.distances().unwrap()[0], f32::INFINITY);
    /// # acetate::Result::Ok(())
    /// ```
    pub fn render_passes(&mut self, scene: &Scene, style: &Style, view: &View, passes: &[Pass]) -> Result<Passes> {
        let passes = Pass::distinct(passes);
        let shot = Shot::of([scene.clone()].into_iter(), style, view)?;
        let images = passes.iter().map(|pass| pass.image()).collect();
        let mut drawn = self.render_job(Job { images, ..Job::new(scene.clone(), style, shot) })?;

        let mut result = Passes { images: Vec::new(), distances: None };
        for pass in passes {
            let mut image = drawn.take(pass.image());
            if pass == Pass::Depth {
                result.distances = Some(image.pixels.iter().copied().map(distance_of).collect());
                image = DepthRange::EMPTY.including(&image).greys(&image);
            }
            pass.fill_clear(&mut image, true);
            image.sources = style.sources_with(scene);
            result.images.push((pass, image));
        }
        Ok(result)
    }
}
