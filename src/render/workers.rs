//! Draws many light pictures on several threads, each with a frame queue of its own.
//!
//! A small frame keeps only one core busy: a software driver shades its vertices on one thread, and on any device the
//! CPU and the GPU wait for each other around the ink. A picture is the same whichever worker draws it.

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, Sender};

use super::frame_queue::FrameQueue;
use super::images::NamedImages;
use super::job::Job;
use crate::lock::locked;
use crate::{Error, Result, Timings};

/// Each worker holds its own copy of the scene, and a software driver's own compiled shaders.
const MOST_WORKERS: usize = 8;
const MOST_TRIANGLES: usize = 300_000;
const MOST_TEXELS: usize = 24 << 20;
/// A software driver spreads a larger picture over the cores by itself.
const MOST_PIXELS: u64 = 512 * 512;
/// Fewer jobs do not repay opening a worker.
const JOBS_A_WORKER: usize = 16;
/// Neighbours often share a pose, which a worker then works out once.
const JOBS_A_RUN: usize = 8;
/// How far drawing may run ahead of the caller.
const RUNS_A_WORKER: usize = 2;

type Pictures = Vec<(NamedImages, Timings)>;

/// How many workers suit `job_count` jobs like this one.
pub(super) fn count_for(job: &Job, job_count: usize) -> usize {
    let mut triangles = 0;
    let mut texels = 0;
    for asset in job.scene.assets() {
        triangles += asset.meshes.iter().map(|mesh| mesh.triangle_count()).sum::<usize>();
        texels += asset.images.iter().map(|image| image.width as usize * image.height as usize).sum::<usize>();
    }
    let [width, height] = job.shot.size.map(u64::from);
    if triangles > MOST_TRIANGLES || texels > MOST_TEXELS || width * height > MOST_PIXELS {
        return 1;
    }
    (job_count / JOBS_A_WORKER).min(rayon::current_num_threads()).clamp(1, MOST_WORKERS)
}

/// Hands the jobs' pictures to `receive` in order. A worker that has no queue gets one from `open`, or else is left out.
pub(super) fn draw_all<'a>(
    first: &mut FrameQueue,
    others: &mut [Option<FrameQueue>],
    open: impl Fn() -> Result<FrameQueue> + Sync,
    draw: impl Fn(&mut FrameQueue, Job<'a>) -> Result<NamedImages> + Sync,
    jobs: impl Iterator<Item = Result<Job<'a>>>,
    receive: impl FnMut(NamedImages, Timings) -> Result<()>,
) -> Result<()> {
    let most_runs = RUNS_A_WORKER * (1 + others.len());
    let (run_sender, runs) = mpsc::channel();
    let (finished_sender, finished) = mpsc::channel();
    let worker = Worker { runs: &Mutex::new(runs), finished: finished_sender, draw: &draw };

    std::thread::scope(|scope| {
        for slot in others {
            let worker = worker.clone();
            let open = &open;
            let is_cancelled = first.is_cancelled.clone();
            scope.spawn(move || {
                if slot.is_none() {
                    *slot = open().ok();
                }
                if let Some(queue) = slot {
                    queue.is_cancelled = is_cancelled;
                    worker.work(queue);
                }
            });
        }
        scope.spawn(move || worker.work(first));
        deal(jobs, run_sender, finished, most_runs, receive)
    })
}

#[derive(Clone)]
struct Worker<'w, 'a> {
    runs: &'w Mutex<Receiver<(usize, Vec<Job<'a>>)>>,
    finished: Sender<(usize, Result<Pictures>)>,
    draw: &'w (dyn Fn(&mut FrameQueue, Job<'a>) -> Result<NamedImages> + Sync),
}

impl<'a> Worker<'_, 'a> {
    /// Until there are no more runs, or nobody waits for them.
    fn work(&self, queue: &mut FrameQueue) {
        loop {
            let Ok((number, run)) = locked(self.runs).recv() else { return };
            // The caller waits for this run, and so must hear even of a crash.
            let drawn = panic::catch_unwind(AssertUnwindSafe(|| self.draw_run(queue, run)));
            let drawn = drawn.unwrap_or_else(|_| Err(Error::crashed()));
            if self.finished.send((number, drawn)).is_err() {
                return;
            }
        }
    }

    fn draw_run(&self, queue: &mut FrameQueue, run: Vec<Job<'a>>) -> Result<Pictures> {
        let mut pictures = Vec::new();
        for job in run {
            pictures.push(((self.draw)(queue, job)?, queue.timings.clone()));
        }
        Ok(pictures)
    }
}

/// Keeps `most_runs` numbered runs out with the workers, and takes them back in order.
fn deal<'a>(
    mut jobs: impl Iterator<Item = Result<Job<'a>>>,
    runs: Sender<(usize, Vec<Job<'a>>)>,
    finished: Receiver<(usize, Result<Pictures>)>,
    most_runs: usize,
    mut receive: impl FnMut(NamedImages, Timings) -> Result<()>,
) -> Result<()> {
    let mut early = BTreeMap::new();
    let mut dealt = 0;
    let mut received = 0;
    loop {
        while dealt < received + most_runs {
            let run: Vec<Job> = jobs.by_ref().take(JOBS_A_RUN).collect::<Result<_>>()?;
            if run.is_empty() {
                break;
            }
            runs.send((dealt, run)).expect("the receiver outlives the workers");
            dealt += 1;
        }
        if received == dealt {
            return Ok(());
        }

        let pictures = loop {
            if let Some(pictures) = early.remove(&received) {
                break pictures;
            }
            let (number, pictures) = finished.recv().expect("the first worker answers every run that it takes");
            early.insert(number, pictures);
        };
        received += 1;
        for (picture, timings) in pictures? {
            receive(picture, timings)?;
        }
    }
}
