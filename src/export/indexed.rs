//! Pixel art as files, in which a PNG is indexed.

use std::path::Path;

use super::draft::write_file;
use super::format::Format;
use super::png_color::PngColor;
use crate::{Error, Image, Result};

impl Image {
    /// As `save`, except that with a palette a PNG has its entries, in their order.
    pub(crate) fn save_with_palette(&self, path: &Path, palette: Option<&[[u8; 4]]>) -> Result<()> {
        let format = Format::of(path)?;
        let bytes = self.encode_with_palette(format, palette).map_err(|error| error.about(path.display()))?;
        write_file(path, &bytes)
    }

    pub(super) fn encode_with_palette(&self, format: Format, palette: Option<&[[u8; 4]]>) -> Result<Vec<u8>> {
        match (format, palette) {
            (Format::Png | Format::Apng, Some(palette)) => {
                PngColor::indexed_for(self, palette).encode(self).map_err(Error::output)
            }
            _ => self.encode_as(format),
        }
    }
}
