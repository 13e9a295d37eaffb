//! What the Python package needs beyond the public library. It is no part of the library's interface.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::export::{Dpi, Format, StillOptions};
use crate::options::Options;
use crate::request::{ModelRequest, PoseRequest, RenderRequest, SheetRequest};
use crate::sources::Sources;
use crate::{Drawing, Image, LoadOptions, Motion, Pass, Renderer, Result, Scene, SpriteSheet, Style};

/// Options by their keys, each with its texts as they would follow its flag.
pub type Keywords = Vec<(String, Vec<OsString>)>;

/// The width, the height, and four bytes a pixel: RGBA, or for depth an `f32`.
pub type PassValues = (u32, u32, Vec<u8>);

fn read<T: Options>(keywords: &Keywords) -> Result<T> {
    let mut options = T::default();
    for (key, texts) in keywords {
        options.set(key, texts)?;
    }
    Ok(options)
}

/// Loads a model from `bytes` under the name `path`, or else from the file.
pub fn load(path: &Path, bytes: Option<Vec<u8>>, keywords: &Keywords) -> Result<Scene> {
    let request: ModelRequest = read(keywords)?;
    let scene = match bytes {
        Some(bytes) => Scene::from_bytes_with(bytes, &path.to_string_lossy(), &request.loading)?,
        None => Scene::load_with(path, &request.loading)?,
    };
    request.finish(scene, path)
}

/// A call that draws. The camera and the light have keywords of their own, as both have a `position`.
pub struct Call {
    /// What is drawn.
    pub scene: Scene,
    /// The style before the keywords change it.
    pub style: Style,
    /// The call's own keywords.
    pub keywords: Keywords,
    /// The camera's fields.
    pub camera: Keywords,
    /// The light's fields.
    pub light: Keywords,
}

impl Call {
    /// Draws one picture.
    pub fn render(self, renderer: &mut Renderer) -> Result<Image> {
        let (scene, style, request) = self.picture()?;
        renderer.render(&scene, &style, &request.view())
    }

    /// Draws one picture's passes: those that the keywords name, or else all.
    pub fn render_passes(self, renderer: &mut Renderer) -> Result<Vec<(Pass, PassValues)>> {
        let (scene, style, request) = self.picture()?;
        let wanted = if request.parts.passes.is_empty() { Pass::ALL } else { &request.parts.passes };
        let passes = renderer.render_passes(&scene, &style, &request.view(), wanted)?;

        let mut all = Vec::new();
        for (pass, image) in passes.images() {
            let bytes = match passes.distances() {
                Some(distances) if *pass == Pass::Depth => bytemuck::cast_slice(distances),
                _ => image.as_bytes(),
            };
            all.push((*pass, (image.width, image.height, bytes.to_vec())));
        }
        Ok(all)
    }

    /// Writes one picture to `output`, as the command does.
    pub fn save_picture(self, renderer: &mut Renderer, output: &Path) -> Result<()> {
        let (scene, style, request) = self.picture()?;
        let mut batch = request.batch(&[], output, style)?;
        batch.motion = Motion::default();
        batch.motion_of_animated = None;
        batch.run_on_scene(renderer, &scene, |_| {})
    }

    /// Draws one picture, and keeps its ink as strokes.
    pub fn render_drawing(self, renderer: &mut Renderer) -> Result<Drawing> {
        let (scene, style, request) = self.picture()?;
        let dpi = Dpi::for_format(request.output.dpi, Format::Svg)?;
        Ok(Drawing { dpi, ..renderer.render_drawing(&scene, &style, &request.view())? })
    }

    /// Hands each frame to `receive`.
    pub fn render_frames(self, renderer: &mut Renderer, mut receive: impl FnMut(Image)) -> Result<()> {
        let (scene, style, request) = self.picture()?;
        renderer.render_frames(&scene, &style, &request.view(), &motion(&request), |image, _| {
            receive(image);
            Ok(())
        })
    }

    /// Writes the frames to `output`.
    pub fn save_frames(self, renderer: &mut Renderer, output: &Path) -> Result<()> {
        let (scene, style, request) = self.picture()?;
        let mut batch = request.batch(&[], output, style)?;
        batch.motion = motion(&request);
        batch.motion_of_animated = None;
        batch.run_on_scene(renderer, &scene, |_| {})
    }

    /// Draws a sprite sheet.
    pub fn render_sprites(self, renderer: &mut Renderer) -> Result<SpriteSheet> {
        let request = SheetRequest { light: read(&self.light)?, ..read(&self.keywords)? };
        let style = request.style.changed(self.style)?;
        renderer.render_sprites(&self.scene, &style, &request.options(&style), |_| {})
    }

    /// The posed scene, the changed style and the request.
    fn picture(mut self) -> Result<(Scene, Style, RenderRequest)> {
        let request = RenderRequest { camera: read(&self.camera)?, light: read(&self.light)?, ..read(&self.keywords)? };
        // Without these keywords, the scene keeps the pose that its methods gave it.
        if request.pose != PoseRequest::default() {
            request.pose.apply(&mut self.scene)?;
        }
        Ok((self.scene, request.style.changed(self.style)?, request))
    }
}

/// A call for frames always moves something: the clip that it names, or else a turn, or else the scene's own clip.
fn motion(request: &RenderRequest) -> Motion {
    let plays_a_clip = request.pose.animation.is_some() || !request.motion.turns();
    request.motion(plays_a_clip, true)
}

/// As [`Image::save`], with pixels an inch for print.
pub fn save_image(image: &Image, path: &Path, dpi: Option<u32>) -> Result<()> {
    let dpi = Dpi::for_format(dpi, Format::of(path).unwrap_or(Format::Png))?;
    image.save_with(path, &StillOptions { palette: None, dpi, ..StillOptions::default() })
}

/// The files that a rendered picture was drawn from.
pub fn sources_of(image: &Image) -> Vec<PathBuf> {
    image.sources.0.clone()
}

/// Makes saving a picture refuse to replace these files.
pub fn set_sources(image: &mut Image, sources: Vec<PathBuf>) {
    image.sources = Sources(sources);
}

/// As [`Scene::set_texture`], from a file that no output may then replace.
pub fn set_texture_file(scene: &mut Scene, pattern: &str, path: &Path) -> Result<()> {
    scene.set_texture_file(pattern, path, &LoadOptions::default())
}

/// A note on the pages that a larger sheet has left beside `first_page`.
pub fn stale_pages_note(sheet: &SpriteSheet, first_page: &Path) -> Option<String> {
    sheet.stale_pages_note(first_page)
}
