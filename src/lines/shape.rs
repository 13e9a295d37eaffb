//! Draws a chain as a pen would: it weighs, tapers and bends the line, and lifts at corners.
//!
//! Every effect is a continuous function of the model and the view, and none depends on where a chain begins or which
//! way it runs. That is what holds strokes steady from frame to frame.

use glam::{Vec2, Vec3, Vec4};

use super::chain::{Chain, ChainSample};
use super::dash::{self, Dashes};
use super::noise::noise;
use super::pen::Pen;
use super::segment::Kind;
use super::stroke::{Point, Stroke};
use crate::geometry::smoothstep;
use crate::style::settings::HiddenLines;

/// A turn of 50 degrees begins to be a corner, and one of 100 is fully so.
const CORNER_COSINE: f32 = 0.64;
const FULL_CORNER_COSINE: f32 = -0.17;
/// A leg of fewer pixels than this is a hook on its neighbour, and no stroke of its own.
const SHORTEST_LEG: f32 = 6.0;

pub(super) fn add_strokes(chain: &Chain, pen: &Pen, strokes: &mut Vec<Stroke>) {
    let lifts = lifts(chain);
    let points = points(chain, pen, &lifts);
    let lifts_at_corners = !pen.is_even(chain.kind) || pen.overshoot > 0.0;
    let dashes = Dashes::of(pen, chain.kind);

    let mut start = 0;
    let mut travelled = 0.0;
    let mut start_distance = 0.0;
    let last = points.len() - 1;
    for index in 0..=last {
        let goes_on = index < last && !chain.samples[index + 1].is_doubled && is_drawn(&points[index..=index + 1], pen);
        travelled += chain.samples[index].stride;
        let is_hook = pen.overshoot == 0.0 && (travelled - start_distance).min(chain.length - travelled) < SHORTEST_LEG;
        let is_corner = lifts_at_corners && lifts[index] > 0.0 && !is_hook;
        if goes_on && !is_corner {
            continue;
        }
        if index > start {
            let samples = &chain.samples[start..=index];
            let mut stroke =
                Stroke { kind: chain.kind, alpha: alpha(pen, chain.kind), points: points[start..=index].to_vec() };
            if pen.is_even(chain.kind) {
                stroke.set_width(pen.width_of(chain.kind));
            }
            if let Some(dashes) = dashes {
                dash::cut(&stroke, samples, dashes, strokes);
            } else {
                overshoot(&mut stroke, samples, [lifts[start], lifts[index]], pen);
                stroke.finish_into(strokes);
            }
        }
        start = if goes_on { index } else { index + 1 };
        start_distance = travelled;
    }
}

fn is_drawn(link: &[Point], pen: &Pen) -> bool {
    /// A line of fewer pixels is left out. Without anti-aliasing any line is a pixel wide, so more faint ones must go.
    const THINNEST: f32 = 0.12;
    const THINNEST_ALIASED: f32 = 0.4;
    let thinnest = if pen.is_antialiased { THINNEST } else { THINNEST_ALIASED };
    link[0].width.max(link[1].width) > thinnest.min(pen.width / 4.0)
}

fn alpha(pen: &Pen, kind: Kind) -> f32 {
    const FAINT: f32 = 0.3;
    if kind == Kind::Hidden && pen.hidden == HiddenLines::Faint { pen.alpha * FAINT } else { pen.alpha }
}

/// Says how far the pen is lifted at each sample: 1 at a loose end, less at a corner, and 0 along the way.
fn lifts(chain: &Chain) -> Vec<f32> {
    const AT_A_CORNER: f32 = 0.7;
    let at_turn = |cosine: f32| AT_A_CORNER * smoothstep(-CORNER_COSINE, -FULL_CORNER_COSINE, -cosine);
    let mut lifts = Vec::with_capacity(chain.samples.len());
    for index in 0..chain.samples.len() {
        let [arriving, leaving] = chain.directions(index);
        lifts.push(at_turn(arriving.dot(leaving)));
    }
    if !chain.is_closed {
        for (index, cosine) in [0, lifts.len() - 1].into_iter().zip(chain.turn_cosines) {
            lifts[index] = cosine.map_or(1.0, at_turn);
        }
    }
    lifts
}

