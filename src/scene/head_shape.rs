//! Finding the head of a figure that has no rig, above its outstretched arms.

use glam::{DVec2, DVec3};

use crate::geometry::Bounds;

/// The figure's width is measured at this many heights.
const SLICES: usize = 64;
/// The hands are what lies beyond this share of the figure's reach from its axis.
const HANDS_FROM: f64 = 0.75;
/// These are shares of the figure's height: the least reach of outstretched arms, the lowest that their hands hang,
/// the most that those are thick, and the least that a head is tall.
const LEAST_REACH: f64 = 0.2;
const LOWEST_HANDS: f64 = 0.3;
const THICKEST_HANDS: f64 = 0.25;
const SMALLEST_HEAD: f64 = 0.08;
/// A neck is at most this share of the head's width.
const THICKEST_NECK: f64 = 0.85;

pub(super) struct HeadShape {
    /// The height of the neck, where the figure has one.
    pub neck: Option<f64>,
    /// The height of the top of the hands.
    pub hands: f64,
    /// The head reaches this far from the figure's axis. The arms reach further.
    pub radius: f64,
}

impl HeadShape {
    /// `None` unless the triangles are a figure with its arms out.
    pub fn above_arms(triangles: &[[DVec3; 3]], bounds: Bounds) -> Option<Self> {
        let height = bounds.max.y - bounds.min.y;
        let hands = top_of_hands(triangles.as_flattened(), bounds)?;
        let slice_at = |y: f64| ((y - bounds.min.y) / height * SLICES as f64).ceil() as usize;
        let radii = slice_radii(triangles, bounds);

        // Shoulders and sleeves stand higher than the hands, so the head's width is read well above them.
        let clear_of_arms = slice_at(hands.midpoint(bounds.max.y) - height * SMALLEST_HEAD / 2.0).min(SLICES - 1);
        let widest_from = |slice: usize| radii[slice..].iter().copied().fold(0.0, f64::max);
        let necks = (slice_at(hands)..slice_at(bounds.max.y - height * SMALLEST_HEAD).min(SLICES))
            .filter(|&slice| radii[slice] < THICKEST_NECK * widest_from(slice));
        let neck = necks.max_by(|&a, &b| (widest_from(a) - radii[a]).total_cmp(&(widest_from(b) - radii[b])));
        Some(Self {
            neck: neck.map(|slice| slice_height(slice, bounds)),
            hands,
            radius: widest_from(neck.unwrap_or(clear_of_arms)),
        })
    }
}

/// Outstretched arms end in two thin lobes, far out on opposite sides, with room for a head above them.
fn top_of_hands(points: &[DVec3], bounds: Bounds) -> Option<f64> {
    let height = bounds.max.y - bounds.min.y;
    let offsets = points.iter().map(|&point| aside(point, bounds));
    let farthest = offsets.max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))?;
    let reach = farthest.length();
    let along = farthest.try_normalize()?;

    let mut hands = Bounds::EMPTY;
    for &point in points {
        let offset = aside(point, bounds);
        if offset.length() > HANDS_FROM * reach {
            hands.include(DVec3::new(offset.dot(along), point.y, offset.perp_dot(along)));
        }
    }
    let size = hands.max - hands.min;
    let are_two = hands.min.x < 0.0 && size.z < reach;
    let are_thin = reach > LEAST_REACH * height && size.y < THICKEST_HANDS * height;
    let are_halfway_up =
        hands.min.y > bounds.min.y + LOWEST_HANDS * height && hands.max.y < bounds.max.y - SMALLEST_HEAD * height;
    (are_two && are_thin && are_halfway_up).then_some(hands.max.y)
}

/// How far from its axis the figure reaches at each height. A coarse mesh has no vertex at most, so its edges are cut.
fn slice_radii(triangles: &[[DVec3; 3]], bounds: Bounds) -> [f64; SLICES] {
    let mut radii = [0.0_f64; SLICES];
    let slices_below = |y: f64| (y - bounds.min.y) / (bounds.max.y - bounds.min.y) * SLICES as f64;
    for &[a, b, c] in triangles {
        for (from, to) in [(a, b), (b, c), (c, a)] {
            let first = slices_below(from.y.min(to.y)).ceil() as usize;
            let end = slices_below(from.y.max(to.y)).ceil() as usize;
            for (slice, radius) in radii.iter_mut().enumerate().take(end).skip(first) {
                let crossing = from.lerp(to, (slice_height(slice, bounds) - from.y) / (to.y - from.y));
                *radius = radius.max(aside(crossing, bounds).length());
            }
        }
    }
    radii
}

fn slice_height(slice: usize, bounds: Bounds) -> f64 {
    bounds.min.y + (bounds.max.y - bounds.min.y) * slice as f64 / SLICES as f64
}

/// The horizontal offset of a point from the figure's vertical axis.
fn aside(point: DVec3, bounds: Bounds) -> DVec2 {
    DVec2::new(point.x - bounds.centre().x, point.z - bounds.centre().z)
}
