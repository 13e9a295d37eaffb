//! Has frames recorded and executed, and reads back their lines, images and timings.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::images::{ImageName, NamedImages};
use super::job::Job;
use super::last_passes::LastPasses;
use super::passes::ink::{LineSearch, finder};
use super::recorder::Recorder;
use crate::gpu::{BufferSlice, Executor, Frame, Gpu, Recording, Texture};
use crate::lines::Strokes;
use crate::style::settings::InkMethod;
use crate::{Error, Image, Result, Timings};

/// Each job is one frame, so it must fit the device. Several may be in flight.
pub(super) struct FrameQueue {
    pub recorder: Recorder,
    pub executor: Executor,
    /// What the last finished picture cost.
    pub timings: Timings,
    /// While it is set, no frame starts.
    pub is_cancelled: Arc<AtomicBool>,
}

/// Where a frame's strokes come from, and where they go.
#[derive(Clone, Copy)]
pub(super) enum Ink<'a> {
    FindAndDraw,
    /// The strokes are found, but left out of the images.
    FindOnly,
    /// The given strokes are drawn in place of the frame's own.
    Draw(&'a Strokes),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Destination {
    Host,
    Device,
}

#[derive(Default)]
pub(super) struct FoundInk {
    pub strokes: Strokes,
    /// The picture holds the contours of alpha cut-outs, which are no strokes.
    pub has_cut_outs: bool,
}

/// A frame that the device is working on.
pub(super) struct InFlight {
    frame: Frame,
    destination: Destination,
    draws_found_strokes: bool,
    /// What is left to do, until the lines have been found.
    unfinished: Option<(LineSearch, LastPasses)>,
    outputs: Vec<Output>,
    found: FoundInk,
    triangles: u64,
    /// What the CPU has spent on it, apart from waiting.
    busy: Duration,
}

/// One of a finished frame's images.
struct Output {
    name: ImageName,
    texture: Arc<Texture>,
    readback: Option<BufferSlice>,
}

pub(super) struct FinishedFrame {
    outputs: Vec<Output>,
    pub found: FoundInk,
}

impl FrameQueue {
    pub fn new(gpu: &Arc<Gpu>) -> Self {
        let executor = Executor::new(gpu);
        Self { recorder: Recorder::default(), executor, timings: Timings::default(), is_cancelled: Arc::default() }
    }

    pub fn gpu(&self) -> &Arc<Gpu> {
        &self.executor.gpu
    }

    /// Draws one frame from start to end.
    pub fn draw(&mut self, job: &Job, ink: Ink, destination: Destination) -> Result<FinishedFrame> {
        let in_flight = self.start(job, ink, destination)?;
        self.finish(in_flight)
    }

    /// Submits as much of a frame as can be recorded before its lines are known.
    pub fn start(&mut self, job: &Job, ink: Ink, destination: Destination) -> Result<InFlight> {
        if self.is_cancelled.load(Ordering::Relaxed) {
            return Err(Error::cancelled());
        }
        let mut in_flight = InFlight {
            frame: self.executor.begin_frame()?,
            destination,
            draws_found_strokes: matches!(ink, Ink::FindAndDraw),
            unfinished: None,
            outputs: Vec::new(),
            found: FoundInk::default(),
            triangles: 0,
            busy: Duration::ZERO,
        };

        let started = Instant::now();
        let settings = &job.style.settings.ink;
        let has_strokes = settings.method == InkMethod::Strokes && settings.width.pixels(job.shot.size) > 0.0;
        let submitted = rayon::in_place_scope(|scope| {
            // A lone picture leaves a core idle while its meshes are prepared.
            if self.executor.is_last_frame && has_strokes {
                let gpu = self.gpu().clone();
                scope.spawn(move |_| finder::build_pipeline_ahead(&gpu));
            }
            self.submit_first_passes(&mut in_flight, job, ink)
        });
        if submitted.is_err() {
            self.recorder.forget();
        }
        in_flight.busy = started.elapsed();
        submitted.map(|()| in_flight)
    }

    fn submit_first_passes(&mut self, in_flight: &mut InFlight, job: &Job, ink: Ink) -> Result<()> {
        let mut recording = Recording::default();
        let recorded = self.recorder.record(&mut recording, &self.executor.gpu, job, !matches!(ink, Ink::Draw(_)))?;
        in_flight.triangles = recorded.triangles;
        in_flight.found.has_cut_outs = recorded.last_passes.has_cut_outs();

        match (recorded.search, ink) {
            (Some(search), _) => in_flight.unfinished = Some((search, recorded.last_passes)),
            (None, Ink::Draw(given)) => in_flight.record_last(&mut recording, recorded.last_passes, given),
            (None, _) => in_flight.record_last(&mut recording, recorded.last_passes, &Strokes::default()),
        }
        self.executor.execute(&mut in_flight.frame, recording)
    }

    /// Waits for a frame's lines, chains them, and submits the rest of it. It does nothing a second time.
    pub fn draw_lines(&mut self, in_flight: &mut InFlight) -> Result<()> {
        let Some((mut search, last_passes)) = in_flight.unfinished.take() else { return Ok(()) };
        let started = Instant::now();
        loop {
            in_flight.frame.wait()?;
            search.read_round()?;
            if search.is_complete() {
                break;
            }
            let mut recording = Recording::default();
            search.record_round(&mut recording);
            self.executor.execute(&mut in_flight.frame, recording)?;
        }
        self.recorder.line_room = self.recorder.line_room.max(search.room);

        let strokes = search.chain();
        let mut recording = Recording::default();
        let drawn = if in_flight.draws_found_strokes { &strokes } else { &Strokes::default() };
        in_flight.record_last(&mut recording, last_passes, drawn);
        in_flight.found.strokes = strokes;
        self.executor.execute(&mut in_flight.frame, recording)?;
        in_flight.busy += started.elapsed();
        Ok(())
    }

    /// Waits for the rest of a frame.
    pub fn finish(&mut self, mut in_flight: InFlight) -> Result<FinishedFrame> {
        self.draw_lines(&mut in_flight)?;
        let InFlight { frame, outputs, found, triangles, busy, .. } = in_flight;
        let record_ms = busy.saturating_sub(frame.waited).as_secs_f64() * 1e3;
        self.timings = Timings { record_ms, triangles, ..self.executor.end_frame(frame)? };
        Ok(FinishedFrame { outputs, found })
    }
}

impl InFlight {
    fn record_last(&mut self, recording: &mut Recording, last_passes: LastPasses, strokes: &Strokes) {
        for (name, texture) in last_passes.record(recording, strokes) {
            let mut readback = None;
            if self.destination == Destination::Host {
                readback = Some(recording.pass("readback", |recording| recording.read_texture(&texture)));
            }
            self.outputs.push(Output { name, texture, readback });
        }
    }
}

impl FinishedFrame {
    /// The job must have asked for the colour.
    pub fn color_texture(self) -> Arc<Texture> {
        let color = self.outputs.into_iter().find(|output| output.name == ImageName::Color);
        color.expect("a job gets the images that it asks for").texture
    }

    /// Returns the images that were read back.
    pub fn take_images(&mut self) -> Result<NamedImages> {
        let mut images = NamedImages::default();
        for Output { name, texture, readback } in self.outputs.drain(..) {
            if let Some(readback) = readback {
                images.0.push((name, read_image(&readback, texture.desc.size)?));
            }
        }
        Ok(images)
    }
}

pub(super) fn read_image(readback: &BufferSlice, [width, height]: [u32; 2]) -> Result<Image> {
    Ok(Image::new(width, height, readback.read(|bytes| bytes.as_chunks().0.to_vec())?))
}
