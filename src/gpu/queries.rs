//! One frame's timestamps and pipeline statistics.

use std::sync::Arc;

use ash::vk;

use super::checked::Checked;
use super::device::Gpu;
use crate::timings::PipelineStatistics;
use crate::{PassTiming, Result};

const MOST_PASSES: usize = 32;
/// Two for each pass, and then those that are written only to flush.
const TIMESTAMPS: u32 = 2 * MOST_PASSES as u32 + 192;

/// A device's timestamp counter.
#[derive(Clone, Copy)]
struct Clock {
    bits: u32,
    nanoseconds_a_tick: f64,
}

impl Clock {
    fn milliseconds(self, from: u64, to: u64) -> f64 {
        let ticks = to.wrapping_sub(from) & (u64::MAX >> (64 - self.bits));
        ticks as f64 * self.nanoseconds_a_tick / 1e6
    }
}

pub(super) struct Queries {
    gpu: Arc<Gpu>,
    timestamps: Option<vk::QueryPool>,
    statistics: Option<vk::QueryPool>,
    is_counting: bool,
    /// What the frame's earlier command buffers counted.
    counted: [u64; 5],
    passes: Vec<&'static str>,
    flushes: usize,
}

impl Queries {
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let mut queries = Self {
            gpu: gpu.clone(),
            timestamps: None,
            statistics: None,
            is_counting: false,
            counted: [0; 5],
            passes: Vec::new(),
            flushes: 0,
        };

