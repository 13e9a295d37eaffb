//! Working through many models on one device. Each loads while the one before is drawn.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, sync_channel};

use super::models::ModelFile;
use super::progress::Progress;
use crate::asset::Asset;
use crate::{Error, ErrorKind, Renderer, Result, Scene};

/// What a batch does for each model.
pub(super) trait ModelTask: Sync {
    type Prepared: Send;

    /// The work that needs no device. Its errors name the model.
    fn prepare(&self, model: &ModelFile) -> Result<Self::Prepared>;

    /// Reports the progress of this model alone, after each picture.
    fn draw(
        &self,
        renderer: &mut Renderer,
        model: &ModelFile,
        prepared: Self::Prepared,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<()>;

    /// Draws an empty scene as it would a model, and writes nothing.
    fn draw_nothing(&self, renderer: &mut Renderer, nothing: &Scene) -> Result<()>;
}

/// Returns the models that failed. `open` is called while the first loads, and not at all if there is none.
pub(super) fn run<'r>(
    task: &impl ModelTask,
    models: &[ModelFile],
    open: impl FnOnce() -> Result<&'r mut Renderer>,
    progress: &mut dyn FnMut(Progress),
) -> Result<Vec<(PathBuf, Error)>> {
    if models.is_empty() {
        return Ok(Vec::new());
    }
    std::thread::scope(|scope| {
        // With no room in the channel, only one model waits in memory beside the one being drawn.
        let (sender, receiver) = sync_channel(0);
        scope.spawn(move || {
            for model in models {
                if sender.send(task.prepare(model)).is_err() {
                    break;
                }
            }
        });
        draw_all(task, models, receiver, open()?, progress)
    })
}

fn draw_all<Task: ModelTask>(
    task: &Task,
    models: &[ModelFile],
    prepared_models: Receiver<Result<Task::Prepared>>,
    renderer: &mut Renderer,
    progress: &mut dyn FnMut(Progress),
) -> Result<Vec<(PathBuf, Error)>> {
    let mut failures = Vec::new();
    let mut frames = 0;
    for (index, prepared) in prepared_models.into_iter().enumerate() {
        let model = &models[index];
        let fraction = |of_model: f64| (index as f64 + of_model) / models.len() as f64;
        let mut model_progress = |of_model: Progress| {
            frames += 1;
            progress(Progress { fraction: fraction(of_model.fraction), frames, failure: None });
        };

        let failure = match prepared {
            Err(error) => error,
            Ok(prepared) => match task.draw(renderer, model, prepared, &mut model_progress) {
                Ok(()) => continue,
                Err(error) if would_fail_all(task, renderer, &error) => return Err(error),
                Err(error) => error.about(model.path.display()),
            },
        };
        progress(Progress { fraction: fraction(1.0), frames, failure: Some(&failure) });
        failures.push((model.path.clone(), failure));
    }
    Ok(failures)
}

/// A device that cannot even draw nothing is lost, or was asked for a size or a sample count beyond it.
fn would_fail_all(task: &impl ModelTask, renderer: &mut Renderer, error: &Error) -> bool {
    error.kind() == ErrorKind::Output || task.draw_nothing(renderer, &Scene::new(Asset::default())).is_err()
}