/// The pen's shift in x and y, its boldness and its weight at a sample, before they are smoothed along the line.
fn pen_effect(sample: &ChainSample, pen: &Pen, kind: Kind) -> Vec4 {
    /// The distance over which the hand wanders, in pixels and in the pen's widths.
    const WAVE_PIXELS: f32 = 16.0;
    const WAVE_WIDTHS: f32 = 6.0;
    let mut jitter = Vec3::ZERO;
    if pen.wobble > 0.0 || pen.pressure > 0.0 {
        jitter = noise(sample.at.anchor / (WAVE_PIXELS + WAVE_WIDTHS * pen.width), pen.seed);
    }

    let mut boldness = 1.0;
    if !pen.is_even(kind) {
        boldness *= 1.0 + pen.shade_weight * (sample.shade - 0.5);
        boldness *= 1.0 + pen.near_weight * sample.at.nearness.clamp(-1.0, 1.0) / 2.0;
        boldness *= 1.0 + pen.outer_weight * sample.outer;
        boldness *= 1.0 + pen.pressure * jitter.z;
    }
    Vec4::new(jitter.x * pen.wobble, jitter.y * pen.wobble, boldness, sample.weight)
}

fn points(chain: &Chain, pen: &Pen, lifts: &[f32]) -> Vec<Point> {
    /// Effects are smoothed over this many of the pen's steps, and a taper is up to this many long.
    const SMOOTHING: f32 = 1.2;
    const TAPER_LENGTH: f32 = 5.0;
    /// The outer contour holds the figure together, so it hardly tapers.
    const OUTER_RELIEF: f32 = 0.45;
    let smoothing = SMOOTHING * pen.step();
    let effects: Vec<Vec4> = chain.samples.iter().map(|sample| pen_effect(sample, pen, chain.kind)).collect();
    let effects = chain.sweep(&effects, |so_far, stride, own| so_far.lerp(own, stride / (stride + smoothing)));

    let taper_length = TAPER_LENGTH * pen.step() * (1.0 + pen.detail) / 2.0;
    let lifts: Vec<f32> =
        lifts.iter().zip(&chain.samples).map(|(lift, sample)| lift * (1.0 - OUTER_RELIEF * sample.outer)).collect();
    let lifts = chain.sweep(&lifts, |so_far, stride, own| own.max(so_far - stride / taper_length));

    let width = pen.width_of(chain.kind);
    let mut points = Vec::with_capacity(effects.len());
    for ((sample, effects), lifts) in chain.samples.iter().zip(effects).zip(lifts) {
        let [x, y, boldness, weight] = effects[0].midpoint(effects[1]).to_array();
        let weight = weight.max(sample.outer);
        let lift = lifts[0].max(lifts[1]);
        let share =
            if pen.is_even(chain.kind) { weight.round() } else { boldness * weight * (1.0 - pen.taper * lift * lift) };
        let position = sample.at.position + Vec2::new(x, y);
        points.push(Point { position, width: width * share, depth: sample.at.depth, color: sample.color });
    }
    points
}

/// Carries each end on past its corner.
fn overshoot(stroke: &mut Stroke, samples: &[ChainSample], lifts: [f32; 2], pen: &Pen) {
    /// An overshoot is at most this share of the stroke's own length.
    const LONGEST: f32 = 0.25;
    /// These two lengths are in pixels.
    const WAVELENGTH: f32 = 24.0;
    const SHORTEST: f32 = 0.05;
    if pen.overshoot == 0.0 {
        return;
    }
    let reach = pen.overshoot.min(LONGEST * stroke.length());
    let last = samples.len() - 1;
    // The far end comes first, so that the near one's index holds.
    for (tip, inner, lift) in [(last, last - 1, lifts[1]), (0, 1, lifts[0])] {
        let random_share = (1.0 + noise(samples[tip].at.anchor / WAVELENGTH, !pen.seed).x) / 2.0;
        let length = reach * random_share * lift;
        if length < SHORTEST {
            continue;
        }
        let heading = (samples[tip].at.position - samples[inner].at.position).normalize_or_zero();
        let mut point = stroke.points[tip];
        point.position += heading * length;
        point.width *= 1.0 - pen.taper * lift * random_share;
        stroke.points.insert(if tip == 0 { 0 } else { tip + 1 }, point);
    }
}
