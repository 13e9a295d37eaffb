//! `acetate styles`.

mod caption;
mod sheet;

use std::path::{Path, PathBuf};

use clap::Args;

use super::device_flags::DeviceFlags;
use super::loading;
use crate::request::{ModelRequest, StyleRequest};
use crate::sources::Sources;
use crate::style::Setting;
use crate::style::presets::PRESETS;
use crate::{Result, Style, names, terminal};

const ABOUT_SETTINGS: &str = "\
Settings, for --set KEY=VALUE or a style file. materials.PATTERN.KEY sets one for some materials
only, unless it is marked \"whole picture\".
";

/// List the styles, and every setting with its default, range and meaning
#[derive(Args)]
pub(super) struct StylesCommand {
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
    device: DeviceFlags,
}

impl StylesCommand {
    pub fn run(self) -> Result<()> {
        if let Some(path) = &self.sheet {
            return self.save_sheet(path);
        }
        let style = StyleRequest::unchanged(self.style.as_deref()).style()?;
        terminal::print(if self.markdown { markdown(&style) } else { listing(&style) })
    }

    fn save_sheet(&self, path: &Path) -> Result<()> {
        let mut scene = None;
        if let Some(model) = &self.model {
            let loaded = loading::load(&ModelRequest::default(), model)?;
            Sources(loaded.sources()).check_output(path)?;
            scene = Some(loaded);
        }

        let mut renderer = self.device.open()?;
        sheet::render(&mut renderer, scene.as_ref())?.save(path)?;
        renderer.close()
    }
}

/// A setting as it is listed.
struct SettingRow {
    key: &'static str,
    value: String,
    allowed: String,
    about: String,
}

impl SettingRow {
    fn of(setting: &Setting, style: &Style) -> Self {
        let mut allowed = setting.values();
        if setting.is_global {
            allowed += "; whole picture";
        }
        let value = names::printable(&(setting.get)(&style.settings).to_string());
        Self { key: setting.key, value, allowed, about: setting.about().to_owned() }
    }
}

fn markdown(style: &Style) -> String {
    let mut text = "| Setting | Default | Values | Meaning |\n|---|---|---|---|\n".to_owned();
    for setting in Setting::all() {
        let SettingRow { key, value, allowed, about } = SettingRow::of(setting, style);
        text += &format!("| `{key}` | `{value}` | {allowed} | {about} |\n");
    }
    text
}

fn listing(style: &Style) -> String {
    let presets = PRESETS.iter().map(|preset| vec![String::new(), preset.name.to_owned(), preset.about().to_owned()]);
    let mut text = format!("Styles, for --style NAME\n{}\n{ABOUT_SETTINGS}", terminal::table(presets));

    for group in Setting::all().chunk_by(|a, b| a.group_and_name().0 == b.group_and_name().0) {
        text += "\n";
        for setting in group {
            let SettingRow { key, value, allowed, about } = SettingRow::of(setting, style);
            text += &format!("  {key} = {value}  ({allowed})\n      {about}\n");
        }
    }
    text
}
