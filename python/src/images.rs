//! Images, which pass to and from Python as a width, a height, RGBA bytes and the files that they were drawn from.

use std::path::PathBuf;

use acetate::{__binding as binding, Image, ImageFormat};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::work;

pub type Pixels = (u32, u32, Vec<u8>, Vec<PathBuf>);
pub type GivenPixels = (u32, u32, PyBackedBytes, Vec<PathBuf>);

pub fn pixels_of(image: &Image) -> Pixels {
    (image.width(), image.height(), image.as_bytes().to_vec(), binding::sources_of(image))
}

pub fn image_of((width, height, bytes, sources): &GivenPixels) -> acetate::Result<Image> {
    let mut image = Image::from_rgba(*width, *height, bytes)?;
    binding::set_sources(&mut image, sources.clone());
    Ok(image)
}

#[pyfunction]
pub fn save_image(py: Python, pixels: GivenPixels, path: PathBuf, dpi: Option<u32>) -> PyResult<()> {
    work::run(py, move || binding::save_image(&image_of(&pixels)?, &path, dpi))
}

#[pyfunction]
pub fn encode_png(py: Python, pixels: GivenPixels) -> PyResult<Vec<u8>> {
    work::run(py, move || image_of(&pixels)?.encode(ImageFormat::Png))
}