        // SAFETY: the infos point to nothing, and each kind of query is made only where the device has it.
        let create = |info| unsafe { gpu.device.create_query_pool(&info, None) }.or_cannot("create a query pool");
        let info = vk::QueryPoolCreateInfo::default();
        if gpu.adapter.timestamp_bits > 0 {
            queries.timestamps = Some(create(info.query_type(vk::QueryType::TIMESTAMP).query_count(TIMESTAMPS))?);
        }
        if gpu.adapter.has_statistics {
            use vk::QueryPipelineStatisticFlags as Count;
            let geometry =
                Count::INPUT_ASSEMBLY_PRIMITIVES | Count::VERTEX_SHADER_INVOCATIONS | Count::CLIPPING_PRIMITIVES;
            let counts = geometry | Count::FRAGMENT_SHADER_INVOCATIONS | Count::COMPUTE_SHADER_INVOCATIONS;
            let info = info.query_type(vk::QueryType::PIPELINE_STATISTICS).query_count(1).pipeline_statistics(counts);
            queries.statistics = Some(create(info)?);
        }
        Ok(queries)
    }

    /// `commands` must be recording, outside any rendering, here and in the methods below.
    pub fn begin_frame(&mut self, commands: vk::CommandBuffer, count_statistics: bool) {
        self.passes.clear();
        self.flushes = 0;
        self.is_counting = count_statistics;
        self.counted = [0; 5];
        if let Some(pool) = self.timestamps {
            // SAFETY: the frame that last used the pool has finished.
            unsafe { self.gpu.device.cmd_reset_query_pool(commands, pool, 0, TIMESTAMPS) };
        }
        self.begin_count(commands);
    }

    /// A count cannot span command buffers. This goes on with one that has been ended and waited for.
    pub fn resume_count(&mut self, commands: vk::CommandBuffer) -> Result<()> {
        if let Some(pool) = self.active_statistics() {
            self.counted = self.total_counts(pool)?;
        }
        self.begin_count(commands);
        Ok(())
    }

    fn begin_count(&self, commands: vk::CommandBuffer) {
        if let Some(pool) = self.active_statistics() {
            // SAFETY: the commands that last used the pool have finished.
            unsafe {
                self.gpu.device.cmd_reset_query_pool(commands, pool, 0, 1);
                self.gpu.device.cmd_begin_query(commands, pool, 0, vk::QueryControlFlags::empty());
            }
        }
    }

    pub fn end_count(&self, commands: vk::CommandBuffer) {
        if let Some(pool) = self.active_statistics() {
            // SAFETY: `begin_count` began this query in the same command buffer.
            unsafe { self.gpu.device.cmd_end_query(commands, pool, 0) };
        }
    }

    pub fn begin_pass(&mut self, commands: vk::CommandBuffer, name: &'static str) {
        self.passes.push(name);
        if self.passes.len() <= MOST_PASSES {
            self.stamp(commands, 2 * (self.passes.len() - 1));
        }
    }

    pub fn end_pass(&self, commands: vk::CommandBuffer) {
        if self.passes.len() <= MOST_PASSES {
            self.stamp(commands, 2 * self.passes.len() - 1);
        }
    }

    /// A timestamp that nobody reads. It may come while rendering.
    pub fn flush(&mut self, commands: vk::CommandBuffer) {
        self.stamp(commands, 2 * MOST_PASSES + self.flushes);
        self.flushes += 1;
    }

    fn stamp(&self, commands: vk::CommandBuffer, query: usize) {
        if let Some(pool) = self.timestamps
            && query < TIMESTAMPS as usize
        {
            // SAFETY: the query is in range, and was reset when the frame began.
            unsafe {
                self.gpu.device.cmd_write_timestamp2(
                    commands,
                    vk::PipelineStageFlags2::ALL_COMMANDS,
                    pool,
                    query as u32,
                )
            };
        }
    }

    pub fn active_statistics(&self) -> Option<vk::QueryPool> {
        if self.is_counting { self.statistics } else { None }
    }

    /// Call this only after the frame's fence, so that nothing stalls.
    pub fn pass_timings(&self) -> Result<Vec<PassTiming>> {
        let Some(pool) = self.timestamps else { return Ok(Vec::new()) };
        if self.passes.is_empty() {
            return Ok(Vec::new());
        }

        let mut ticks = vec![0_u64; 2 * self.passes.len().min(MOST_PASSES)];
        self.read(pool, &mut ticks)?;
        let adapter = &self.gpu.adapter;
        let clock = Clock { bits: adapter.timestamp_bits, nanoseconds_a_tick: adapter.limits.timestamp_period.into() };
        let mut timings = Vec::new();
        for (&name, &[start, end]) in self.passes.iter().zip(ticks.as_chunks().0) {
            let start_ms = clock.milliseconds(ticks[0], start);
            timings.push(PassTiming { name, start_ms, gpu_ms: clock.milliseconds(start, end) });
        }
        Ok(timings)
    }

    pub fn statistics(&self) -> Result<Option<PipelineStatistics>> {
        let Some(pool) = self.active_statistics() else { return Ok(None) };
        let [input_primitives, vertex_invocations, clipped_primitives, fragment_invocations, compute_invocations] =
            self.total_counts(pool)?;
        Ok(Some(PipelineStatistics {
            input_primitives,
            vertex_invocations,
            clipped_primitives,
            fragment_invocations,
            compute_invocations,
        }))
    }

    fn total_counts(&self, pool: vk::QueryPool) -> Result<[u64; 5]> {
        let mut latest = [[0_u64; 5]];
        self.read(pool, &mut latest)?;
        Ok(std::array::from_fn(|index| self.counted[index] + latest[0][index]))
    }

    fn read<T>(&self, pool: vk::QueryPool, results: &mut [T]) -> Result<()> {
        let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
        // SAFETY: each of these queries was written by the finished frame, and `T` has the size of one's result.
        unsafe { self.gpu.device.get_query_pool_results(pool, 0, results, flags) }.or_cannot("read its timings")
    }
}

impl Drop for Queries {
    fn drop(&mut self) {
        for pool in [self.timestamps, self.statistics].into_iter().flatten() {
            // SAFETY: the frame that owns the pool has waited for its fence.
            unsafe { self.gpu.device.destroy_query_pool(pool, None) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_narrow_slow_counter_wraps_around() {
        let clock = Clock { bits: 36, nanoseconds_a_tick: 52.08 };
        assert!((clock.milliseconds((1 << 36) - 400, 600) - 0.05208).abs() < 1e-12);
        assert!((clock.milliseconds(0xabc << 36 | 5, 1005) - 0.05208).abs() < 1e-12, "the high bits mean nothing");
    }

    #[test]
    fn a_full_width_counter_wraps_around() {
        assert_eq!(Clock { bits: 64, nanoseconds_a_tick: 1.0 }.milliseconds(u64::MAX - 499_999, 1_500_000), 2.0);
    }
}
