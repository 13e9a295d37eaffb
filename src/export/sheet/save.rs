//! Writing a sheet's files.

use std::path::{Path, PathBuf};

use super::cells::Map;
use super::contents::SpriteSheet;
use super::file_names::{FileNames, SheetFile, format_of};
use super::{aseprite, godot};
use crate::Result;
use crate::export::draft::Draft;
use crate::export::format::Format;
use crate::export::still::StillOptions;

impl SpriteSheet {
    /// Writes the sheet as a PNG or WebP with Aseprite's JSON beside it, and returns the paths of all the files.
    ///
    /// Beside `sheet.png` go `sheet.json`, and where they apply `sheet_normal.png`, `sheet_depth.png`, `sheet.tres`,
    /// `sheet_shadow.png`, `sheet_LAYER.png` and further pages from `sheet-2.png` on. None replaces an old file until
    /// all have been written, and none replaces a file that the sheet was drawn from.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        let names = FileNames { first_page: path.as_ref(), layer_names: &self.layer_names };
        let format = format_of(names.first_page)?;

        let files = names.files(self.pages.len(), &self.planes, self.godot);
        let sources = self.sources.index();
        for (path, _) in &files {
            sources.check_output(path)?;
        }

        let mut drafts = Vec::new();
        let mut paths = Vec::new();
        for (path, file) in files {
            let bytes = self.encode(file, format, &names).map_err(|error| error.about(path.display()))?;
            drafts.push(Draft::holding(&path, &bytes)?);
            paths.push(path);
        }

        // The first page is named last, so that a resumed batch can take it to mean that the sheet is whole.
        for draft in drafts.into_iter().rev() {
            draft.publish()?;
        }
        Ok(paths)
    }

    fn encode(&self, file: SheetFile, format: Format, names: &FileNames) -> Result<Vec<u8>> {
        match file {
            SheetFile::Image { page, plane } => {
                let palette = if self.planes[plane].map == Map::Color { self.palette.clone() } else { None };
                self.page_image(page, plane)?
                    .encode_with(format, &StillOptions { palette, dpi: None, ..StillOptions::default() })
            }
            SheetFile::Json { page } => Ok(aseprite::json(self, page, names)?.into_bytes()),
            SheetFile::GodotResource(layer) => Ok(godot::sprite_frames(self, layer, names).into_bytes()),
        }
    }
}
