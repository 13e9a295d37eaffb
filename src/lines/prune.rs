//! Drops lines that are too short in the picture. A line thins as it shrinks, so that it never vanishes all at once.

use super::chain::Chain;
use super::pen::Pen;
use crate::geometry::smoothstep;

/// A speck is this many pixels plus this many pen widths long, at an `ink.simplify` of 1. It gets half its weight.
const SPECK_PIXELS: f32 = 4.0;
const SPECK_WIDTHS: f32 = 1.5;
/// In a sprite, an inner line must be this many pixels longer to get the same weight.
const IN_A_SPRITE: f32 = 11.0;
/// An inner line that joins two others needs only this share of the usual length.
const BETWEEN_LINES: f32 = 0.5;
/// Noise makes only short lines. So a faint line gains full weight as it grows between these many specks' lengths.
const LONGEST_NOISE: f32 = 3.0;
const SURELY_NO_NOISE: f32 = 7.0;

/// Thins a short chain, and returns whether any of it is left. The outer contour is never thinned.
pub(super) fn fade_if_short(chain: &mut Chain, pen: &Pen) -> bool {
    let weight = weight(chain, pen);
    let speck_length = speck_length(pen);
    let least_weight = smoothstep(LONGEST_NOISE * speck_length, SURELY_NO_NOISE * speck_length, chain.length);
    let mut is_left = false;
    for sample in &mut chain.samples {
        sample.weight = (sample.weight.max(least_weight) * weight).max(sample.outer);
        is_left |= sample.weight > 0.0;
    }
    is_left
}

fn speck_length(pen: &Pen) -> f32 {
    pen.simplify * (SPECK_PIXELS + SPECK_WIDTHS * pen.width)
}

/// The share of its width that a chain keeps, by its own length and that of the lines that it is connected to.
fn weight(chain: &Chain, pen: &Pen) -> f32 {
    let has_loose_end = !chain.is_closed && chain.turn_cosines.contains(&None);
    if has_loose_end && chain.length <= pen.width_of(chain.kind) {
        return 0.0;
    }
    if pen.simplify == 0.0 {
        return 1.0;
    }

    let speck_length = speck_length(pen);
    let fade = |length: f32, limit: f32| smoothstep(0.5 * limit, 1.5 * limit, length);
    let mut limit = speck_length + pen.simplify * IN_A_SPRITE * (1.0 - pen.detail);
    let as_network = fade(chain.network_length, 2.0 * limit);
    if chain.kind.is_outline() {
        return if has_loose_end { as_network.min(fade(chain.length, speck_length)) } else { as_network };
    }

    if !has_loose_end && !chain.is_closed {
        limit *= 1.0 + (BETWEEN_LINES - 1.0) * pen.detail;
    }
    as_network.min(fade(chain.length, limit))
}
