//! Sprite sheets.

use std::path::PathBuf;
use std::sync::Arc;

use acetate::{__binding as binding, SpritePage};
use pyo3::prelude::*;

use crate::images::{Pixels, pixels_of};
use crate::work;

#[pyclass(frozen, module = "acetate._native")]
pub struct SpriteSheet(pub Arc<acetate::SpriteSheet>);

/// A page's JSON, and its images by what their files' names add to the sheet's.
type Page = (String, Vec<(String, Pixels)>);

#[pymethods]
impl SpriteSheet {
    /// The cell's size, the pivot and the pixels per unit.
    fn layout(&self) -> ([u32; 2], [u32; 2], f64) {
        (self.0.cell_size(), self.0.pivot(), self.0.pixels_per_unit())
    }

    fn pages(&self, py: Python, file_name: PathBuf) -> PyResult<Vec<Page>> {
        let sheet = self.0.clone();
        work::run(py, move || Ok(sheet.pages(file_name)?.into_iter().map(page).collect()))
    }

    /// Returns the files, and any note on pages that are left over.
    fn save(&self, py: Python, path: PathBuf) -> PyResult<(Vec<PathBuf>, Option<String>)> {
        let sheet = self.0.clone();
        work::run(py, move || Ok((sheet.save(&path)?, binding::stale_pages_note(&sheet, &path))))
    }
}

fn page(page: SpritePage) -> Page {
    let mut planes = vec![
        (String::new(), Some(page.image)),
        ("normal".to_owned(), page.normals),
        ("depth".to_owned(), page.depth),
        ("shadow".to_owned(), page.shadow),
    ];
    for layer in page.layers {
        planes.push((format!("{}_normal", layer.name), layer.normals));
        planes.push((format!("{}_depth", layer.name), layer.depth));
        planes.push((layer.name, Some(layer.image)));
    }
    let images = planes.into_iter().filter_map(|(name, image)| Some((name, pixels_of(&image?))));
    (page.json, images.collect())
}
