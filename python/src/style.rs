//! Styles. Each change gives a new one.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::work;

#[pyclass(frozen, module = "acetate._native")]
pub struct Style(pub acetate::Style);

#[pymethods]
impl Style {
    /// A built-in style, or with no name the default one.
    #[staticmethod]
    fn named(py: Python, name: Option<String>) -> PyResult<Self> {
        work::run(py, move || match name {
            Some(name) => acetate::Style::named(&name).map(Self),
            None => Ok(Self(acetate::Style::default())),
        })
    }

    #[staticmethod]
    fn load(py: Python, path: PathBuf) -> PyResult<Self> {
        work::run(py, move || acetate::Style::load(path).map(Self))
    }

    fn set(&self, py: Python, key: String, value: String) -> PyResult<Self> {
        let mut style = self.0.clone();
        work::run(py, move || {
            style.set(&key, &value)?;
            Ok(Self(style))
        })
    }

    fn get(&self, py: Python, key: String) -> PyResult<String> {
        let style = self.0.clone();
        work::run(py, move || style.get(&key))
    }
}
