//! `acetate sprites`.

use std::path::PathBuf;

use clap::Args;

use super::batch::{self, BatchFlags};
use super::flags::{DeviceFlags, LightFlags, ModelFlags, StyleFlags, parse};
use super::loading::BatchLoader;
use super::progress::Bar;
use super::wildcards;
use crate::{BatchReport, Color, Error, Renderer, Result, SpriteBatch, SpriteLayer, SpriteOptions, SpriteView, Style};

/// Render a model's clips from several directions to a sprite sheet, with Aseprite's JSON
#[derive(Args)]
#[command(after_help = "Examples:
  acetate sprites hero.glb --animation Walk --animation 'Attack*' --once 'Attack*' -o hero.png
  acetate sprites hero.glb --animation all --style pixel --size 48 --view side --directions 2 -o hero.png
  acetate sprites hero.glb --animation Walk --layer 'weapon=*Sword' --shadow-layer --bone rightHand -o hero.png
  acetate sprites characters --animation all -o 'sprites/{model}.png'")]
#[command(mut_arg("background", |arg| arg.help("#rrggbb, a CSS name, or r,g,b in 0..1 [default: transparent]")))]
pub(super) struct Sprites {
    /// Model files, scene files, folders of them, or builtin:NAME
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,
    /// The sheet to write, a .png or .webp; the other files go beside it. The name may hold {model} and {path}
    #[arg(short, long, value_name = "SHEET")]
    output: PathBuf,
    #[command(flatten)]
    clips: ClipFlags,
    #[command(flatten)]
    cell: CellFlags,
    #[command(flatten)]
    sheet: SheetFlags,
    #[command(flatten)]
    layers: LayerFlags,
    #[command(flatten)]
    batch: BatchFlags,
    #[command(flatten)]
    style: StyleFlags,
    #[command(flatten)]
    light: LightFlags,
    #[command(flatten)]
    loading: ModelFlags,
    #[command(flatten)]
    device: DeviceFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Clips")]
struct ClipFlags {
    /// A clip's name, index or pattern with * and ?, or all; repeatable [default: the rest pose]
    #[arg(long, value_name = "NAME|PATTERN|FILE|all")]
    animation: Vec<String>,
    /// Frames a second [default: 12]
    #[arg(long, value_name = "RATE", allow_negative_numbers = true)]
    fps: Option<f64>,
    /// The number of frames in each clip
    #[arg(long, value_name = "N")]
    frames: Option<u32>,
    /// Clips that end on their last pose and stop, instead of looping; repeatable
    #[arg(long, value_name = "NAME|PATTERN|all")]
    once: Vec<String>,
    /// Show only this instant of each clip
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    time: Option<f64>,
    /// Take away each clip's travel over the ground
    #[arg(long)]
    in_place: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Cell")]
struct CellFlags {
    /// One cell's size in pixels [default: 128x128, or what --pixels-per-unit needs]
    #[arg(long, value_name = "WxH", value_parser = parse::size)]
    size: Option<[u32; 2]>,
    /// How many ways the model faces
    #[arg(long, value_name = "N", default_value_t = SpriteOptions::default().directions)]
    directions: u32,
    /// three-quarter, side, top-down, isometric or 2:1
    #[arg(long, value_name = "VIEW", default_value = "three-quarter")]
    view: SpriteView,
    /// Where the first direction is seen from: 0 is +Z, 90 is +X [default: the view's]
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true)]
    azimuth: Option<f64>,
    /// 90 looks straight down [default: the view's]
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true)]
    elevation: Option<f64>,
    /// A fixed scale, to match other models [default: as large as fits]
    #[arg(long, value_name = "PIXELS", allow_negative_numbers = true)]
    pixels_per_unit: Option<f64>,
    /// Where the model stands, in pixels from a cell's top left corner [default: where it fits best]
    #[arg(long, value_name = "X,Y", value_parser = pixel)]
    pivot: Option<[u32; 2]>,
}

