//! Finished strokes, which the picture and the SVG are both drawn from.

use glam::{Vec2, Vec3};

use super::segment::Kind;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Point {
    /// The position and the width are in pixels.
    pub position: Vec2,
    pub width: f32,
    /// This is the value that the depth buffer would hold.
    pub depth: f32,
    /// The colour is a displayed one, not a linear one.
    pub color: Vec3,
}

/// What the pen draws between going down and lifting. It has round ends and at least two points.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Stroke {
    pub kind: Kind,
    pub alpha: f32,
    pub points: Vec<Point>,
}

/// All the strokes of one picture.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Strokes(pub Vec<Stroke>);

impl Point {
    /// Unlike glam's `lerp`, this leaves a value that the two points share exactly as it is.
    pub(super) fn lerp(self, other: Self, share: f32) -> Self {
        Self {
            position: self.position + (other.position - self.position) * share,
            width: self.width + (other.width - self.width) * share,
            depth: self.depth + (other.depth - self.depth) * share,
            color: self.color + (other.color - self.color) * share,
        }
    }
}

impl Stroke {
    pub fn length(&self) -> f32 {
        self.points.array_windows().map(|[from, to]| from.position.distance(to.position)).sum()
    }

    /// Returns the stroke's width, if that is the same all along.
    pub fn even_width(&self) -> Option<f32> {
        let width = self.points[0].width;
        self.points.iter().all(|point| point.width == width).then_some(width)
    }

    pub fn mean_color(&self) -> Vec3 {
        let mut sum = Vec3::ZERO;
        let mut total = 0.0;
        for [from, to] in self.points.array_windows() {
            let length = from.position.distance(to.position);
            sum += from.color.midpoint(to.color) * length;
            total += length;
        }
        if total > 0.0 { sum / total } else { self.points[0].color }
    }

    pub(super) fn set_width(&mut self, width: f32) {
        for point in &mut self.points {
            point.width = width;
        }
    }

    /// Drops the points that lie in line with their neighbours, and adds the stroke to `strokes`.
    pub(super) fn finish_into(mut self, strokes: &mut Vec<Self>) {
        /// This limit bounds the time, and keeps the rectangles that draw a stroke close round it.
        const MOST_SKIPPED: usize = 24;
        let points = &mut self.points;
        let mut kept = 1;
        let mut from = 0;
        for to in 2..points.len() {
            if to - from > MOST_SKIPPED || !is_straight(&points[from..=to]) {
                from = to - 1;
                points[kept] = points[from];
                kept += 1;
            }
        }
        points[kept] = points[points.len() - 1];
        points.truncate(kept + 1);
        strokes.push(self);
    }
}

/// Whether the first and the last point alone would draw the same.
fn is_straight(points: &[Point]) -> bool {
    /// A point may stray from the line by this many pixels.
    const TOLERANCE: f32 = 0.06;
    const COLOR_TOLERANCE: f32 = 0.015;
    let first = points[0];
    let last = points[points.len() - 1];
    let span = last.position - first.position;
    let per_share = span / span.length_squared().max(f32::MIN_POSITIVE);
    points[1..points.len() - 1].iter().all(|point| {
        let expected = first.lerp(last, (point.position - first.position).dot(per_share).clamp(0.0, 1.0));
        expected.position.distance_squared(point.position) < TOLERANCE * TOLERANCE
            && (expected.width - point.width).abs() < 2.0 * TOLERANCE
            && expected.color.abs_diff_eq(point.color, COLOR_TOLERANCE)
    })
}

impl Strokes {
    /// Magnifies the strokes by `scale`, and returns those that reach a window of the picture, in that window's pixels.
    pub fn in_window(&self, scale: f32, corner: Vec2, size: Vec2) -> Self {
        let mut strokes = Vec::new();
        for stroke in &self.0 {
            let mut stroke = stroke.clone();
            let mut min = Vec2::INFINITY;
            let mut max = Vec2::NEG_INFINITY;
            for point in &mut stroke.points {
                point.position = point.position * scale - corner;
                point.width *= scale;
                min = min.min(point.position - point.width - 1.0);
                max = max.max(point.position + point.width + 1.0);
            }
            if min.cmplt(size).all() && max.cmpgt(Vec2::ZERO).all() {
                strokes.push(stroke);
            }
        }
        Self(strokes)
    }
}
