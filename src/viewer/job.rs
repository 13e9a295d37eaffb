//! A job to finish: the picture on show as a file, an animation or a sprite sheet.

use std::path::{Path, PathBuf};

use super::picture::PictureRequest;
use crate::export::Format;
use crate::motion::ALL_CLIPS;
use crate::options::Options;
use crate::request::{
    LightRequest, ModelRequest, OutputRequest, PartsRequest, RenderRequest, SheetRequest, StyleRequest,
};
use crate::style::value::Value;
use crate::{Color, Error, Motion, Pass, Progress, Renderer, Result, SpriteLayer, SpriteOptions, Style};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ExportKind {
    Picture,
    Svg,
    Turntable,
    Clip,
    Sprites,
}

impl ExportKind {
    pub const NAMED: [(Self, &str); 5] = [
        (Self::Picture, "Picture"),
        (Self::Svg, "SVG"),
        (Self::Turntable, "Turntable"),
        (Self::Clip, "Clip"),
        (Self::Sprites, "Sprites"),
    ];

    /// The formats that it can be written in, starting with the usual one.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Picture => &["png", "jpg", "webp", "psd", "ora", "exr"],
            Self::Svg => &["svg"],
            Self::Turntable | Self::Clip => &["gif", "apng", "mp4", "webm", "png"],
            Self::Sprites => &["png", "webp"],
        }
    }

    pub fn moves(self) -> bool {
        matches!(self, Self::Turntable | Self::Clip)
    }
}

/// What the user has chosen in the panel.
#[derive(Clone, PartialEq)]
pub(super) struct JobOptions {
    pub kind: ExportKind,
    pub extension: &'static str,
    pub size: [u32; 2],
    pub is_transparent: bool,
    pub is_lines_only: bool,
    /// Every pass gets a file, where the format takes passes.
    pub has_passes: bool,
    /// For a layered file: `NAME=PATTERN` as after `--layer`, with a semicolon between two.
    pub layers: String,
    pub fps: u32,
    pub turn_seconds: u32,
    pub is_in_place: bool,
    /// The job adds the light and the clip to these.
    pub sheet: SpriteOptions,
    pub has_all_clips: bool,
}

impl Default for JobOptions {
    fn default() -> Self {
        Self {
            kind: ExportKind::Picture,
            extension: "png",
            size: [1024; 2],
            is_transparent: false,
            is_lines_only: false,
            has_passes: false,
            layers: String::new(),
            fps: 25,
            turn_seconds: 4,
            is_in_place: false,
            sheet: SpriteOptions { size: Some([128; 2]), fps: Some(12.0), ..SpriteOptions::default() },
            has_all_clips: false,
        }
    }
}

impl JobOptions {
    pub fn is_layered(&self) -> bool {
        matches!(self.extension, "psd" | "ora")
    }

    pub fn takes_passes(&self) -> bool {
        !self.is_layered() && !matches!(self.kind, ExportKind::Svg | ExportKind::Sprites)
    }

    fn writes_passes(&self) -> bool {
        self.has_passes && self.takes_passes()
    }

    fn parse_layers(&self) -> Result<Vec<SpriteLayer>> {
        let text = if self.is_layered() { &self.layers } else { "" };
        text.split(';').filter(|part| !part.trim().is_empty()).map(str::parse).collect()
    }

    /// What the names of the other files that it writes add to the chosen one's stem. Of frames, only the first's.
    pub fn companion_endings(&self) -> Vec<String> {
        let is_sheet = self.kind == ExportKind::Sprites;
        let mut endings = Vec::new();
        if self.writes_passes() {
            let number = if self.kind.moves() && self.extension == "png" { "_0000" } else { "" };
            return Pass::ALL.iter().map(|pass| format!("_{pass}{number}.{}", self.extension)).collect();
        }
        if is_sheet {
            endings.push(".json".to_owned());
        }
        if is_sheet && self.sheet.godot {
            endings.push(".tres".to_owned());
        }
        if is_sheet && self.sheet.normals {
            endings.push(format!("_normal.{}", self.extension));
        }
        if self.kind.moves() && self.extension == "png" {
            endings.push("_0000.png".to_owned());
        }
        endings
    }
}

#[derive(Clone, PartialEq)]
pub(super) struct ExportJob {
    pub options: JobOptions,
    /// The picture on show, but with the job's own size and style.
    pub picture: PictureRequest,
    layers: Vec<SpriteLayer>,
}

