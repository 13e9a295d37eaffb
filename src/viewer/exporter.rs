//! The thread that previews jobs and runs them, with a renderer of its own so that the window goes on.

use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::JoinHandle;

use super::job::{Job, Kind};
use super::waker::Waker;
use crate::gpu::Gpu;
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
    /// From 0 to 1.
    pub fraction: f64,
}

struct Task {
    job: Job,
    /// A preview has none.
    output: Option<PathBuf>,
    is_cancelled: Arc<AtomicBool>,
}

enum News {
    Progress(f64),
    Previewed(Result<Preview>),
    Ended(Result<String>),
}

pub(super) struct Exporter {
    /// A new preview is a new `Arc`.
    pub preview: Option<Result<Arc<Preview>>>,
    pub running: Option<Running>,
    /// What the last preview was asked for, and whether that is still being drawn.
    previewed: Option<Job>,
    is_previewing: bool,
    /// That of the last task.
    is_cancelled: Arc<AtomicBool>,
    /// Dropping it ends the thread.
    tasks: Option<Sender<Task>>,
    news: Receiver<News>,
    thread: Option<JoinHandle<()>>,
}

impl Exporter {
    pub fn start(gpu: &Arc<Gpu>, waker: &Waker) -> Self {
        let (tasks, task_receiver) = mpsc::channel();
        let (news_sender, news) = mpsc::channel();
        let mut state = ThreadState { gpu: gpu.clone(), renderer: None, news: news_sender, waker: waker.clone() };
        let thread = std::thread::spawn(move || task_receiver.into_iter().for_each(|task| state.work(&task)));
        Self {
            preview: None,
            running: None,
            previewed: None,
            is_previewing: false,
            is_cancelled: Arc::default(),
            tasks: Some(tasks),
            news,
            thread: Some(thread),
        }
    }

    #[cfg(test)]
    pub fn is_busy(&self) -> bool {
        self.is_previewing || self.running.is_some()
    }

    /// Brings the preview up to date, one at a time.
    pub fn preview(&mut self, job: Result<Job>) {
        match job {
            Err(error) => {
                self.previewed = None;
                self.preview = Some(Err(error));
            }
            Ok(job) if self.previewed.as_ref() == Some(&job) || self.running.is_some() => {}
            Ok(_) if self.is_previewing => self.cancel(),
            Ok(job) => {
                self.is_previewing = true;
                self.previewed = Some(job.clone());
                self.send(job, None);
            }
        }
    }

    pub fn export(&mut self, job: Job, output: PathBuf) -> Result<()> {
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

    fn send(&mut self, job: Job, output: Option<PathBuf>) {
        self.is_cancelled = Arc::default();
        if let Some(tasks) = &self.tasks {
            // The thread outlives the sender, as it catches its panics.
            let _ = tasks.send(Task { job, output, is_cancelled: self.is_cancelled.clone() });
        }
    }

    /// Takes in the thread's news. For an export that has ended, it gives a notice or the error.
    pub fn receive(&mut self) -> Option<Result<String>> {
        for news in self.news.try_iter() {
            match news {
                News::Progress(fraction) => self.running.iter_mut().for_each(|running| running.fraction = fraction),
                News::Previewed(outcome) => {
                    self.is_previewing = false;
                    match outcome {
                        Err(error) if error.kind() == ErrorKind::Cancelled => self.previewed = None,
                        // Without a job, the reason for that stays on show.
                        _ if self.previewed.is_none() => {}
                        outcome => self.preview = Some(outcome.map(Arc::new)),
                    }
                }
                News::Ended(outcome) => {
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
        self.tasks = None;
        if let Some(thread) = self.thread.take() {
            // A panic has printed its own message.
            let _ = thread.join();
        }
    }
}

struct ThreadState {
    gpu: Arc<Gpu>,
    /// Opened for the first task.
    renderer: Option<Renderer>,
    news: Sender<News>,
    waker: Waker,
}

impl ThreadState {
    fn work(&mut self, task: &Task) {
        let (news, waker) = (self.news.clone(), self.waker.clone());
        let tell = |item| {
            // Nobody listens once the window is closing.
            let _ = news.send(item);
            waker.wake();
        };
        let report = |progress: Progress| tell(News::Progress(progress.fraction));
        tell(match &task.output {
            Some(output) => News::Ended(self.draw(task, |renderer| task.job.run(renderer, output, report))),
            None => News::Previewed(self.draw(task, |renderer| preview(renderer, &task.job))),
        });
    }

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

fn preview(renderer: &mut Renderer, job: &Job) -> Result<Preview> {
    if job.options.kind == Kind::Sprites {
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
fn preview_sheet(renderer: &mut Renderer, job: &Job) -> Result<Image> {
    /// Every device can show a texture of this side.
    const LARGEST_SIDE: u32 = 2048;
    let scene = &job.picture.scene;
    let whole = job.sprite_options();
    let mut options = SpriteOptions { trim: false, normals: false, max_size: [LARGEST_SIDE; 2], ..whole };
    if options.fps.take().is_some() {
        options.frames = Some(PREVIEW_SHEET_FRAMES);
    }
    if options.animations == ["all"] {
        options.animations = scene.first_clip().iter().map(usize::to_string).collect();
    }
    let sheet = renderer.render_sprites(scene, job.style(), &options, |_| {})?;
    Ok(sheet.pages("preview.png")?.remove(0).image)
}
