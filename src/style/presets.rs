//! The styles and ramps that are built into the binary.

use crate::{Result, names};

pub(crate) struct Preset {
    pub name: &'static str,
    /// A style file, whose first line is a comment that describes it.
    pub text: &'static str,
}

macro_rules! presets {
    ($($name:literal),*) => {
        [$(Preset { name: $name, text: include_str!(concat!("../../assets/styles/", $name, ".toml")) }),*]
    };
}

pub(crate) const PRESETS: [Preset; 15] = presets![
    "toon",
    "anime",
    "comic",
    "manga",
    "sketch",
    "blueprint",
    "pixel",
    "mtoon",
    "cel",
    "glow",
    "self-shadow",
    "strip",
    "unlit",
    "normals",
    "depth"
];

/// Each built-in ramp's name, and its colours as text.
pub(crate) const RAMPS: [(&str, &str); 5] = [
    ("two-tone", include_str!("../../assets/ramps/two-tone.txt")),
    ("three-tone", include_str!("../../assets/ramps/three-tone.txt")),
    ("silhouette", include_str!("../../assets/ramps/silhouette.txt")),
    ("sunset", include_str!("../../assets/ramps/sunset.txt")),
    ("palette32", include_str!("../../assets/ramps/palette32.txt")),
];

impl Preset {
    pub fn find(name: &str) -> Result<&'static Self> {
        let wanted = name.trim().to_lowercase().replace('_', "-");
        let found = PRESETS.iter().find(|preset| preset.name == wanted);
        found.ok_or_else(|| names::unknown("style", name, PRESETS.iter().map(|preset| preset.name)))
    }

    pub fn about(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches("# ")
    }
}

/// A built-in ramp, as a list of colours.
pub(super) fn ramp(name: &str) -> Result<&'static str> {
    match RAMPS.iter().find(|(known, _)| *known == name) {
        Some((_, colors)) => Ok(colors),
        None => Err(names::unknown("built-in ramp", name, RAMPS.map(|(known, _)| known))),
    }
}
