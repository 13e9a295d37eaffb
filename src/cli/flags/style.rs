//! The style, and changes to its settings.

use clap::Args;

use super::parse;
use crate::Color;
use crate::request::StyleRequest;

#[derive(Args)]
#[command(next_help_heading = "Look")]
pub(crate) struct StyleFlags {
    /// A style or preset that `acetate styles` lists, or a style file [default: toon; mtoon where a material declares it]
    #[arg(long, value_name = "NAME|FILE.toml")]
    style: Option<String>,
    /// Samples for each pixel; with 1 there is no anti-aliasing [default: 4]
    #[arg(long, value_name = "N")]
    samples: Option<u32>,
    #[command(flatten)]
    settings: SettingFlags,
}

impl StyleFlags {
    pub fn request(&self) -> StyleRequest {
        StyleRequest { choice: self.style.clone(), samples: self.samples, ..self.settings.request() }
    }
}

// Apart from the rest, because `bench` takes many styles and sample counts.
#[derive(Args)]
#[command(next_help_heading = "Look")]
pub(crate) struct SettingFlags {
    /// Change a setting, as in cel.shades=3; repeatable. `acetate styles` lists them
    #[arg(long, value_name = "KEY=VALUE", value_parser = parse::assignment)]
    set: Vec<(String, String)>,
    /// #rrggbb, a CSS name, r,g,b in 0..1, or transparent [default: the style's]
    #[arg(long, value_name = "COLOUR")]
    background: Option<Color>,
    /// Draw only the ink, on a transparent ground unless a background is given. Surfaces still hide lines
    #[arg(long)]
    lines_only: bool,
    /// Draw N by N pixels for each one, and take their mean [default: 1]
    #[arg(long, value_name = "N")]
    supersample: Option<u32>,
    /// Whether triangles and texels too small to see may be merged [default: auto; full in bench, blueprint and the classic styles]
    #[arg(long, value_name = "LEVEL", value_parser = ["full", "auto"])]
    detail: Option<String>,
}

impl SettingFlags {
    pub fn request(&self) -> StyleRequest {
        let mut request =
            StyleRequest { settings: self.set.clone(), background: self.background, ..StyleRequest::default() };
        if self.lines_only {
            if !request.sets_background() {
                request.background = Some(Color::TRANSPARENT);
            }
            request.settings.insert(0, ("ink.only".to_owned(), "true".to_owned()));
        }
        if let Some(factor) = self.supersample {
            request.settings.push(("supersample".to_owned(), factor.to_string()));
        }
        if let Some(detail) = &self.detail {
            request.settings.push(("detail".to_owned(), detail.clone()));
        }
        request
    }
}
