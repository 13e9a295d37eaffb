//! Drawing, on a device that stays open from call to call.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use acetate::__binding::{Call, Keywords, PassValues};
use acetate::{RendererOptions, Result};
use pyo3::prelude::*;

use crate::errors;
use crate::images::{Pixels, pixels_of};
use crate::scene::Scene;
use crate::sheet::SpriteSheet;
use crate::style::Style;
use crate::work::{self, Results, locked};

/// The time of recording, the triangles, and each pass's name, start and length.
type Timings = (f64, u64, Vec<(&'static str, f64, f64)>);

/// The scene, the style, and the keywords of the call, of its camera and of its light.
type GivenCall<'py> = (PyRef<'py, Scene>, PyRef<'py, Style>, Keywords, Keywords, Keywords);

fn call_of((scene, style, keywords, camera, light): GivenCall) -> Call {
    Call { scene: scene.0.clone(), style: style.0.clone(), keywords, camera, light }
}

#[pyclass(frozen, module = "acetate._native")]
pub struct Renderer(Arc<Device>);

struct Device {
    options: RendererOptions,
    /// A call that finds none, as one from inside a loop over frames does, opens another and so never waits.
    idle: Mutex<Vec<acetate::Renderer>>,
}

impl Device {
    fn lend<T, R>(&self, results: &Results<R>, draw: impl FnOnce(&mut acetate::Renderer) -> Result<T>) -> Result<T> {
        let idle = locked(&self.idle).pop();
        let mut renderer = match idle {
            Some(renderer) => renderer,
            None => acetate::Renderer::with_options(&self.options)?,
        };
        renderer.set_cancel_flag(results.is_cancelled.clone());
        let outcome = draw(&mut renderer);
        locked(&self.idle).push(renderer);
        outcome
    }
}

impl Drop for Renderer {
    fn drop(&mut self) {
        // Closing would wait for ever on the driver's threads.
        if work::has_lost_driver() {
            std::mem::forget(self.0.clone());
        }
    }
}

impl Renderer {
    fn draw<T: Send + 'static>(
        &self,
        py: Python,
        draw: impl FnOnce(&mut acetate::Renderer) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let device = self.0.clone();
        let drawing = work::DeviceWork::start(py, move |results| {
            results.send(device.lend(results, draw)?);
            Ok(())
        })?;
        drawing.next(py)?.ok_or_else(errors::crashed)
    }
}

#[pymethods]
impl Renderer {
    /// The device opens when it is first used.
    #[new]
    fn new(device: Option<String>, validate: bool) -> Self {
        let mut options = RendererOptions::default();
        options.device = device;
        options.validate = validate;
        Self(Arc::new(Device { options, idle: Mutex::default() }))
    }

    fn device_name(&self, py: Python) -> PyResult<String> {
        self.draw(py, |renderer| Ok(renderer.device_name().to_owned()))
    }

    fn close(&self, py: Python) -> PyResult<()> {
        let device = self.0.clone();
        let closing = work::DeviceWork::<()>::start(py, move |_| {
            let idle = std::mem::take(&mut *locked(&device.idle));
            idle.into_iter().try_for_each(acetate::Renderer::close)
        })?;
        closing.next(py).map(drop)
    }

    fn render(&self, py: Python, call: GivenCall) -> PyResult<(Pixels, Timings)> {
        let call = call_of(call);
        self.draw(py, move |renderer| {
            let image = call.render(renderer)?;
            let timings = renderer.timings();
            let passes = timings.passes.iter().map(|pass| (pass.name, pass.start_ms, pass.gpu_ms)).collect();
            Ok((pixels_of(&image), (timings.record_ms, timings.triangles, passes)))
        })
    }

    fn render_passes(&self, py: Python, call: GivenCall) -> PyResult<Vec<(&'static str, PassValues)>> {
        let call = call_of(call);
        let passes = self.draw(py, move |renderer| call.render_passes(renderer))?;
        Ok(passes.into_iter().map(|(pass, values)| (pass.name(), values)).collect())
    }

    fn save_picture(&self, py: Python, call: GivenCall, path: PathBuf) -> PyResult<()> {
        let call = call_of(call);
        self.draw(py, move |renderer| call.save_picture(renderer, &path))
    }

    fn render_drawing(&self, py: Python, call: GivenCall) -> PyResult<Drawing> {
        let call = call_of(call);
        self.draw(py, move |renderer| Ok(Drawing(Arc::new(call.render_drawing(renderer)?))))
    }

    fn render_sprites(&self, py: Python, call: GivenCall) -> PyResult<SpriteSheet> {
        let call = call_of(call);
        self.draw(py, move |renderer| Ok(SpriteSheet(Arc::new(call.render_sprites(renderer)?))))
    }

    fn save_frames(&self, py: Python, call: GivenCall, path: PathBuf) -> PyResult<()> {
        let call = call_of(call);
        self.draw(py, move |renderer| call.save_frames(renderer, &path))
    }

    fn render_frames(&self, py: Python, call: GivenCall) -> PyResult<Frames> {
        let call = call_of(call);
        let device = self.0.clone();
        let work = work::DeviceWork::start(py, move |results| {
            device.lend(results, |renderer| call.render_frames(renderer, |image| results.send(pixels_of(&image))))
        })?;
        Ok(Frames(work))
    }
}

/// Frames that are drawn a little ahead of the caller.
#[pyclass(frozen, module = "acetate._native")]
pub struct Frames(work::DeviceWork<Pixels>);

#[pymethods]
impl Frames {
    fn next(&self, py: Python) -> PyResult<Option<Pixels>> {
        self.0.next(py)
    }
}

#[pyclass(frozen, module = "acetate._native")]
pub struct Drawing(Arc<acetate::Drawing>);

#[pymethods]
impl Drawing {
    fn to_svg(&self, py: Python) -> PyResult<String> {
        let drawing = self.0.clone();
        work::run(py, move || drawing.to_svg())
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        let drawing = self.0.clone();
        work::run(py, move || drawing.save_svg(path))
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }
}
