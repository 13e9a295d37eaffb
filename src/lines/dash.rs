//! Cuts strokes into dashes that keep their places on the model.
//!
//! The model is sliced across whichever of its axes the line most nearly follows. Unlike a distance along the stroke,
//! that does not slide as the stroke's ends come into sight.

use super::chain::ChainSample;
use super::pen::Pen;
use super::segment::Kind;
use super::stroke::Stroke;
use crate::style::settings::HiddenLines;

#[derive(Clone, Copy)]
pub(super) struct Dashes {
    /// A dash and its gap together are this many pixels long.
    period: f32,
    /// The share of the period in which the pen is down.
    duty: f32,
}

impl Dashes {
    pub fn of(pen: &Pen, kind: Kind) -> Option<Self> {
        /// A hidden line's dash, in pixels and in the pen's widths.
        const HIDDEN_PIXELS: f32 = 3.0;
        const HIDDEN_WIDTHS: f32 = 2.5;
        const SHORTEST_PERIOD: f32 = 2.0;
        let mut dash = pen.dash;
        if dash == 0.0 && kind == Kind::Hidden && pen.hidden == HiddenLines::Dashed {
            dash = HIDDEN_PIXELS + HIDDEN_WIDTHS * pen.width;
        }
        if dash == 0.0 {
            return None;
        }
        // Round ends add the line's width to each dash.
        let period = (dash * (1.0 + pen.dash_gap)).max(SHORTEST_PERIOD);
        let drawn = (dash - pen.width_of(kind)).max(dash / 16.0);
        Some(Self { period, duty: drawn / period })
    }
}

/// `samples` has an entry for each of the stroke's points.
pub(super) fn cut(stroke: &Stroke, samples: &[ChainSample], dashes: Dashes, strokes: &mut Vec<Stroke>) {
    /// A line that runs away from the eye has more dashes than can be told apart, and is drawn whole.
    const MOST_DASHES_PER_PIXEL: f32 = 0.5;
    let empty = || Stroke { points: Vec::new(), ..*stroke };
    let mut dash = empty();
    for ([from, to], [before, sample]) in stroke.points.array_windows().zip(samples.array_windows()) {
        let axis = (sample.at.anchor - before.at.anchor).abs().max_position();
        let start = before.at.anchor[axis] / dashes.period;
        let span = sample.at.anchor[axis] / dashes.period - start;

        // The shares of the way at which the pen goes down or up.
        let mut shares = vec![0.0, 1.0];
        let is_too_fine = span.abs() > MOST_DASHES_PER_PIXEL * sample.stride.max(1.0);
        if !is_too_fine && span != 0.0 {
            let first_period = start.min(start + span).floor();
            for period in 0..=span.abs().ceil() as u32 {
                for phase in [0.0, dashes.duty] {
                    shares.push((first_period + period as f32 + phase - start) / span);
                }
            }
            shares.retain(|share| (0.0..=1.0).contains(share));
            shares.sort_by(f32::total_cmp);
            shares.dedup();
        }

        for &[low, high] in shares.array_windows() {
            let phase = (start + span * low.midpoint(high)).rem_euclid(1.0);
            if is_too_fine || phase < dashes.duty {
                if dash.points.is_empty() {
                    dash.points.push(from.lerp(*to, low));
                }
                dash.points.push(from.lerp(*to, high));
            } else if !dash.points.is_empty() {
                std::mem::replace(&mut dash, empty()).finish_into(strokes);
            }
        }
    }
    if !dash.points.is_empty() {
        dash.finish_into(strokes);
    }
}
