//! A style, and what changes it once it is chosen.

use std::path::Path;

use crate::options::{Notation, OptionValue, choices, options};
use crate::style::Key;
use crate::style::settings::Detail;
use crate::style::value::Value;
use crate::{Color, Error, Result, Style};

options! {
    #[derive(Clone, Debug)]
    pub(crate) struct StyleRequest {
        /// A style or preset that `acetate styles` lists, or a style file. By default toon, with mtoon where a material
        /// declares it.
        pub style: Option<String> => option.heading("Look").placeholder("NAME|FILE.toml");
        /// Samples for each pixel; 4 by default. With 1 there is no anti-aliasing.
        pub samples: Option<u32> => option;
        pub changes: StyleChanges => group;
    }
}

options! {
    /// These stand apart from the rest because `bench` takes many styles and sample counts.
    #[derive(Clone, Debug)]
    pub(crate) struct StyleChanges {
        /// Change a setting, as in cel.shades=3. `acetate styles` lists them.
        pub settings: Vec<Assignment> => option.heading("Look").flag("set");
        /// #rrggbb, a CSS name, r,g,b in 0..1, or transparent. By default the style's, or transparent on a sprite sheet.
        pub background: Option<Color> => option;
        /// Draw only the ink, on a transparent ground unless a background is given. Surfaces still hide lines.
        pub lines_only: bool => option;
        /// Draw N by N pixels for each one, and take their mean; 1 by default.
        pub supersample: Option<u32> => option;
        /// Whether triangles and texels too small to see may be merged. By default auto, but full in bench, blueprint
        /// and the classic styles.
        pub detail: Option<Detail> => option.placeholder("LEVEL");
    }
}

choices!(Detail, "level of detail", { "full" => Full, "auto" => Auto });

impl StyleRequest {
    /// A style as it comes; with `None`, the default one.
    pub fn unchanged(style: Option<&str>) -> Self {
        Self { style: style.map(str::to_owned), ..Self::default() }
    }

    /// What gives this style without its file.
    pub fn of(style: &Style) -> Self {
        let mut request = Self::unchanged(style.base);
        for (key, value) in style.changes() {
            request.changes.settings.push(Assignment::new(key, value));
        }
        request
    }

    pub fn style(&self) -> Result<Style> {
        let chosen = match self.style.as_deref() {
            None => Style::default(),
            Some(path) if is_style_file(path) => Style::load(path)?,
            Some(name) => Style::named(name)?,
        };
        let style = self.changed(chosen)?;

        let ink = &style.settings.ink;
        if ink.only && ink.width.pixels([1, 1]) == 0.0 && style.material_patterns().next().is_none() {
            return Err(Error::usage("only lines are asked for, but this style has no ink; add --set ink.width=2"));
        }
        Ok(style)
    }

    /// Any style, with all that the request sets.
    pub fn changed(&self, mut style: Style) -> Result<Style> {
        for (key, value) in self.values()? {
            style.set_value(&key, value)?;
        }
        Ok(style)
    }

    /// Every setting that the request changes, in the order in which they apply.
    pub fn values(&self) -> Result<Vec<(Key, Value)>> {
        let StyleChanges { settings, background, lines_only, supersample, detail } = &self.changes;

        let mut assignments = Vec::new();
        if *lines_only {
            assignments.push(Assignment::new("ink.only", true));
            assignments.push(Assignment::new("background", "transparent"));
        }
        assignments.extend_from_slice(settings);
        assignments.extend(supersample.map(|factor| Assignment::new("supersample", factor)));
        assignments.extend(detail.map(|detail| Assignment::new("detail", detail.text())));
        assignments.extend(self.samples.map(|samples| Assignment::new("samples", samples)));

        let mut values = Vec::new();
        for assignment in assignments {
            let key: Key = assignment.key.parse()?;
            let value = key.parse_value(&assignment.value)?;
            values.push((key, value));
        }
        if let Some(background) = *background {
            values.push(("background".parse()?, Value::Color(background)));
        }
        Ok(values)
    }

    /// Whether the user gave a background, as opposed to the style.
    pub fn sets_background(&self) -> bool {
        let StyleChanges { settings, background, .. } = &self.changes;
        background.is_some() || settings.iter().any(|assignment| assignment.key == "background")
    }
}

/// A setting's key and its value, as they were typed.
#[derive(Clone, Debug)]
pub(crate) struct Assignment {
    key: String,
    value: String,
}

impl Assignment {
    pub fn new(key: impl ToString, value: impl ToString) -> Self {
        Self { key: key.to_string(), value: value.to_string() }
    }
}

impl OptionValue for Assignment {
    const NOTATION: Notation = Notation::new("KEY=VALUE", "cel.shades=3", "Mapping[str, Value]");

    /// The value may be in quotes, as it is in a style file.
    fn parse(text: &str) -> Result<Self> {
        let Some((key, value)) = text.split_once('=') else {
            return Err(Error::usage("write KEY=VALUE, as in cel.shades=3"));
        };
        let value = value.trim();
        let between = |quote: char| value.strip_prefix(quote)?.strip_suffix(quote);
        Ok(Self::new(key.trim(), between('"').or(between('\'')).unwrap_or(value)))
    }

    fn text(&self) -> String {
        format!("{}={}", self.key, self.value)
    }
}

pub(crate) fn is_style_file(choice: &str) -> bool {
    // No built-in style has a dot or a slash in its name.
    if choice.contains(['.', '/', '\\']) {
        return true;
    }
    Style::named(choice).is_err() && Path::new(choice).is_file()
}
