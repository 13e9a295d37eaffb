//! The thread that previews jobs and runs them, with a renderer of its own so that the window goes on.

use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::job::{ExportJob, ExportKind};
use super::task_thread::TaskThread;
use super::waker::Waker;
use crate::gpu::Gpu;
use crate::motion::ALL_CLIPS;
use crate::{Error, ErrorKind, Image, Motion, Progress, Renderer, Result, SpriteOptions, View};

const PREVIEW_SIDE: u32 = 300;
const PREVIEW_FRAMES: u32 = 12;
const PREVIEW_SHEET_FRAMES: u32 = 4;

/// A job in small: one picture, or frames that loop.
pub(super) struct Preview {
    pub frames: Vec<Image>,
    pub seconds: f64,
}

pub(super) struct Running {
    pub output: PathBuf,
    /// The share of the work that is done, from 0 to 1.
    pub fraction: f64,
}

struct Task {
    job: ExportJob,
    /// Where to write the files. A preview has no output.
    output: Option<PathBuf>,
    is_cancelled: Arc<AtomicBool>,
}

enum ExportEvent {
    Progress(f64),
    Previewed(Result<Preview>),
    Ended(Result<String>),
}

pub(super) struct Exporter {
    /// The last preview, or why there is none. The panel tells a new one by its new `Arc`.
    pub preview: Option<Result<Arc<Preview>>>,
    pub running: Option<Running>,
    /// What the last preview was asked for, and whether that is still being drawn.
    previewed: Option<ExportJob>,
    is_previewing: bool,
    /// Setting this cancels the task that was sent last.
    is_cancelled: Arc<AtomicBool>,
    thread: TaskThread<Task, ExportEvent>,
}

impl Exporter {
    pub fn start(gpu: &Arc<Gpu>, waker: &Waker) -> Self {
        let mut renderer = LazyRenderer { gpu: gpu.clone(), renderer: None };
        Self {
            preview: None,
            running: None,
            previewed: None,
            is_previewing: false,
            is_cancelled: Arc::default(),
            thread: TaskThread::start(waker, move |task, reply| work(&task, &mut renderer, reply)),
        }
    }

    #[cfg(test)]
    pub fn is_busy(&self) -> bool {
        self.is_previewing || self.running.is_some()
    }

    /// Brings the preview up to date, one at a time.
    pub fn preview(&mut self, job: Result<ExportJob>) {
        let job = match job {
            Ok(job) => job,
            Err(error) => {
                self.previewed = None;
                self.preview = Some(Err(error));
                return;
            }
        };
        if self.previewed.as_ref() == Some(&job) || self.running.is_some() {
            return;
        }

        if self.is_previewing {
            self.cancel();
        } else {
            self.is_previewing = true;
            self.previewed = Some(job.clone());
            self.send(job, None);
        }
    }

    pub fn export(&mut self, job: ExportJob, output: PathBuf) -> Result<()> {
        if self.running.is_some() {
            return Err(Error::usage("an export is under way; wait for it, or cancel it"));
        }
        self.cancel();
        self.running = Some(Running { output: output.clone(), fraction: 0.0 });
        self.send(job, Some(output));
        Ok(())
    }

    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    fn send(&mut self, job: ExportJob, output: Option<PathBuf>) {
        self.is_cancelled = Arc::default();
        self.thread.send(Task { job, output, is_cancelled: self.is_cancelled.clone() });
    }

