//! Measuring one case.

use std::sync::Arc;
use std::time::Instant;

use super::cycle::Cycle;
use super::window::Screen;
use crate::gpu::Gpu;
use crate::profile::{Case, FrameRecord, Subject, Technique};
use crate::render::{ImageName, Job};
use crate::{Renderer, Result};

/// Unless told how many frames to measure, a case takes as many as fit this time, within these limits.
const CASE_MS: f64 = 500.0;
const FEWEST_FRAMES: u32 = 5;
const MOST_FRAMES: u32 = 500;
/// Without a warm-up there is no time to go by.
const FRAMES_WITHOUT_WARMUP: u32 = 30;
/// A share of the cycle, between frames that are not measured. No two frames in a row are then alike, so none can
/// reuse what the one before worked out.
const UNMEASURED_STEP: f64 = 1.0 / 97.0;

pub(super) struct Stopwatch {
    pub gpu: Arc<Gpu>,
    pub frames: Option<u32>,
    pub warmup: u32,
    pub wants_thumbnails: bool,
    pub started: Instant,
    pub screen: Option<Screen>,
}

/// A renderer of a case's own, so that no memory is left over from the case before.
pub(super) fn renderer_for(gpu: &Arc<Gpu>, subject: &Subject) -> Renderer {
    let mut renderer = Renderer::on(gpu);
    renderer.set_strips_on_cpu(subject.technique == Some(Technique::CpuLoop));
    renderer
}

impl Stopwatch {
    pub fn measure(&mut self, subject: Subject, cycle: &Cycle) -> Result<Case> {
        let mut renderer = renderer_for(&self.gpu, &subject);
        let fitting = self.warm_up(&mut renderer, cycle)?;
        let frames = self.frames.unwrap_or(fitting);

        let mut records = Vec::new();
        let mut bytes_after_first = 0;
        for index in 0..frames {
            let job = cycle.job(f64::from(index) / f64::from(frames));
            records.push(self.frame(&mut renderer, job)?);
            if index == 0 {
                bytes_after_first = self.gpu.allocated_bytes();
            }
        }

        let mut case = Case::of(subject, records, self.screen.is_some());
        case.warmup = self.warmup;
        case.memory_bytes = self.gpu.allocated_bytes();
        case.memory_growth_bytes = case.memory_bytes as i64 - bytes_after_first as i64;

        let phase = if frames > 1 { 0.0 } else { UNMEASURED_STEP };
        self.count(&mut renderer, cycle.job(phase), &mut case)?;
        Ok(case)
    }

    /// The window's present mode, or `None` when there is no window.
    pub fn present_mode(&self) -> Option<String> {
        self.screen.as_ref().map(Screen::present_mode)
    }

    /// Fails on a leak, or on what validation says last.
    pub fn close(self) -> Result<()> {
        let gpu = self.gpu.clone();
        drop(self);
        gpu.close()
    }

    /// Returns how many frames fit a case's time.
    fn warm_up(&mut self, renderer: &mut Renderer, cycle: &Cycle) -> Result<u32> {
        let mut fitting = FRAMES_WITHOUT_WARMUP;
        for frames_to_go in (1..=self.warmup).rev() {
            let job = cycle.job(-f64::from(frames_to_go) * UNMEASURED_STEP);
            let record = self.frame(renderer, job)?;
            fitting = ((CASE_MS / record.wall_ms) as u32).clamp(FEWEST_FRAMES, MOST_FRAMES);
        }
        Ok(fitting)
    }

    fn frame(&mut self, renderer: &mut Renderer, job: Job) -> Result<FrameRecord> {
        let start_ms = self.now_ms();
        let picture = renderer.render_on_device(job)?;
        let timings = renderer.timings().clone();
        if let Some(screen) = &mut self.screen {
            screen.show(&picture)?;
        }
        Ok(FrameRecord { start_ms, wall_ms: self.now_ms() - start_ms, timings })
    }

    /// Counting and reading back cost time, so they have a frame of their own.
    fn count(&self, renderer: &mut Renderer, job: Job, case: &mut Case) -> Result<()> {
        case.vertices = job.scene.pose().vertex_count();
        renderer.count_statistics(true);
        let picture = renderer.render_job(job)?.take(ImageName::Color);
        case.pipeline_statistics = renderer.timings().statistics;
        if self.wants_thumbnails {
            case.set_thumbnail(&picture);
        }
        Ok(())
    }

    fn now_ms(&self) -> f64 {
        self.started.elapsed().as_secs_f64() * 1e3
    }
}