impl ExportJob {
    pub fn new(options: &JobOptions, mut picture: PictureRequest) -> Result<Self> {
        picture.size = options.size;
        picture.styles.truncate(1);
        let style = &mut picture.styles[0];
        if options.is_lines_only {
            style.set_value(&"ink.only".parse()?, Value::Switch(true))?;
        }
        if options.is_transparent || options.kind == ExportKind::Sprites {
            style.set_value(&"background".parse()?, Value::Color(Color::TRANSPARENT))?;
        }

        if options.kind == ExportKind::Clip && !picture.posed_scene().is_animated() {
            return Err(Error::usage("no clip is chosen; choose one in the bar under the picture"));
        }
        if matches!(options.kind, ExportKind::Clip | ExportKind::Sprites) {
            picture.playback.time = picture.playback.start(&picture.scene);
        }
        Ok(Self { options: options.clone(), picture, layers: options.parse_layers()? })
    }

    pub fn style(&self) -> &Style {
        &self.picture.styles[0]
    }

    /// A turntable holds the pose on show.
    pub fn motion(&self) -> Motion {
        let JobOptions { fps, turn_seconds, is_in_place, .. } = self.options;
        match self.options.kind {
            ExportKind::Turntable => {
                Motion { turntable: true, frames: Some(fps * turn_seconds), fps: Some(fps.into()), ..Motion::default() }
            }
            ExportKind::Clip => {
                Motion { play: true, fps: Some(fps.into()), in_place: is_in_place, ..Motion::default() }
            }
            ExportKind::Picture | ExportKind::Svg | ExportKind::Sprites => Motion::default(),
        }
    }

    pub fn sprite_options(&self) -> SpriteOptions {
        let sheet = &self.options.sheet;
        let scene = &self.picture.scene;
        let has_clips = scene.animations().next().is_some();
        let chosen = self.picture.playback.to_request(scene).animation;
        let animation = if self.options.has_all_clips && has_clips { Some(ALL_CLIPS.to_owned()) } else { chosen };
        let moves = animation.is_some() || scene.is_animated();
        SpriteOptions {
            light: self.picture.light,
            animations: animation.into_iter().collect(),
            fps: if moves { sheet.fps } else { None },
            in_place: moves && self.options.is_in_place,
            ..sheet.clone()
        }
    }

    /// The name that `render` is given for a file that the user chose. Passes are named, and frames in a still's format numbered.
    pub fn output(&self, chosen: &Path) -> PathBuf {
        let is_numbered = self.options.kind.moves() && Format::of(chosen).is_ok_and(|format| !format.is_animation());
        let lacks = |placeholder: &str| !chosen.to_string_lossy().contains(placeholder);
        let mut ending = String::new();
        if self.options.writes_passes() && lacks("{pass}") {
            ending += "_{pass}";
        }
        if is_numbered && lacks("{frame") {
            ending += "_{frame:4}";
        }
        if ending.is_empty() {
            return chosen.to_owned();
        }

        let mut name = chosen.file_stem().unwrap_or_default().to_owned();
        name.push(ending + ".");
        name.push(chosen.extension().unwrap_or_default());
        chosen.with_file_name(name)
    }

    /// Writes the files, and returns a notice that says so.
    pub fn run(&self, renderer: &mut Renderer, output: &Path, progress: impl FnMut(Progress)) -> Result<String> {
        let notice = format!("Saved {}", output.display());
        if self.options.kind == ExportKind::Sprites {
            let sheet = renderer.render_sprites(&self.picture.scene, self.style(), &self.sprite_options(), progress)?;
            sheet.save(output)?;
            return match sheet.stale_pages_note(output) {
                Some(note) => Ok(format!("{notice}; {note}")),
                None => Ok(notice),
            };
        }
        let batch = self.render_request().batch(&[], output, self.style().clone())?;
        batch.run_on_scene(renderer, &self.picture.posed_scene(), progress)?;
        Ok(notice)
    }

    /// The command that does the same.
    pub fn command(&self) -> &'static str {
        if self.options.kind == ExportKind::Sprites { "sprites" } else { "render" }
    }

    /// The options of the command that does the same.
    pub fn arguments(&self, model: ModelRequest) -> Vec<String> {
        let request = RenderRequest { model, ..self.render_request() };
        if self.options.kind != ExportKind::Sprites {
            return request.arguments();
        }
        let RenderRequest { style, light, model, .. } = request;
        SheetRequest { sheet: self.sprite_options(), style, light, model }.arguments()
    }

    /// The job as `render` would be asked for it, once the model is loaded.
    fn render_request(&self) -> RenderRequest {
        let picture = &self.picture;
        let mut pose = picture.playback.to_request(&picture.scene);
        // Without a time, a clip plays through a turn.
        if self.options.kind == ExportKind::Turntable && picture.posed_scene().is_animated() {
            pose.time = Some(picture.playback.time);
        }
        RenderRequest {
            output: OutputRequest { size: picture.size, ..OutputRequest::default() },
            parts: PartsRequest { passes: Vec::new(), layers: self.layers.clone() },
            style: StyleRequest::of(self.style()),
            camera: picture.camera.clone(),
            light: LightRequest::of(picture.light),
            pose,
            motion: self.motion(),
            model: ModelRequest::default(),
        }
    }
}
