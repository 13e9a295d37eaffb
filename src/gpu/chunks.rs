//! Cuts a pass of many triangles into chunks, for a software driver.
//!
//! Such a driver sets up all of a pass's triangles on one thread before its rasteriser begins, and holds some 400 bytes
//! for each. A timestamp after a chunk makes lavapipe rasterise that one while it sets up the next. A render pass for
//! each chunk also bounds the memory.

use super::draw::{Attachments, Count, Draw, IndexedRange, Load};
use super::encoder::Encoder;
use crate::Result;

/// Multiples of six, so that they end no triangle or line half-way.
const PASS_INDICES: u32 = 3 << 16;
const LEAST_FLUSHED_INDICES: u32 = 3 << 12;
/// Each flush visits every tile of the target.
const MOST_FLUSHES: u32 = 5;
/// A smaller target is rasterised in less time than it takes to wake the threads.
const LEAST_FLUSHED_HEIGHT: u32 = 512;

impl Encoder<'_> {
    pub fn draw(&mut self, attachments: &Attachments, draws: &[Draw]) -> Result<()> {
        // Smaller passes are not worth the waits between chunks.
        let is_heavy = total_indices(draws) > 2 * u64::from(PASS_INDICES);
        if !(is_heavy && self.saves_memory) {
            return self.render_flushing(attachments, draws);
        }

        let mut attachments = attachments.clone();
        for (index, chunk) in split(draws, PASS_INDICES).iter().enumerate() {
            for attachment in attachments.colors.iter_mut().chain(&mut attachments.depth) {
                attachment.keep = true;
                if index > 0 {
                    attachment.load = Load::Keep;
                }
            }
            self.render_flushing(&attachments, chunk)?;
        }
        Ok(())
    }

    fn render_flushing(&mut self, attachments: &Attachments, draws: &[Draw]) -> Result<()> {
        let indices = u32::try_from(total_indices(draws)).unwrap_or(u32::MAX);
        let [_, height] = attachments.size();
        let is_worth_it = height >= LEAST_FLUSHED_HEIGHT && indices >= 2 * LEAST_FLUSHED_INDICES;
        if !(is_worth_it && self.frame.gpu.tuning.flushes_within_passes) {
            return self.render(attachments, &[draws]);
        }

        let chunk_indices = (indices / MOST_FLUSHES).max(LEAST_FLUSHED_INDICES).next_multiple_of(6);
        let chunks = split(draws, chunk_indices);
        self.render(attachments, &chunks.iter().map(Vec::as_slice).collect::<Vec<_>>())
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

/// The chunks draw the same primitives in the same order. There is at least one.
fn split(draws: &[Draw], most_indices: u32) -> Vec<Vec<Draw>> {
    let mut chunks = Vec::new();
    let mut chunk = Vec::new();
    let mut indices = 0;
    for draw in draws {
        let Count::Ranges(buffer, ranges) = &draw.count else {
            chunk.push(draw.clone());
            continue;
        };
        let with_ranges = |ranges| Draw { count: Count::Ranges(buffer.clone(), ranges), ..draw.clone() };

        let mut taken = Vec::new();
        for piece in ranges.iter().flat_map(|range| pieces(range, most_indices)) {
            if indices > 0 && indices + index_count(&piece) > u64::from(most_indices) {
                chunk.push(with_ranges(std::mem::take(&mut taken)));
                chunks.push(std::mem::take(&mut chunk));
                indices = 0;
            }
            indices += index_count(&piece);
            taken.push(piece);
        }
        chunk.push(with_ranges(taken));
    }
    chunks.push(chunk);
    chunks
}

fn index_count(range: &IndexedRange) -> u64 {
    range.indices.len() as u64 * range.instances.len() as u64
}

/// Each fits a chunk: several whole instances of a small mesh, or a part of one instance of a large mesh.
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
    fn pieces_fit_a_chunk_and_keep_the_order() {
        for (indices, instances) in [(30..PASS_INDICES + 90, 1..3), (6..3006, 5..200)] {
            let whole = IndexedRange { indices, instances };
            let pieces = pieces(&whole, PASS_INDICES);
            assert!(pieces.iter().all(|piece| index_count(piece) <= u64::from(PASS_INDICES)));
            assert!(pieces.iter().flat_map(drawn).eq(drawn(&whole)));
        }
    }
}
