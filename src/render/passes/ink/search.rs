//! The first two steps of the ink: finding a frame's lines on the device, and chaining them into strokes.

use std::sync::Arc;

use super::crossing_table;
use super::crossings::CrossingCache;
use super::edge_table::Tables;
use super::finder::{Finder, FoundPieces, MOST_PIECES, Part};
use super::line_piece::{self, LinePiece};
use super::segments;
use crate::Result;
use crate::gpu::{Recording, Texture};
use crate::lines::{self, Pen, Strokes};
use crate::render::mesh_draws::inked_primitives;
use crate::render::passes::inputs::PassInputs;
use crate::render::unit_space::UnitShot;

/// A search takes one round, unless the lines turn out to need more room than they were given.
pub(in crate::render) struct LineSearch {
    finder: Finder,
    pens: Vec<Pen>,
    unit: UnitShot,
    picture_size: [u32; 2],
    /// How many pieces a round has room for.
    pub room: u64,
    parts_left: Vec<Part>,
    round: Option<(Part, FoundPieces)>,
    pieces: Vec<LinePiece>,
}

impl LineSearch {
    /// `None` where no edge is in view. `least_room` is what earlier frames have needed.
    pub fn new(
        recording: &mut Recording,
        inputs: &PassInputs,
        crossings: &mut CrossingCache,
        depth: &Arc<Texture>,
        least_room: u64,
    ) -> Option<Self> {
        /// About how many edges there are to each piece of line, for a first guess at the room that they need.
        const EDGES_PER_PIECE: u64 = 16;
        let inked = inked_primitives(inputs.visible);
        let mut tables = Tables::default();
        for visible in &inked {
            tables.add_edges(inputs, visible);
        }
        crossing_table::add(recording, inputs, &inked, &crossings.find(inputs), &mut tables);
        if tables.all.is_empty() {
            return None;
        }

        let finder = Finder::new(inputs, tables.all, depth);
        Some(Self {
            room: (finder.item_count() / EDGES_PER_PIECE).clamp(least_room, MOST_PIECES),
            finder,
            pens: tables.pens,
            unit: *inputs.unit,
            picture_size: inputs.job.shot.size,
            parts_left: vec![Part::WHOLE],
            round: None,
            pieces: Vec::new(),
        })
    }

    pub fn is_complete(&self) -> bool {
        self.parts_left.is_empty() && self.round.is_none()
    }

    pub fn record_round(&mut self, recording: &mut Recording) {
        if let Some(part) = self.parts_left.pop() {
            let found = recording.pass("ink-edges", |recording| self.finder.record(recording, part, self.room));
            self.round = Some((part, found));
        }
    }

    /// Takes in what the last round found. Its commands must have finished.
    pub fn read_round(&mut self) -> Result<()> {
        let Some((part, found)) = self.round.take() else { return Ok(()) };
        let needed = found.candidate_count()?;
        if needed <= found.room() || part.count >= self.finder.item_count() {
            return found.append_to(&mut self.pieces);
        }

        self.room = needed.min(MOST_PIECES);
        if needed <= MOST_PIECES {
            self.parts_left.push(part);
        } else {
            self.parts_left.extend(part.halves());
        }
        Ok(())
    }

    /// The search must be complete.
    pub fn chain(self) -> Strokes {
        let pieces = line_piece::sorted(&self.pieces);
        lines::strokes(&segments::segments(&pieces, &self.unit, self.picture_size), &self.pens)
    }
}
