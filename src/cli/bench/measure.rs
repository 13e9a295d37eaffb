//! Measuring one case.

use std::sync::Arc;
use std::time::Instant;

use super::motion::Motion;
use crate::gpu::{Gpu, Texture};
use crate::profile::{Case, FrameRecord, Subject, Technique};
use crate::render::Job;
use crate::{Renderer, Result};

/// Unless told how many frames to measure, a case takes as many as fit this time, within these limits.
const CASE_MS: f64 = 500.0;
const FRAMES: (u32, u32) = (5, 500);

pub(super) struct Stopwatch {
    pub gpu: Arc<Gpu>,
    pub frames: Option<u32>,
    pub warmup: u32,
    pub wants_thumbnails: bool,
    pub started: Instant,
    #[cfg(feature = "viewer")]
    pub screen: Option<crate::viewer::Screen>,
}

impl Stopwatch {
    pub fn measure(&mut self, subject: Subject, motion: &Motion) -> Result<Case> {
        // A renderer of its own, so that no memory is left over from the case before.
        let mut renderer = Renderer::on(&self.gpu)?;
        renderer.set_strips_on_cpu(subject.technique == Some(Technique::CpuLoop));
        let target = renderer.new_target([subject.width, subject.height])?;
        let mut last_ms = None;
        for to_go in (1..=self.warmup).rev() {
            last_ms = Some(self.frame(&mut renderer, &target, &motion.job(-f64::from(to_go) / 97.0))?.wall_ms);
        }
        let fitting = last_ms.map_or(30, |last_ms| ((CASE_MS / last_ms) as u32).clamp(FRAMES.0, FRAMES.1));
        let frames = self.frames.unwrap_or(fitting);
        let (mut records, mut first_bytes) = (Vec::new(), None);
        for index in 0..frames {
            records.push(self.frame(&mut renderer, &target, &motion.job(f64::from(index) / f64::from(frames)))?);
            first_bytes.get_or_insert_with(|| self.gpu.allocated_bytes());
        }
        let memory_bytes = self.gpu.allocated_bytes();

        let job = motion.job(if frames > 1 { 0.0 } else { 1.0 / 97.0 });
        let mut case = Case {
            vertices: job.scene.pose().vertex_count(),
            warmup: self.warmup,
            memory_bytes,
            memory_growth_bytes: memory_bytes as i64 - first_bytes.unwrap_or(memory_bytes) as i64,
            ..Case::of(subject, records, self.present_mode().is_some())
        };
        // Counting and reading back cost time, so they have a frame of their own.
        renderer.count_statistics(true);
        renderer.render_each([Ok(job)], |picture, timings| {
            case.pipeline_statistics = timings.statistics;
            if self.wants_thumbnails {
                case.set_thumbnail(&picture);
            }
            Ok(())
        })?;
        Ok(case)
    }

    /// `None` offscreen.
    pub fn present_mode(&self) -> Option<String> {
        #[cfg(feature = "viewer")]
        if let Some(screen) = &self.screen {
            return Some(screen.present_mode());
        }
        None
    }

    /// Fails on a leak, or on what validation says last.
    pub fn close(self) -> Result<()> {
        let gpu = self.gpu.clone();
        drop(self);
        gpu.close()
    }

    fn frame(&mut self, renderer: &mut Renderer, target: &Arc<Texture>, job: &Job) -> Result<FrameRecord> {
        let now_ms = || self.started.elapsed().as_secs_f64() * 1e3;
        let start_ms = now_ms();
        let timings = renderer.draw_into(job, target)?.clone();
        #[cfg(feature = "viewer")]
        if let Some(screen) = &mut self.screen {
            screen.show(target)?;
        }
        Ok(FrameRecord { start_ms, wall_ms: now_ms() - start_ms, timings })
    }
}
