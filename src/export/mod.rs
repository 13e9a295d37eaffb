//! Images, animations and sprite sheets as files.

use std::path::Path;

use crate::{Error, Image, Result};

/// Writes under a temporary name and renames, so that a failure leaves the old file whole.
pub(crate) fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    let temporary = path.with_extension(format!("{}.part", std::process::id()));
    let written = std::fs::write(&temporary, bytes).and_then(|()| std::fs::rename(&temporary, path));
    written.map_err(|error| {
        let _ = std::fs::remove_file(&temporary);
        Error::output(format!("cannot write {}: {error}", path.display()))
    })
}

impl Image {
    /// Writes the picture as a PNG.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width, self.height);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_compression(png::Compression::Fast);
        encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(self.as_bytes()))
            .map_err(Error::output)?;
        write_file(path.as_ref(), &bytes)
    }
}
