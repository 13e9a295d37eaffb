//! `acetate._native`: the library as Python sees it. The package beside it gives it defaults and Python's own types.

mod errors;
mod images;
mod renderer;
mod scene;
mod sheet;
mod style;
mod work;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: acetate::__HugePageAllocator = acetate::__HugePageAllocator;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::images::{encode_png, save_image};
    #[pymodule_export]
    use crate::renderer::{Drawing, Frames, Renderer};
    #[pymodule_export]
    use crate::scene::Scene;
    #[pymodule_export]
    use crate::sheet::SpriteSheet;
    #[pymodule_export]
    use crate::style::Style;
    #[pymodule_export]
    use crate::work::stop_drawing;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `acetate` command, and returns its exit status.
    #[pyfunction]
    fn run_command(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| acetate::__run_command(arguments))
    }
}