#[derive(Args)]
#[command(next_help_heading = "Sheet")]
struct SheetFlags {
    /// Cut the transparent edges off each frame
    #[arg(long)]
    trim: bool,
    /// Pixels between frames [default: 0; 1 with --trim]
    #[arg(long, value_name = "PIXELS")]
    padding: Option<u32>,
    /// A page's greatest size; what does not fit goes on SHEET-2.png and so on
    #[arg(long, value_name = "WxH", value_parser = parse::size, default_value = "4096x4096")]
    max_size: [u32; 2],
    /// Also write SHEET_normal.png, for lighting in 2D
    #[arg(long)]
    normals: bool,
    /// Also write SHEET_depth.png
    #[arg(long)]
    depth: bool,
    /// Also write SHEET.tres, a Godot 4 SpriteFrames resource
    #[arg(long)]
    godot: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Layers")]
struct LayerFlags {
    /// Move the nodes that match to SHEET_NAME.png, which is laid over the main sheet; repeatable
    #[arg(long, value_name = "NAME=PATTERN,...")]
    layer: Vec<SpriteLayer>,
    /// Put the shadow on the ground on SHEET_shadow.png, which is laid under the main sheet
    #[arg(long)]
    shadow_layer: bool,
    /// Give this node's pixel position in each frame in the JSON; a node's or a humanoid name; repeatable
    #[arg(long, value_name = "NAME")]
    bone: Vec<String>,
}

fn pixel(text: &str) -> Result<[u32; 2]> {
    if let Some((x, y)) = text.split_once(',')
        && let Ok(x) = x.trim().parse()
        && let Ok(y) = y.trim().parse()
    {
        return Ok([x, y]);
    }
    Err(Error::usage("write two whole numbers of pixels as X,Y"))
}

impl Sprites {
    pub fn run(mut self) -> Result<()> {
        self.models = wildcards::expand(&self.models)?;
        self.loading.expand_wildcards()?;
        let mut sheets = SpriteBatch::new(&self.models, &self.output);
        sheets.style = self.style.request().style()?;
        sheets.options = self.options(&sheets.style);
        sheets.skip_existing = self.batch.skip_existing;
        sheets.shard = self.batch.shard.unwrap_or_default();

        let mut renderer = None;
        let report = self.run_batch(&sheets, &mut renderer)?;
        batch::conclude(report, &self.models, self.loading.request().loading.strict)?;
        match renderer {
            Some(renderer) => renderer.close(),
            None => Ok(()),
        }
    }

    /// Opens a renderer into `slot`, if there is anything to draw.
    fn run_batch(&self, sheets: &SpriteBatch, slot: &mut Option<Renderer>) -> Result<BatchReport> {
        let loader = BatchLoader {
            model: self.loading.request().with_animation_files(&self.clips.animation),
            pose: None,
            style: &sheets.style,
            is_one_model: batch::is_one_model(&self.models),
            bar: Bar::new(),
        };
        let open = move || self.device.open().map(move |renderer| slot.insert(renderer));
        sheets.run_opening(open, &loader, &mut |progress| batch::show_progress(&loader.bar, progress, &self.models))
    }

    fn options(&self, style: &Style) -> SpriteOptions {
        let Self { clips, cell, sheet, layers, .. } = self;
        let sets_background = self.style.request().sets_background();
        SpriteOptions {
            size: cell.size,
            pixels_per_unit: cell.pixels_per_unit,
            pivot: cell.pivot,
            directions: cell.directions,
            view: cell.view,
            azimuth: cell.azimuth,
            elevation: cell.elevation,
            light: self.light.light(),
            background: if sets_background { style.settings.background } else { Color::TRANSPARENT },
            animations: clips.animation.clone(),
            once: clips.once.clone(),
            time: clips.time,
            frames: clips.frames,
            fps: clips.fps,
            in_place: clips.in_place,
            trim: sheet.trim,
            padding: sheet.padding,
            max_size: sheet.max_size,
            normals: sheet.normals,
            depth: sheet.depth,
            godot: sheet.godot,
            layers: layers.layer.clone(),
            shadow_layer: layers.shadow_layer,
            bones: layers.bone.clone(),
        }
    }
}
