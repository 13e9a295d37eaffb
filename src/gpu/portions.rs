//! Cuts a pass of many triangles into portions, for a software driver.
//!
//! Such a driver sets up all of a pass's triangles on one thread before its rasteriser begins, and holds some 400 bytes
//! for each. A timestamp after a portion makes lavapipe rasterise that one while it sets up the next. A render pass for
//! each portion also bounds the memory.

use super::draw::{Attachment, Count, Draw, IndexedRange, Load};
use super::frame::Frame;
use crate::Result;

/// Multiples of six, so that they end no triangle or line half-way.
const PASS_INDICES: u32 = 3 << 16;
const LEAST_FLUSHED_INDICES: u32 = 3 << 12;
/// Each flush visits every tile of the target.
const MOST_FLUSHES: u32 = 5;
/// A smaller target is rasterised in less time than it takes to wake the threads.
const LEAST_FLUSHED_HEIGHT: u32 = 512;

impl Frame {
    /// Renders to a colour target, a depth target or both.
    pub fn draw(&mut self, color: Option<Attachment>, depth: Option<Attachment>, draws: &[Draw]) -> Result<()> {
        // Smaller passes are not worth the waits between portions.
        let is_heavy = total_indices(draws) > 2 * u64::from(PASS_INDICES);
        if !(is_heavy && self.saves_memory && self.gpu.adapter.is_software()) {
            return self.render_flushing(color, depth, draws);
        }

        for (index, portion) in split(draws, PASS_INDICES).iter().enumerate() {
            let [color, depth] = [color, depth].map(|attachment| {
                let whole = attachment?;
                let load = if index == 0 { whole.load } else { Load::Keep };
                Some(Attachment { load, keep: true, ..whole })
            });
            self.render_flushing(color, depth, portion)?;
        }
        Ok(())
    }

    fn render_flushing(&mut self, color: Option<Attachment>, depth: Option<Attachment>, draws: &[Draw]) -> Result<()> {
        let indices = u32::try_from(total_indices(draws)).unwrap_or(u32::MAX);
        let is_large = color.or(depth).is_some_and(|target| target.texture.desc.size[1] >= LEAST_FLUSHED_HEIGHT);
        if !self.gpu.adapter.is_lavapipe || !is_large || indices < 2 * LEAST_FLUSHED_INDICES {
            return self.render(color, depth, draws);
        }

        let portion_indices = (indices / MOST_FLUSHES).max(LEAST_FLUSHED_INDICES).next_multiple_of(6);
        let mut flushing = Vec::new();
        for mut portion in split(draws, portion_indices) {
            if !flushing.is_empty() {
                portion[0].flushes_first = true;
            }
            flushing.append(&mut portion);
        }
        self.render(color, depth, &flushing)
    }
}

fn total_indices(draws: &[Draw]) -> u64 {
    let mut indices = 0;
    for draw in draws {
        if let Count::Ranges(_, ranges) = &draw.count {
            indices += ranges.iter().map(index_count).sum::<u64>();
        }
    }
    indices
}

/// The portions draw the same primitives in the same order. There is at least one.
fn split(draws: &[Draw], most_indices: u32) -> Vec<Vec<Draw>> {
    let mut portions = Vec::new();
    let mut portion = Vec::new();
    let mut indices = 0;
    for draw in draws {
        let Count::Ranges(buffer, ranges) = &draw.count else {
            portion.push(draw.clone());
            continue;
        };
        let with_ranges = |ranges| Draw { count: Count::Ranges(buffer.clone(), ranges), ..draw.clone() };

        let mut taken = Vec::new();
        for piece in ranges.iter().flat_map(|range| pieces(range, most_indices)) {
            if indices > 0 && indices + index_count(&piece) > u64::from(most_indices) {
                portion.push(with_ranges(std::mem::take(&mut taken)));
                portions.push(std::mem::take(&mut portion));
                indices = 0;
            }
            indices += index_count(&piece);
            taken.push(piece);
        }
        portion.push(with_ranges(taken));
    }
    portions.push(portion);
    portions
}

fn index_count(range: &IndexedRange) -> u64 {
    range.indices.len() as u64 * range.instances.len() as u64
}

/// Each fits a portion: several whole instances of a small mesh, or a part of one instance of a large mesh.
fn pieces(range: &IndexedRange, most_indices: u32) -> Vec<IndexedRange> {
    let instances_at_once = (most_indices / range.indices.len().max(1) as u32).max(1);
    let mut pieces = Vec::new();
    for first_instance in range.instances.clone().step_by(instances_at_once as usize) {
        for first_index in range.indices.clone().step_by(most_indices as usize) {
            pieces.push(IndexedRange {
                indices: first_index..range.indices.end.min(first_index + most_indices),
                instances: first_instance..range.instances.end.min(first_instance + instances_at_once),
            });
        }
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drawn(range: &IndexedRange) -> impl Iterator<Item = (u32, u32)> {
        range.instances.clone().flat_map(|instance| range.indices.clone().map(move |index| (instance, index)))
    }

    #[test]
    fn pieces_fit_a_portion_and_keep_the_order() {
        for (indices, instances) in [(30..PASS_INDICES + 90, 1..3), (6..3006, 5..200)] {
            let whole = IndexedRange { indices, instances };
            let pieces = pieces(&whole, PASS_INDICES);
            assert!(pieces.iter().all(|piece| index_count(piece) <= u64::from(PASS_INDICES)));
            assert!(pieces.iter().flat_map(drawn).eq(drawn(&whole)));
        }
    }
}
