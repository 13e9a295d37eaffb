//! `acetate styles`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::options::{DeviceOptions, ModelOptions, SettingOptions};
use super::{label, terminal};
use crate::style::Setting;
use crate::style::presets::PRESETS;
use crate::{Image, Light, Result, Scene, Style, View};

/// List the styles, and every setting with its default, range and meaning
#[derive(Args)]
pub(super) struct Styles {
    /// Show this style's values in place of the defaults
    #[arg(value_name = "NAME|FILE.toml", conflicts_with = "sheet")]
    style: Option<String>,
    /// Print the settings as a Markdown table
    #[arg(long, conflicts_with = "sheet")]
    markdown: bool,
    /// Render every style into one labelled picture
    #[arg(long, value_name = "OUT.png")]
    sheet: Option<PathBuf>,
    /// The model for --sheet [default: built-in ones]
    #[arg(long, requires = "sheet")]
    model: Option<PathBuf>,
    #[command(flatten)]
    device: DeviceOptions,
}

impl Styles {
    pub fn run(self) -> Result<()> {
        if let Some(path) = &self.sheet {
            return self.render_sheet(path);
        }
        let style = SettingOptions::default().style(self.style.as_deref(), None)?;
        let cells = |setting: &Setting| {
            let values = setting.values() + if setting.is_global { "; whole picture" } else { "" };
            [setting.key.to_owned(), (setting.get)(&style.settings).to_string(), values, setting.about().to_owned()]
        };
        if self.markdown {
            let row =
                |[key, value, values, about]: [String; 4]| format!("| `{key}` | `{value}` | {values} | {about} |\n");
            let rows: String = Setting::all().iter().map(cells).map(row).collect();
            return terminal::print(format!("| Setting | Default | Values | Meaning |\n|---|---|---|---|\n{rows}"));
        }
        let mut text = "Styles, for --style NAME\n".to_owned();
        text += &terminal::table(
            PRESETS.iter().map(|preset| vec![String::new(), preset.name.to_owned(), preset.about().to_owned()]),
        );
        text += "\nSettings, for --set KEY=VALUE or a style file. materials.PATTERN.KEY sets one for some materials\nonly, unless it is marked \"whole picture\".\n";
        for group in Setting::all().chunk_by(|a, b| a.group_and_name().0 == b.group_and_name().0) {
            text += "\n";
            for [key, value, values, about] in group.iter().map(cells) {
                text += &format!("  {key} = {}  ({values})\n      {about}\n", crate::names::printable(&value));
            }
        }
        terminal::print(text)
    }

    fn render_sheet(&self, path: &Path) -> Result<()> {
        const CELL: u32 = 384;
        const COLUMNS: u32 = 5;
        let own = self.model.as_deref().map(|path| ModelOptions::default().load(path)).transpose()?;
        let scene = own.clone().map_or_else(|| Scene::load("builtin:teapot"), Ok)?;
        let mut renderer = self.device.open()?;
        let mut sheet = Image::filled(CELL * COLUMNS, CELL * (PRESETS.len() as u32).div_ceil(COLUMNS), [u8::MAX; 4]);
        for (preset, index) in PRESETS.iter().zip(0..) {
            let magnified = if preset.name == "pixel" { 6 } else { 1 };
            let (mut scene, mut view) = (scene.clone(), View::new(CELL / magnified, CELL / magnified));
            if preset.name == "self-shadow" && own.is_none() {
                (scene, view.light) = (Scene::load("builtin:bricks")?, Light::Direction([-0.5, 0.6, 0.6]));
            }
            let picture = renderer.render(&scene, &Style::named(preset.name)?, &view)?;
            let mut cell = Image::from_fn(CELL, CELL, |x, y| picture.pixel(x / magnified, y / magnified));
            label::write(&mut cell, preset.name);
            sheet.paste(&cell, index % COLUMNS * CELL, index / COLUMNS * CELL);
        }
        sheet.save(path)?;
        renderer.close()
    }
}
