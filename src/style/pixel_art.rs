//! What the settings ask of the pixel-art steps.

use super::settings::{InkMethod, Settings};
use crate::raster::pixel_art::PixelArtOptions;

impl Settings {
    /// `None` if pictures are finished as the device leaves them.
    pub(crate) fn pixel_art_options(&self) -> Option<PixelArtOptions> {
        if self.pixel_art.colors == 0 && !self.pixel_art.clean {
            return None;
        }
        let opaque = |&[red, green, blue, _]: &[u8; 4]| [red, green, blue, u8::MAX];
        Some(PixelArtOptions {
            given_palette: self.palette.texels.iter().map(opaque).collect(),
            most_colors: self.pixel_art.colors as usize,
            clean: self.pixel_art.clean,
            background: self.background.bytes(),
            ink: (self.ink.method == InkMethod::Pixels).then(|| self.ink.color.bytes()),
        })
    }
}