    /// Takes in what the thread has sent. For an export that has ended, it gives a notice or the error.
    pub fn receive(&mut self) -> Option<Result<String>> {
        while let Ok(Some(event)) = self.thread.receive() {
            match event {
                ExportEvent::Progress(fraction) => {
                    if let Some(running) = &mut self.running {
                        running.fraction = fraction;
                    }
                }
                ExportEvent::Previewed(outcome) => {
                    self.is_previewing = false;
                    match outcome {
                        Err(error) if error.kind() == ErrorKind::Cancelled => self.previewed = None,
                        // If there is no longer a job to preview, the error that says why stays on show.
                        _ if self.previewed.is_none() => {}
                        outcome => self.preview = Some(outcome.map(Arc::new)),
                    }
                }
                ExportEvent::Ended(outcome) => {
                    self.running = None;
                    return Some(match outcome {
                        Err(error) if error.kind() == ErrorKind::Cancelled => Ok("Cancelled the export".to_owned()),
                        outcome => outcome,
                    });
                }
            }
        }
        None
    }
}

impl Drop for Exporter {
    fn drop(&mut self) {
        self.cancel();
    }
}

fn work(task: &Task, renderer: &mut LazyRenderer, reply: &dyn Fn(ExportEvent)) {
    let report = |progress: Progress| reply(ExportEvent::Progress(progress.fraction));
    reply(match &task.output {
        Some(output) => ExportEvent::Ended(renderer.draw(task, |renderer| task.job.run(renderer, output, report))),
        None => ExportEvent::Previewed(renderer.draw(task, |renderer| preview(renderer, &task.job))),
    });
}

/// A renderer that is opened for the first task, and again after a crash.
struct LazyRenderer {
    gpu: Arc<Gpu>,
    renderer: Option<Renderer>,
}

impl LazyRenderer {
    /// A crash must not take the user's unsaved settings with it.
    fn draw<T>(&mut self, task: &Task, draw: impl FnOnce(&mut Renderer) -> Result<T>) -> Result<T> {
        let mut renderer = match self.renderer.take() {
            Some(renderer) => renderer,
            None => Renderer::on(&self.gpu.for_another_thread()?),
        };
        renderer.set_cancel_flag(task.is_cancelled.clone());
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| draw(&mut renderer))).map_err(|_| Error::crashed())?;
        self.renderer = Some(renderer);
        outcome
    }
}

fn preview(renderer: &mut Renderer, job: &ExportJob) -> Result<Preview> {
    if job.options.kind == ExportKind::Sprites {
        return Ok(Preview { frames: vec![preview_sheet(renderer, job)?], seconds: 0.0 });
    }

    let size = job.picture.size;
    let scale = (PREVIEW_SIDE as f32 / size[0].max(size[1]) as f32).min(1.0);
    let [width, height] = size.map(|side| ((side as f32 * scale).round() as u32).max(1));
    let view = View { width, height, ..job.picture.view() };
    let scene = job.picture.posed_scene();

    let mut motion = job.motion();
    let seconds = if motion.turntable { job.options.turn_seconds.into() } else { scene.playing_seconds() };
    if motion.moves() {
        motion = Motion { frames: Some(PREVIEW_FRAMES), fps: None, ..motion };
    }
    let mut frames = Vec::new();
    renderer.render_frames(&scene, &job.style().scaled(size, scale), &view, &motion, |frame, _| {
        frames.push(frame);
        Ok(())
    })?;
    Ok(Preview { frames, seconds })
}

/// A few frames of one clip, in the first directions that fit.
fn preview_sheet(renderer: &mut Renderer, job: &ExportJob) -> Result<Image> {
    /// Every device can show a texture of this side.
    const LARGEST_SIDE: u32 = 2048;
    let scene = &job.picture.scene;
    let whole = job.sprite_options();
    let mut options = SpriteOptions { trim: false, normals: false, max_size: [LARGEST_SIDE; 2], ..whole };
    if options.fps.take().is_some() {
        options.frames = Some(PREVIEW_SHEET_FRAMES);
    }
    if options.animations == [ALL_CLIPS] {
        options.animations = scene.first_clip().iter().map(usize::to_string).collect();
    }
    let sheet = renderer.render_sprites(scene, job.style(), &options, |_| {})?;
    Ok(sheet.pages("preview.png")?.remove(0).image)
}
