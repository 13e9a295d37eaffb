//! The outline of a stroke whose width varies.

use glam::Vec2;

use super::stroke::Point;

/// A step round an outline, which is to be filled by the non-zero rule.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    Line(Vec2),
    /// An arc runs clockwise in the picture, for at most half a turn.
    Arc {
        radius: f32,
        to: Vec2,
    },
}

/// Goes out along one side of the stroke and back along the other. The outline starts where its last step ends.
pub(crate) fn outline(points: &[Point]) -> Vec<Step> {
    let mut points = points.to_vec();
    points.dedup_by_key(|point| point.position);
    if points.len() == 1 {
        points.push(Point { position: points[0].position + Vec2::X * points[0].width / 64.0, ..points[0] });
    }

    let mut steps = Vec::new();
    add_side(&points, &mut steps);
    points.reverse();
    add_side(&points, &mut steps);
    steps
}

/// The left side after its first point, and the round end.
fn add_side(points: &[Point], steps: &mut Vec<Step>) {
    /// A turn of under 25 degrees is mitred.
    const GENTLE_COSINE: f32 = 0.9;
    let left_of = |from: &Point, to: &Point| -(to.position - from.position).normalize_or(Vec2::X).perp();
    for [before, point, after] in points.array_windows() {
        let radius = point.width / 2.0;
        let arriving = left_of(before, point);
        let leaving = left_of(point, after);
        let cosine = arriving.dot(leaving);
        if cosine > GENTLE_COSINE {
            steps.push(Step::Line(point.position + (arriving + leaving) * (radius / (1.0 + cosine))));
            continue;
        }

        steps.push(Step::Line(point.position + arriving * radius));
        let to = point.position + leaving * radius;
        if arriving.perp_dot(leaving) > 0.0 {
            steps.push(Step::Arc { radius, to });
        } else {
            // Going by way of the middle leaves no hole on the inside of a turn.
            steps.extend([Step::Line(point.position), Step::Line(to)]);
        }
    }

    let tip = &points[points.len() - 1];
    let radius = tip.width / 2.0;
    let left = left_of(&points[points.len() - 2], tip) * radius;
    steps.push(Step::Line(tip.position + left));
    steps.push(Step::Arc { radius, to: tip.position - left });
}
