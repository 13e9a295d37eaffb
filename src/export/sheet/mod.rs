//! Sprite sheets: pages of cells, and the files that tell an engine what is where.

mod aseprite;
mod godot;
mod packing;

use std::path::{Path, PathBuf};

pub(crate) use packing::Packing;
use packing::{Page, Placed};

use super::{Draft, Format, Playback, Region};
use crate::{Error, Image, Result, memory};

/// The frames of a model, packed into pages. [`Renderer::render_sprites`](crate::Renderer::render_sprites) makes one.
pub struct SpriteSheet {
    pub(crate) tags: Vec<Tag>,
    pub(crate) pages: Vec<Page>,
    pub(crate) layers: Vec<Layer>,
    pub(crate) cell_size: [u32; 2],
    pub(crate) pivot: [u32; 2],
    pub(crate) pixels_per_unit: f64,
    /// How far black and white in the depth layer are in front of the pivot.
    pub(crate) depth_range: [f64; 2],
    pub(crate) godot: bool,
}

/// One clip in one direction.
pub(crate) struct Tag {
    pub name: String,
    pub playback: Playback,
    pub cells: Vec<Cell>,
}

pub(crate) struct Cell {
    /// The part of the whole cell that the pictures hold.
    pub kept: Region,
    /// One for each of the sheet's layers.
    pub layers: Vec<Image>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layer {
    Color,
    Normal,
    Depth,
}

impl Layer {
    /// The value where there is no surface.
    pub fn flat(self) -> [u8; 3] {
        if self == Self::Normal { [128, 128, 255] } else { [0; 3] }
    }
}

/// The names of a sheet's files, which all follow from the first page's.
struct Names<'a>(&'a Path);

impl Names<'_> {
    fn path(&self, page: usize, suffix: &str) -> PathBuf {
        let mut name = self.0.file_stem().unwrap_or_default().to_owned();
        if page > 0 {
            name.push(format!("-{}", page + 1));
        }
        name.push(suffix);
        self.0.with_file_name(name)
    }

    fn picture(&self, page: usize, layer: Layer) -> PathBuf {
        let suffix = match layer {
            Layer::Color => "",
            Layer::Normal => "_normal",
            Layer::Depth => "_depth",
        };
        self.path(page, &format!("{suffix}.{}", self.0.extension().unwrap_or_default().display()))
    }
}

/// How one of a sheet's files refers to another, which lies beside it.
fn reference(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

impl SpriteSheet {
    /// The width and height of a frame before any trimming, in pixels.
    pub fn cell_size(&self) -> [u32; 2] {
        self.cell_size
    }

    /// Where the model stands, in pixels from a cell's top left corner.
    pub fn pivot(&self) -> [u32; 2] {
        self.pivot
    }

    /// The scale.
    pub fn pixels_per_unit(&self) -> f64 {
        self.pixels_per_unit
    }

    /// Writes the sheet as a PNG or WebP with Aseprite's JSON beside it, and returns the paths of all the files.
    ///
    /// Beside `sheet.png` go `sheet.json`, and where they apply `sheet_normal.png`, `sheet_depth.png`, `sheet.tres`
    /// and further pages from `sheet-2.png` on. None replaces an old file until all have been written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        let names = Names(path.as_ref());
        let format = Self::format_of(names.0)?;
        let mut files = Vec::new();
        for (index, page) in self.pages.iter().enumerate() {
            for (at, &layer) in self.layers.iter().enumerate() {
                let path = names.picture(index, layer);
                let bytes = self.picture(page, at).and_then(|picture| picture.encode(format));
                files.push((Draft::holding(&path, &bytes.map_err(|error| error.about(path.display()))?)?, path));
            }
            let path = names.path(index, ".json");
            files.push((Draft::holding(&path, &aseprite::json(self, index, &names)?)?, path));
        }
        if self.godot {
            let path = names.path(0, ".tres");
            files.push((Draft::holding(&path, godot::sprite_frames(self, &names).as_bytes())?, path));
        }
        files.into_iter().map(|(whole, path)| whole.publish().map(|()| path)).collect()
    }

    pub(crate) fn format_of(path: &Path) -> Result<Format> {
        let format = Format::of(path).ok().filter(|format| matches!(format, Format::Png | Format::WebP));
        format.ok_or_else(|| Error::usage("a sprite sheet's name must end in .png or .webp").about(path.display()))
    }

    /// A tag that is too long for one page, and so goes on over the next.
    pub(crate) fn split_tag(&self) -> Option<&str> {
        let continued = self.pages.iter().filter_map(|page| page.cells.first()).find(|first| first.frame > 0);
        continued.map(|first| self.tags[first.tag].name.as_str())
    }

    fn cell(&self, placed: &Placed) -> &Cell {
        &self.tags[placed.tag].cells[placed.frame]
    }

    fn picture(&self, page: &Page, layer: usize) -> Result<Image> {
        let ([width, height], [red, green, blue]) = (page.size, self.layers[layer].flat());
        memory::ensure_room(8 * u64::from(width) * u64::from(height))?;
        let mut picture = Image::filled(width, height, [red, green, blue, 0]);
        for placed in &page.cells {
            picture.paste(&self.cell(placed).layers[layer], placed.region.x, placed.region.y);
        }
        Ok(picture)
    }
}

impl std::fmt::Debug for SpriteSheet {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "SpriteSheet({} tags on {} pages)", self.tags.len(), self.pages.len())
    }
}
