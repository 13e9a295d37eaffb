//! `acetate sprites`.

use std::path::PathBuf;

use clap::Args;

use super::batch::{self, BatchFlags};
use super::device_flags::DeviceFlags;
use super::flags::Flags;
use super::loading::BatchLoader;
use super::progress::Bar;
use super::wildcards;
use crate::request::SheetRequest;
use crate::{BatchReport, Renderer, Result, SpriteBatch};

/// Render a model's clips from several directions to a sprite sheet, with Aseprite's JSON
#[derive(Args)]
#[command(after_help = "Examples:
  acetate sprites hero.glb --animation Walk --animation 'Attack*' --once 'Attack*' -o hero.png
  acetate sprites hero.glb --animation all --style pixel --size 48 --view side --directions 2 -o hero.png
  acetate sprites hero.glb --animation Walk --layer 'weapon=*Sword' --shadow-layer --bone rightHand -o hero.png
  acetate sprites characters --animation all -o 'sprites/{model}.png'")]
pub(super) struct Sprites {
    /// Model files, scene files, folders of them, or builtin:NAME
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,
    /// The sheet to write, a .png or .webp; the other files go beside it. The name may hold {model} and {path}
    #[arg(short, long, value_name = "SHEET")]
    output: PathBuf,
    #[command(flatten)]
    request: Flags<SheetRequest>,
    #[command(flatten)]
    batch: BatchFlags,
    #[command(flatten)]
    device: DeviceFlags,
}

impl Sprites {
    pub fn run(mut self) -> Result<()> {
        self.models = wildcards::expand(&self.models)?;
        self.request.model.clips = wildcards::expand(&self.request.model.clips)?;
        let mut sheets = SpriteBatch::new(&self.models, &self.output);
        sheets.style = self.request.style.style()?;
        sheets.options = self.request.options(&sheets.style);
        sheets.skip_existing = self.batch.skip_existing;
        sheets.shard = self.batch.shard.unwrap_or_default();

        let mut renderer = None;
        let report = self.run_batch(&sheets, &mut renderer)?;
        batch::conclude(report, &self.models, self.request.model.loading.strict)?;
        match renderer {
            Some(renderer) => renderer.close(),
            None => Ok(()),
        }
    }

    /// Opens a renderer into `slot`, if there is anything to draw.
    fn run_batch(&self, sheets: &SpriteBatch, slot: &mut Option<Renderer>) -> Result<BatchReport> {
        let loader = BatchLoader {
            model: self.request.model.with_animation_files(&self.request.sheet.animations),
            pose: None,
            style: &sheets.style,
            is_one_model: batch::is_one_model(&self.models),
            bar: Bar::new(),
        };
        let open = move || self.device.open().map(move |renderer| slot.insert(renderer));
        sheets.run_opening(open, &loader, &mut |progress| batch::show_progress(&loader.bar, progress, &self.models))
    }
}
