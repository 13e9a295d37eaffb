//! Turns the pieces that the device walked into segments that are wholly in sight or wholly hidden.

use glam::{DVec4, Vec2, Vec3};

use super::edge_table::pixels_per_unit;
use super::line_piece::LinePiece;
use crate::geometry::smoothstep;
use crate::lines::{End, Kind, Segment};
use crate::render::unit_space::UnitShot;
use crate::shaders::*;

pub(super) fn segments(pieces: &[LinePiece], unit: &UnitShot, size: [u32; 2]) -> Vec<Segment> {
    /// The cosines with the light between which a line passes from shade to light.
    const SHADED_COSINE: f32 = -0.4;
    const LIT_COSINE: f32 = 0.6;
    let scale = pixels_per_unit(unit, size);
    let nearness = Nearness::new(unit);
    let end = |place: Vec3, anchor: Vec3| End {
        position: place.truncate(),
        depth: place.z,
        nearness: nearness.at(place.z),
        anchor: anchor * scale,
    };

    let mut segments = Vec::with_capacity(pieces.len());
    for piece in pieces {
        let from = end(piece.from, piece.from_anchor);
        let to = end(piece.to, piece.to_anchor);
        let at = |step: u32| if step == piece.steps { to } else { from.lerp(to, step as f32 / piece.steps as f32) };
        let [red, green, blue, _] = piece.color.to_le_bytes().map(f32::from);
        // A hard crease is a clean line, however small its faces.
        let is_hard = piece.flags & PIECE_HARD_CREASE != 0;
        let shown = Segment {
            ends: [from, to],
            kind: kind(piece.kind),
            pen: piece.pen as usize,
            color: Vec3::new(red, green, blue) / f32::from(u8::MAX),
            shade: 1.0 - smoothstep(SHADED_COSINE, LIT_COSINE, piece.light_cosine),
            is_outer: false,
            is_noisy: !is_hard && piece.flags & (PIECE_MAY_BE_NOISE | PIECE_SMOOTH | PIECE_FALLBACK) != 0,
            is_fallback: piece.flags & PIECE_FALLBACK != 0,
            significance: piece.significance,
        };

        // Other lines only end at the background.
        let outer = if shown.kind.is_outline() { piece.outer } else { 0 };
        for (steps, like) in [
            (piece.shown & !outer, shown),
            (piece.shown & outer, Segment { is_outer: true, ..shown }),
            (piece.hidden, Segment { kind: Kind::Hidden, significance: 1.0, ..shown }),
        ] {
            segments.extend(runs(steps).map(|run| Segment { ends: run.map(at), ..like }));
        }
    }
    segments
}

/// Where each run of set bits starts and ends.
fn runs(bits: u32) -> impl Iterator<Item = [u32; 2]> {
    let mut left = u64::from(bits);
    std::iter::from_fn(move || {
        if left == 0 {
            return None;
        }
        let start = left.trailing_zeros();
        let end = start + (left >> start).trailing_ones();
        left = left >> end << end;
        Some([start, end])
    })
}

fn kind(number: u32) -> Kind {
    match number {
        LINE_SILHOUETTE => Kind::Silhouette,
        LINE_BORDER => Kind::Border,
        LINE_CREASE => Kind::Crease,
        LINE_MATERIAL_BORDER => Kind::MaterialBorder,
        LINE_INTERSECTION => Kind::Intersection,
        _ => unreachable!("the shader has no other kind of line"),
    }
}

/// How far towards the eye a depth lies from the middle of the stage: one linear function of it over another.
struct Nearness {
    numerator: Vec2,
    denominator: Vec2,
}

impl Nearness {
    fn new(unit: &UnitShot) -> Self {
        let clip_to_unit = unit.projection.unit_to_clip.inverse();
        let of_depth = |row: DVec4| Vec2::new(row.dot(clip_to_unit.z_axis) as f32, row.dot(clip_to_unit.w_axis) as f32);
        Self { numerator: of_depth(unit.viewpoint.view_to_world.z_axis.extend(0.0)), denominator: of_depth(DVec4::W) }
    }

    fn at(&self, depth: f32) -> f32 {
        let depth = Vec2::new(depth, 1.0);
        let nearness = self.numerator.dot(depth) / self.denominator.dot(depth);
        if nearness.is_finite() { nearness } else { 0.0 }
    }
}
