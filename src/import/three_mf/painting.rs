//! The filaments that a slicer's brush left on triangles, each of which it may have cut into a tree of smaller ones.
//!
//! A triangle's paint is a string of hexadecimal digits, read from its end. A digit's low two bits say how many sides
//! are halved. If none is, the high two bits are the filament, where 3 means that further digits add to it. Otherwise
//! they say which corner the cuts are counted from, and the children follow, last first.

use std::collections::HashMap;

use glam::{DVec3, Vec3};

use super::document::MeshObject;
use super::slicer::INHERITED;
use crate::Result;
use crate::import::budget::Budget;
use crate::import::errors::{broken, too_deep};

/// Each level halves a side, and single precision tells no more apart.
const DEEPEST_SPLIT: usize = 48;
/// A piece, its new vertex and their share of the mesh take about this many bytes.
const BYTES_A_PIECE: usize = 160;

/// A whole triangle of the file, or a part of one.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    /// The index of the whole triangle.
    pub triangle: usize,
    pub corners: [PieceCorner; 3],
    pub filament: u32,
}

#[derive(Clone, Copy)]
pub(super) struct PieceCorner {
    /// An index into the object's positions, or past them into the midpoints.
    pub vertex: u32,
    /// Its barycentric coordinates in the whole triangle.
    pub weights: Vec3,
}

/// Cuts an object's triangles. Neighbours share the vertices that it adds.
pub(super) struct Cutter<'a> {
    object: &'a MeshObject,
    budget: &'a Budget,
    midpoints: Vec<DVec3>,
    /// The vertex that halves each edge, by the edge's two ends with the lower first.
    halved: HashMap<[u32; 2], u32>,
}

impl<'a> Cutter<'a> {
    pub fn new(object: &'a MeshObject, budget: &'a Budget) -> Self {
        Self { object, budget, midpoints: Vec::new(), halved: HashMap::new() }
    }

    pub fn position(&self, vertex: u32) -> DVec3 {
        match (vertex as usize).checked_sub(self.object.positions.len()) {
            Some(midpoint) => self.midpoints[midpoint],
            None => self.object.positions[vertex as usize],
        }
    }

    pub fn has_cut(&self) -> bool {
        !self.midpoints.is_empty()
    }

    /// The pieces of those of these triangles that are painted, in the triangles' order.
    pub fn cut(&mut self, triangles: impl Iterator<Item = usize>) -> Result<Vec<Piece>> {
        let mut pieces = Vec::new();
        for triangle in triangles {
            if let Some(paint) = self.object.slicer_paint.get(&triangle) {
                let mut digits = paint.chars().rev().map_while(|digit| digit.to_digit(16));
                self.read_tree(self.whole(triangle), &mut digits, 0, &mut pieces)?;
            }
        }
        Ok(pieces)
    }

    pub fn whole(&self, triangle: usize) -> Piece {
        let vertices = self.object.triangles[triangle].vertices;
        let corners = [0, 1, 2].map(|corner| PieceCorner { vertex: vertices[corner], weights: Vec3::AXES[corner] });
        Piece { triangle, corners, filament: INHERITED }
    }

    /// Replaces each piece that has another's corner on one of its sides with two that meet there.
    ///
    /// Such a T-junction would otherwise crack, and would look to the ink like the open border of a surface.
    pub fn mend_t_junctions(&self, pieces: &mut Vec<Piece>) -> Result<()> {
        let mut index = 0;
        while index < pieces.len() {
            let piece = pieces[index];
            let Some([a, b, c, middle]) = self.halved_side(piece) else {
                index += 1;
                continue;
            };
            self.budget.claim(1, BYTES_A_PIECE)?;
            pieces[index].corners = [a, middle, c];
            pieces.push(Piece { corners: [middle, b, c], ..piece });
        }
        Ok(())
    }

    /// The corners, turned so that the side from the first to the second has a midpoint, and that midpoint.
    fn halved_side(&self, piece: Piece) -> Option<[PieceCorner; 4]> {
        let [a, b, c] = piece.corners;
        for [a, b, c] in [[a, b, c], [b, c, a], [c, a, b]] {
            if let Some(&vertex) = self.halved.get(&edge(a, b)) {
                return Some([a, b, c, PieceCorner { vertex, weights: a.weights.midpoint(b.weights) }]);
            }
        }
        None
    }

    fn read_tree(
        &mut self,
        piece: Piece,
        digits: &mut impl Iterator<Item = u32>,
        depth: usize,
        pieces: &mut Vec<Piece>,
    ) -> Result<()> {
        const FURTHER_DIGITS: u32 = 3;
        const LARGEST_DIGIT: u32 = 15;
        if depth > DEEPEST_SPLIT {
            return Err(too_deep("the pieces of a painted triangle are", DEEPEST_SPLIT));
        }
        self.budget.claim(1, BYTES_A_PIECE)?;
        let mut next_digit = || digits.next().ok_or_else(|| broken("a slicer's paint on a triangle is damaged"));

        let digit = next_digit()?;
        let halved_sides = digit & 0b11;
        let high_bits = digit >> 2;
        if halved_sides == 0 {
            let mut filament = high_bits;
            let mut has_more = high_bits == FURTHER_DIGITS;
            while has_more {
                let digit = next_digit()?;
                filament = filament.saturating_add(digit);
                has_more = digit == LARGEST_DIGIT;
            }
            pieces.push(Piece { filament, ..piece });
            return Ok(());
        }

        let mut corners = piece.corners;
        corners.rotate_left(high_bits as usize);
        for corners in self.children(corners, halved_sides).into_iter().rev() {
            self.read_tree(Piece { corners, ..piece }, digits, depth + 1, pieces)?;
        }
        Ok(())
    }

    /// If one side is halved, it lies opposite the first corner. If two are, they meet at that corner.
    fn children(&mut self, [a, b, c]: [PieceCorner; 3], halved_sides: u32) -> Vec<[PieceCorner; 3]> {
        if halved_sides == 1 {
            let bc = self.midpoint(b, c);
            return vec![[a, b, bc], [bc, c, a]];
        }
        let ab = self.midpoint(a, b);
        let ca = self.midpoint(c, a);
        if halved_sides == 2 {
            return vec![[a, ab, ca], [ab, b, ca], [b, c, ca]];
        }
        let bc = self.midpoint(b, c);
        vec![[a, ab, ca], [ab, b, bc], [bc, c, ca], [ab, bc, ca]]
    }

    fn midpoint(&mut self, from: PieceCorner, to: PieceCorner) -> PieceCorner {
        let position = self.position(from.vertex).midpoint(self.position(to.vertex));
        let vertex = *self.halved.entry(edge(from, to)).or_insert_with(|| {
            self.midpoints.push(position);
            (self.object.positions.len() + self.midpoints.len() - 1) as u32
        });
        PieceCorner { vertex, weights: from.weights.midpoint(to.weights) }
    }
}

fn edge(from: PieceCorner, to: PieceCorner) -> [u32; 2] {
    [from.vertex.min(to.vertex), from.vertex.max(to.vertex)]
}
