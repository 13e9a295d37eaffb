//! The names of a sheet's files, which all follow from the first page's.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::cells::{Layer, Map, Plane};
use crate::export::format::Format;
use crate::{Error, Result, names};

const NORMAL_SUFFIX: &str = "_normal";
const DEPTH_SUFFIX: &str = "_depth";
const SHADOW_SUFFIX: &str = "_shadow";

/// What one of a sheet's files holds.
#[derive(Clone, Copy)]
pub(crate) enum SheetFile {
    Image { page: usize, plane: usize },
    Json { page: usize },
    GodotResource(Layer),
}

pub(crate) struct FileNames<'a> {
    pub first_page: &'a Path,
    pub layer_names: &'a [String],
}

impl FileNames<'_> {
    /// Every file of a sheet, starting with the first page's colours.
    pub fn files(&self, page_count: usize, planes: &[Plane], has_godot: bool) -> Vec<(PathBuf, SheetFile)> {
        let mut files = Vec::new();
        for page in 0..page_count {
            for (index, &plane) in planes.iter().enumerate() {
                files.push((self.image(page, plane), SheetFile::Image { page, plane: index }));
            }
            files.push((self.json(page), SheetFile::Json { page }));
        }
        for plane in planes {
            if has_godot && plane.map == Map::Color {
                files.push((self.godot_resource(plane.layer), SheetFile::GodotResource(plane.layer)));
            }
        }
        files
    }

    pub fn image(&self, page: usize, plane: Plane) -> PathBuf {
        let layer = self.layer_suffix(plane.layer);
        let map = match plane.map {
            Map::Color => "",
            Map::Normal => NORMAL_SUFFIX,
            Map::Depth => DEPTH_SUFFIX,
        };
        let extension = self.first_page.extension().unwrap_or_default().display();
        self.path(page, &format!("{layer}{map}.{extension}"))
    }

    pub fn json(&self, page: usize) -> PathBuf {
        self.path(page, ".json")
    }

    pub fn godot_resource(&self, layer: Layer) -> PathBuf {
        self.path(0, &format!("{}.tres", self.layer_suffix(layer)))
    }

    fn layer_suffix(&self, layer: Layer) -> String {
        match layer {
            Layer::Main => String::new(),
            Layer::Named(index) => format!("_{}", self.layer_names[index]),
            Layer::GroundShadow => SHADOW_SUFFIX.to_owned(),
        }
    }

    fn path(&self, page: usize, suffix: &str) -> PathBuf {
        let mut name = self.first_page.file_stem().unwrap_or_default().to_owned();
        if page > 0 {
            name.push(format!("-{}", page + 1));
        }
        name.push(suffix);
        self.first_page.with_file_name(name)
    }
}

pub(crate) fn format_of(path: &Path) -> Result<Format> {
    match Format::of(path) {
        Ok(format @ (Format::Png | Format::WebP)) => Ok(format),
        _ => Err(Error::usage("a sprite sheet's name must end in .png or .webp").about(path.display())),
    }
}

/// Fails unless each name gives files of its own on any file system.
pub(crate) fn check_layer_names<'a>(layer_names: impl Iterator<Item = &'a str>) -> Result<()> {
    let mut suffixes = HashSet::new();
    for name in layer_names {
        let refuse = |cause: &str| Err(Error::usage(format!("the layer name `{}` {cause}", names::printable(name))));
        let is_plain = name.chars().all(|letter| letter.is_alphanumeric() || letter == '_' || letter == '-');
        if name.is_empty() || !is_plain {
            return refuse("goes into a file's name; use letters, digits, _ and -");
        }

        let suffix = format!("_{}", name.to_lowercase());
        if suffix.ends_with(NORMAL_SUFFIX) || suffix.ends_with(DEPTH_SUFFIX) || suffix == SHADOW_SUFFIX {
            return refuse("is kept for the normal, depth or ground shadow sheet; choose another");
        }
        if !suffixes.insert(suffix) {
            return refuse("is given twice; list all its patterns in one layer");
        }
    }
    Ok(())
}
