//! Images, which pass to and from Python as a width, a height and RGBA bytes.

use std::path::PathBuf;

use acetate::{Image, ImageFormat};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::work;

pub type Pixels = (u32, u32, Vec<u8>);
pub type GivenPixels = (u32, u32, PyBackedBytes);

pub fn pixels_of(image: &Image) -> Pixels {
    (image.width(), image.height(), image.as_bytes().to_vec())
}

pub fn image_of((width, height, bytes): &GivenPixels) -> acetate::Result<Image> {
    Image::from_rgba(*width, *height, bytes)
}

#[pyfunction]
pub fn decode_image(py: Python, path: PathBuf) -> PyResult<Pixels> {
    work::run(py, move || Ok(pixels_of(&Image::load(path)?)))
}

#[pyfunction]
pub fn save_image(py: Python, pixels: GivenPixels, path: PathBuf) -> PyResult<()> {
    work::run(py, move || image_of(&pixels)?.save(path))
}

#[pyfunction]
pub fn encode_png(py: Python, pixels: GivenPixels) -> PyResult<Vec<u8>> {
    work::run(py, move || image_of(&pixels)?.encode(ImageFormat::Png))
}
