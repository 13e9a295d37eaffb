//! Drops specks and stubs by their length in the picture. They thin away as they shrink, so that none pops.

use super::chain::Chain;
use super::pen::Pen;
use crate::geometry::smoothstep;

/// At an `ink.simplify` of 1, a line of so many pixels and so many of the pen's widths has half its weight.
const SPECK_PIXELS: f32 = 4.0;
const SPECK_WIDTHS: f32 = 1.5;
/// How many pixels longer a sprite's inner lines must be.
const IN_A_SPRITE: f32 = 11.0;
/// How much shorter an inner line may be if it joins two others.
const BETWEEN_LINES: f32 = 0.5;
/// Noise makes no long lines. Between these many specks' lengths, a line that may be noise comes to count in full.
const DOUBTED_SPECKS: f32 = 3.0;
const TRUSTED_SPECKS: f32 = 7.0;

/// Returns whether any of it is left. The outer contour always is.
pub(super) fn fade_if_short(chain: &mut Chain, pen: &Pen) -> bool {
    let weight = weight(chain, pen);
    let speck_length = speck_length(pen);
    let trust = smoothstep(DOUBTED_SPECKS * speck_length, TRUSTED_SPECKS * speck_length, chain.length);
    let mut is_left = false;
    for sample in &mut chain.samples {
        sample.weight = (sample.weight.max(trust) * weight).max(sample.outer);
        is_left |= sample.weight > 0.0;
    }
    is_left
}

fn speck_length(pen: &Pen) -> f32 {
    pen.simplify * (SPECK_PIXELS + SPECK_WIDTHS * pen.width)
}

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
