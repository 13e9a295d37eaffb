//! Rows of colours, for shading ramps and palettes.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::loaded::Loaded;
use super::{list, palette_file, presets};
use crate::paths::{BUILTIN_PREFIX, builtin_name};
use crate::{Color, Image, Result};

/// A wider image is sampled down to this, which every Vulkan device can hold.
const MOST_TEXELS: usize = 4096;

pub(crate) type Texels = Arc<[[u8; 4]]>;

/// The default has no colours, which turns its setting off.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ramp {
    pub texels: Texels,
    pub source: RampSource,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum RampSource {
    Colors(Vec<Color>),
    Builtin(String),
    /// The absolute path of a palette file or an image.
    File(PathBuf),
}

impl Default for Ramp {
    fn default() -> Self {
        Self::from_colors(Vec::new())
    }
}

impl Ramp {
    pub fn from_colors(colors: Vec<Color>) -> Self {
        Self { texels: texels_of_colors(&colors), source: RampSource::Colors(colors) }
    }

    pub fn builtin(name: &str) -> Result<Self> {
        let colors = list::parse_colors(presets::ramp(name)?)?;
        Ok(Self { texels: texels_of_colors(&colors), source: RampSource::Builtin(name.to_owned()) })
    }

    /// `builtin:NAME`, a path relative to `folder`, or a list of colours.
    pub(super) fn parse(text: &str, folder: &Path, is_palette: bool) -> Result<Self> {
        if let Some(name) = builtin_name(text) {
            return Self::builtin(name);
        }
        if !is_path(text) {
            return Ok(Self::from_colors(list::parse_colors(text)?));
        }

        if palette_file::is_palette_path(Path::new(text)) {
            let file = Loaded::read(text, folder, palette_file::parse)?;
            return Ok(Self { texels: file.contents.into(), source: RampSource::File(file.path) });
        }
        let file = Loaded::read(text, folder, |bytes| {
            let image = Image::decode(bytes)?;
            let line = middle_line(&image);
            if is_palette { palette_file::of_image(&image, &line).map(Texels::from) } else { Ok(line) }
        })?;
        Ok(Self { texels: file.contents, source: RampSource::File(file.path) })
    }
}

impl fmt::Display for Ramp {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.source {
            RampSource::Colors(colors) => out.write_str(&list::join(colors)),
            RampSource::Builtin(name) => write!(out, "{BUILTIN_PREFIX}{name}"),
            RampSource::File(path) => write!(out, "{}", path.display()),
        }
    }
}

/// What follows the dot of `0.5` is no extension.
fn is_path(text: &str) -> bool {
    let extension = Path::new(text).extension().and_then(|extension| extension.to_str()).unwrap_or_default();
    extension.starts_with(char::is_alphabetic) || text.contains(['/', '\\'])
}

fn texels_of_colors(colors: &[Color]) -> Texels {
    colors.iter().map(|color| color.bytes()).collect()
}

/// The middle row, or the middle column of a tall image.
fn middle_line(image: &Image) -> Texels {
    let line: Vec<[u8; 4]> = if image.height > image.width {
        (0..image.height).map(|y| image.pixel(image.width / 2, y)).collect()
    } else {
        image.row(image.height / 2).to_vec()
    };

    let count = line.len().min(MOST_TEXELS);
    (0..count).map(|index| line[index * line.len() / count]).collect()
}
