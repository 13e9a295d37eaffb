//! Many models to many pictures or animations.

use std::path::{Path, PathBuf};

use super::models::ModelFile;
use super::motion::Motion;
use super::node_layers::SpriteLayer;
use super::pass::Pass;
use super::shard::Shard;
use super::template::{Template, is_written};
use crate::export::{Dpi, FASTEST_GIF_FPS, Format};
use crate::{Error, Result, Scene, Style, View};

/// Models to be drawn alike and written to files: what `acetate render` does.
///
/// ```
/// use acetate::{Batch, Renderer, Scene, View};
///
/// # let folder = tempfile::tempdir().unwrap();
/// # std::env::set_current_dir(&folder).unwrap();
/// let mut batch = Batch::new(["builtin:cube", "builtin:torus"], "thumbnails/{model}.png");
/// batch.view = View::new(128, 128);
/// let report = batch.run(&mut Renderer::new()?, |path| Scene::load(path), |now| eprintln!("{}", now.fraction))?;
/// assert!(report.files == 2 && report.failures.is_empty());
/// # acetate::Result::Ok(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Batch {
    /// Model files, `builtin:NAME`, and folders, which stand for every model in and below them.
    pub models: Vec<PathBuf>,
    /// The extension picks the format. `{model}` stands for a model's name, `{path}` for its path below the folder
    /// that was named, and `{frame}` or `{frame:DIGITS}` gives each frame a file, counting from 0.
    /// `{pass}` gives each pass one.
    pub output: PathBuf,
    /// The look.
    pub style: Style,
    /// The size, camera and light.
    pub view: View,
    /// What moves.
    pub motion: Motion,
    /// Pixels an inch, written into a PNG, JPEG, WebP or SVG so that it prints at the size that was meant.
    pub dpi: Option<u32>,
    /// What is written in place of the colour alone. With none, an output that holds `{pass}` gets them all.
    pub passes: Vec<Pass>,
    /// Nodes that get a group of their own in a PSD or an OpenRaster file, with the rest of the scene whole behind it.
    pub layers: Vec<SpriteLayer>,
    /// Leaves out the files that are there already, to resume a run that was stopped.
    pub skip_existing: bool,
    /// The part of the work to do. All the parts together write the same bytes as one whole run.
    pub shard: Shard,
    /// The motion to use in place of `motion` for a scene that already has clips chosen when it is loaded.
    pub(crate) motion_of_animated: Option<Motion>,
}

impl Batch {
    /// Stills in the default style and view.
    pub fn new(models: impl IntoIterator<Item = impl Into<PathBuf>>, output: impl Into<PathBuf>) -> Self {
        Self {
            models: models.into_iter().map(Into::into).collect(),
            output: output.into(),
            style: Style::default(),
            view: View::default(),
            motion: Motion::default(),
            dpi: None,
            passes: Vec::new(),
            layers: Vec::new(),
            skip_existing: false,
            shard: Shard::default(),
            motion_of_animated: None,
        }
    }

    /// Whether any model could get more than one frame.
    pub(crate) fn may_move(&self) -> bool {
        self.motion.moves() || self.motion_of_animated.as_ref().is_some_and(Motion::moves)
    }

    pub(super) fn motion_of(&self, scene: &Scene) -> &Motion {
        match &self.motion_of_animated {
            Some(motion) if scene.is_animated() => motion,
            _ => &self.motion,
        }
    }

    pub(super) fn check_output(&self, template: &Template, motion: &Motion) -> Result<()> {
        self.check_output_name(template, motion).map_err(|error| error.about(self.output.display()))
    }

    fn check_output_name(&self, template: &Template, motion: &Motion) -> Result<()> {
        let is_movie = is_movie(template, motion);
        if template.numbers_frames() && template.format.is_video() {
            return Err(Error::usage("a video holds all its frames; take {frame} out of the name, or use .png"));
        }
        if is_movie && has_foreign_frame_number(&self.output) {
            return Err(Error::usage("frames are numbered by {frame} or {frame:4} in the name"));
        }
        if is_movie && template.format == Format::Gif && motion.fps.is_some_and(|fps| fps > FASTEST_GIF_FPS) {
            return Err(Error::usage(format!(
                "a GIF plays at most {FASTEST_GIF_FPS} frames a second; lower the rate, or use .apng, .mp4 or .webm"
            )));
        }
        if self.shard.count() > 1 && !template.numbers_frames() && !template.names_models() {
            return Err(Error::usage("one file cannot be split into shards; put {frame} or {model} in the name"));
        }
        if !self.layers.is_empty() && !template.format.has_layers() {
            return Err(Error::usage("only a .psd or an .ora has layers to put nodes on"));
        }
        for (index, layer) in self.layers.iter().enumerate() {
            if layer.name.is_empty() || self.layers[..index].iter().any(|earlier| earlier.name == layer.name) {
                return Err(Error::usage("each layer needs a name of its own, as in hero=Knight*"));
            }
        }
        self.dpi_for(template.format)?;
        template.format.check([self.view.width, self.view.height], is_movie)
    }

    pub(super) fn dpi_for(&self, format: Format) -> Result<Option<Dpi>> {
        Dpi::for_format(self.dpi, format)
    }

    /// The files of a frame, but for those that a resumed run leaves as they are.
    pub(super) fn unwritten(&self, template: &Template, model: &ModelFile, frame: u32) -> Vec<(Pass, PathBuf)> {
        let mut files = template.files(model, frame);
        files.retain(|(_, path)| !(self.skip_existing && is_written(path)));
        files
    }
}

pub(super) fn is_movie(template: &Template, motion: &Motion) -> bool {
    motion.moves() && !template.numbers_frames()
}

/// Whether the name numbers frames as ffmpeg (`%04d`) or Blender (`####`) does.
fn has_foreign_frame_number(output: &Path) -> bool {
    let name = output.file_name().unwrap_or_default().to_string_lossy();
    let mut after_percents = name.split('%').skip(1);
    name.contains("###") || after_percents.any(|after| after.trim_start_matches(char::is_numeric).starts_with("d."))
}
