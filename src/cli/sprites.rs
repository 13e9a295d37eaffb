//! `acetate sprites`.

use std::path::PathBuf;

use clap::Args;

use super::flags::{DeviceFlags, LightFlags, ModelFlags, StyleFlags, parse};
use super::loading;
use super::progress::Bar;
use crate::studio::SpritePlan;
use crate::{Color, Error, Result, SpriteOptions, SpriteSheet, SpriteView, Style, terminal};

/// Render a model's clips from several directions to a sprite sheet, with Aseprite's JSON
#[derive(Args)]
#[command(after_help = "Examples:
  acetate sprites hero.glb --animation Walk --animation 'Attack*' --once 'Attack*' -o hero.png
  acetate sprites hero.glb --animation all --style pixel --size 48 --view side --directions 2 -o hero.png")]
#[command(mut_arg("background", |arg| arg.help("#rrggbb, a CSS name, or r,g,b in 0..1 [default: transparent]")))]
pub(super) struct Sprites {
    /// A model file, a scene file, or builtin:NAME
    model: PathBuf,
    /// The sheet to write, a .png or .webp; the other files go beside it
    #[arg(short, long, value_name = "SHEET")]
    output: PathBuf,
    #[command(flatten)]
    clips: Clips,
    #[command(flatten)]
    cell: Cell,
    #[command(flatten)]
    sheet: Sheet,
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
struct Clips {
    /// A clip's name, index or pattern with * and ?, or all; repeatable [default: the rest pose]
    #[arg(long, value_name = "NAME|PATTERN|all")]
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
struct Cell {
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
struct Sheet {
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

fn pixel(text: &str) -> Result<[u32; 2]> {
    match text.split_once(',').map(|(x, y)| (x.trim().parse(), y.trim().parse())) {
        Some((Ok(x), Ok(y))) => Ok([x, y]),
        _ => Err(Error::usage("write two whole numbers of pixels as X,Y")),
    }
}

impl Sprites {
    pub fn run(self) -> Result<()> {
        let style = self.style.request().style()?;
        let options = self.options(&style);
        options.check()?;
        SpriteSheet::format_of(&self.output)?;
        let plan = || {
            let request = self.loading.request();
            let scene = loading::load(&request, &self.model)?;
            loading::check_names(&request, &style, &scene)?;
            SpritePlan::new(&scene, &style, &options).map_err(|error| error.about(self.model.display()))
        };
        // Starting a driver takes as long as reading a model, so the two overlap.
        let (plan, renderer) = rayon::join(plan, || self.device.open());
        let (plan, mut renderer, bar) = (plan?, renderer?, Bar::new());
        let sheet = plan.render(&mut renderer, &mut |progress| bar.show(progress))?;
        drop(bar);
        sheet.save(&self.output)?;
        if let Some(tag) = sheet.split_tag() {
            terminal::say("warning", format!("{tag} is split over pages; raise --max-size to keep each clip whole"));
        }
        renderer.close()
    }

    fn options(&self, style: &Style) -> SpriteOptions {
        let Clips { fps, frames, time, in_place, .. } = self.clips;
        let Cell { size, directions, view, azimuth, elevation, pixels_per_unit, pivot } = self.cell;
        let Sheet { trim, padding, max_size, normals, depth, godot } = self.sheet;
        let has_background = self.style.request().sets_background();
        SpriteOptions {
            size,
            pixels_per_unit,
            pivot,
            directions,
            view,
            azimuth,
            elevation,
            light: self.light.light(),
            background: if has_background { style.settings.background } else { Color::TRANSPARENT },
            animations: self.clips.animation.clone(),
            once: self.clips.once.clone(),
            time,
            frames,
            fps,
            in_place,
            trim,
            padding,
            max_size,
            normals,
            depth,
            godot,
        }
    }
}
