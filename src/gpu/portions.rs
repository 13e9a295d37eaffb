//! Cuts a pass of very many triangles into portions, to be rendered one after another.
//!
//! A software driver sets up all of a pass's triangles ahead of its rasteriser, and holds some 400 bytes for each.

use super::draw::{Attachment, Count, Draw, IndexedRange, Load};
use super::frame::Frame;
use crate::Result;

/// A multiple of six, so that it ends no triangle or line half-way.
const PORTION_INDICES: u32 = 3 << 16;
/// Smaller passes are not worth the waits between portions.
const MOST_IN_ONE: u64 = 2 * PORTION_INDICES as u64;

impl Frame {
    /// Renders to a colour target, a depth target or both.
    pub fn draw(&mut self, color: Option<Attachment>, depth: Option<Attachment>, draws: &[Draw]) -> Result<()> {
        let limits_triangles = self.saves_memory && self.gpu.adapter.is_software();
        if !limits_triangles || fit_in_one(draws) {
            return self.render(color, depth, draws);
        }

        for (index, portion) in split(draws).iter().enumerate() {
            let [color, depth] = [color, depth].map(|attachment| {
                let whole = attachment?;
                let load = if index == 0 { whole.load } else { Load::Keep };
                Some(Attachment { load, keep: true, ..whole })
            });
            self.render(color, depth, portion)?;
        }
        Ok(())
    }
}

fn fit_in_one(draws: &[Draw]) -> bool {
    let mut indices = 0;
    for draw in draws {
        if let Count::Ranges(_, ranges) = &draw.count {
            indices += ranges.iter().map(index_count).sum::<u64>();
        }
    }
    indices <= MOST_IN_ONE
}

/// The portions draw the same primitives in the same order. There is at least one.
fn split(draws: &[Draw]) -> Vec<Vec<Draw>> {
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
        for piece in ranges.iter().flat_map(pieces) {
            if indices > 0 && indices + index_count(&piece) > u64::from(PORTION_INDICES) {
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
fn pieces(range: &IndexedRange) -> Vec<IndexedRange> {
    let instances_at_once = (PORTION_INDICES / range.indices.len().max(1) as u32).max(1);
    let mut pieces = Vec::new();
    for first_instance in range.instances.clone().step_by(instances_at_once as usize) {
        for first_index in range.indices.clone().step_by(PORTION_INDICES as usize) {
            pieces.push(IndexedRange {
                indices: first_index..range.indices.end.min(first_index + PORTION_INDICES),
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
        for (indices, instances) in [(30..PORTION_INDICES + 90, 1..3), (6..3006, 5..200)] {
            let whole = IndexedRange { indices, instances };
            let pieces = pieces(&whole);
            assert!(pieces.iter().all(|piece| index_count(piece) <= u64::from(PORTION_INDICES)));
            assert!(pieces.iter().flat_map(drawn).eq(drawn(&whole)));
        }
    }
}
