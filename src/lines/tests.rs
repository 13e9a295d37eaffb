//! Strokes from segments that are laid out by hand.

use glam::{Vec2, Vec3};

use super::*;
use crate::Style;

/// An even pen 4 pixels wide that prunes nothing, then `KEY=VALUE` words within `ink`.
fn pen(changes: &str) -> Pen {
    let mut style = Style::named("blueprint").unwrap();
    for word in format!("width=4 inner_width=0.5 {changes}").split_whitespace() {
        let (key, value) = word.split_once('=').unwrap();
        style.set(&format!("ink.{key}"), value).unwrap();
    }
    Pen::new(&style.settings, [1000, 1000], 0.0)
}

/// Anchored where it lies.
fn path(kind: Kind, places: &[[f32; 2]]) -> Vec<Segment> {
    let end = |[x, y]: [f32; 2]| End { position: Vec2::new(x, y), anchor: Vec3::new(x, y, 0.0), ..End::default() };
    let segment = |ends: &[[f32; 2]; 2]| Segment {
        ends: ends.map(end),
        kind,
        pen: 0,
        color: Vec3::ZERO,
        shade: 0.5,
        is_outer: false,
        is_noisy: false,
        is_fallback: false,
        significance: 1.0,
    };
    places.array_windows().map(segment).collect()
}

fn level(kind: Kind, from: f32, to: f32, y: f32) -> Vec<Segment> {
    path(kind, &[[from, y], [to, y]])
}

fn drawn(paths: &[Vec<Segment>], changes: &str) -> Vec<Stroke> {
    strokes(&paths.concat(), &[pen(changes)]).0
}

fn total_length(strokes: &[Stroke]) -> f32 {
    strokes.iter().map(Stroke::length).sum()
}

/// Where one of the strokes passes an x.
fn point_at(strokes: &[Stroke], x: f32) -> Option<Point> {
    let mut links = strokes.iter().flat_map(|stroke| stroke.points.array_windows());
    let [from, to] = links.find(|[from, to]| (from.position.x - x) * (to.position.x - x) <= 0.0)?;
    Some(from.lerp(*to, (x - from.position.x) / (to.position.x - from.position.x)))
}

const SQUARE: [[f32; 2]; 5] = [[0.0, 0.0], [200.0, 0.0], [200.0, 200.0], [0.0, 200.0], [0.0, 0.0]];

#[test]
fn an_even_pen_goes_round_corners_and_a_shaped_one_lifts_at_them() {
    let mut square = path(Kind::Crease, &SQUARE);
    square.swap(0, 2);
    square[1].ends.reverse();
    let even = drawn(&[square.clone()], "");
    assert_eq!(even.len(), 1);
    assert_eq!(even[0].even_width(), Some(2.0));
    assert!((total_length(&even) - 800.0).abs() < 0.01);
    assert_eq!(drawn(&[square], "taper=0.5").len(), 4);
}

#[test]
fn a_stroke_goes_straight_through_a_junction() {
    let cross = [
        path(Kind::Crease, &[[0.0, 50.0], [50.0, 50.0], [50.0, 0.0]]),
        path(Kind::Crease, &[[100.0, 50.0], [50.0, 50.0], [50.0, 100.0]]),
    ];
    let strokes = drawn(&cross, "");
    assert_eq!(strokes.iter().map(|stroke| stroke.points.len()).collect::<Vec<_>>(), [2, 2]);
}

#[test]
fn a_hairline_gap_is_bridged_but_not_a_wide_one_nor_a_step_aside() {
    for (start, y, count) in [(101.5, 0.0, 1), (110.0, 0.0, 2), (100.0, 6.0, 2)] {
        let halves = [level(Kind::Silhouette, 0.0, 100.0, 0.0), level(Kind::Silhouette, start, 200.0, y)];
        assert_eq!(drawn(&halves, "").len(), count, "from {start}, {y}");
    }
}

#[test]
fn nothing_is_drawn_twice_however_the_copies_are_cut() {
    let copies = [
        level(Kind::Crease, 0.0, 100.0, 0.0),
        level(Kind::Crease, 100.0, 0.0, 0.0),
        path(Kind::Intersection, &[[13.0, 0.1], [41.0, 0.1], [87.0, 0.1]]),
        level(Kind::Hidden, 0.0, 100.0, 0.0),
    ];
    let strokes = drawn(&copies, "hidden=faint");
    assert_eq!((strokes.len(), strokes[0].kind), (1, Kind::Crease));
}

#[test]
fn a_crowded_line_goes_unless_the_pen_is_exact() {
    for (apart, simplify, expected) in [(2.2, 1, 200.0), (2.2, 0, 380.0), (8.0, 1, 380.0)] {
        let pair = [level(Kind::Silhouette, 0.0, 200.0, 0.0), level(Kind::Crease, 10.0, 190.0, apart)];
        assert!((total_length(&drawn(&pair, &format!("simplify={simplify}"))) - expected).abs() < 0.1);
    }
}

#[test]
fn an_exact_pen_drops_only_what_is_no_longer_than_it_is_wide() {
    assert!(drawn(&[level(Kind::Silhouette, 0.0, 3.9, 0.0)], "").is_empty());
    assert_eq!(drawn(&[level(Kind::Silhouette, 0.0, 4.1, 0.0)], "").len(), 1);
}

#[test]
fn a_speck_thins_away_as_it_shrinks_unless_it_is_the_outer_contour() {
    let boldest = |segments: Vec<Segment>| {
        let strokes = drawn(&[segments], "simplify=1 taper=0.3");
        strokes.iter().flat_map(|stroke| &stroke.points).map(|point| point.width).fold(0.0, f32::max)
    };
    let widths: Vec<f32> = (2..160).map(|half| boldest(level(Kind::Silhouette, 0.0, half as f32 / 2.0, 0.0))).collect();
    assert_eq!(widths[14], 0.0);
    assert!(widths[widths.len() - 1] > 3.9);
    assert!(widths.array_windows().all(|[a, b]| (a - b).abs() < 0.3), "{widths:?}");

    let mut outer = level(Kind::Silhouette, 0.0, 3.0, 0.0);
    outer[0].is_outer = true;
    assert!(boldest(outer) > 3.0);
}

#[test]
fn a_stroke_tapers_by_as_much_as_is_asked() {
    for taper in [0.25, 0.5, 1.0] {
        let strokes = drawn(&[level(Kind::Silhouette, 0.0, 300.0, 0.0)], &format!("taper={taper}"));
        let width = |x: f32| point_at(&strokes, x).unwrap().width;
        for (x, expected) in [(0.0, 4.0 * (1.0 - taper)), (150.0, 4.0), (300.0, 4.0 * (1.0 - taper))] {
            assert!((width(x) - expected).abs() < 0.05, "{} at {x}", width(x));
        }
        assert!(width(0.0) < width(8.0) && width(8.0) < width(20.0));
    }
}

#[test]
fn weight_grows_in_shade_with_nearness_and_on_the_outer_contour() {
    type Change = fn(&mut Segment);
    let cases: [(&str, Change, f32); 3] = [
        ("shade_weight=1", |segment| segment.shade = 1.0, 6.0),
        ("near_weight=1", |segment| segment.ends.iter_mut().for_each(|end| end.nearness = -1.0), 2.0),
        ("outer_weight=1", |segment| segment.is_outer = true, 8.0),
    ];
    for (setting, change, expected) in cases {
        let mut line = level(Kind::Silhouette, 0.0, 100.0, 0.0);
        change(&mut line[0]);
        assert_eq!(point_at(&drawn(&[line], setting), 50.0).unwrap().width, expected, "{setting}");
    }
}

#[test]
fn wobble_and_dashes_keep_their_places_as_a_line_comes_into_sight_or_is_found_backwards() {
    let whole = level(Kind::Silhouette, 0.0, 400.0, 0.0);
    let part = level(Kind::Silhouette, 400.0, 37.0, 0.0);
    let places = || (100..350).map(|x| x as f32 + 0.37);
    let heights = |line: &Vec<Segment>, changes: &str| -> Vec<f32> {
        let strokes = drawn(std::slice::from_ref(line), changes);
        places().map(|x| point_at(&strokes, x).unwrap().position.y).collect()
    };
    let furthest = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
    let wobbly = heights(&whole, "wobble=1");
    assert!((1.0..4.0).contains(&furthest(&wobbly, &heights(&whole, ""))));
    assert!(furthest(&wobbly, &heights(&part, "wobble=1")) < 0.25);
    assert!(furthest(&wobbly, &heights(&whole, "wobble=1 seed=1")) > 1.0);

    let [dashed, partly] = [whole, part].map(|line| drawn(&[line], "dash=14 dash_gap=1"));
    assert!(places().all(|x| point_at(&dashed, x).is_some() == point_at(&partly, x).is_some()));
    // With its round ends, a dash is 14 long.
    assert!((dashed[3].length() - 10.0).abs() < 0.01);
    assert_eq!(dashed.len(), 15);
}

#[test]
fn strokes_overshoot_their_corners_by_no_more_than_is_asked() {
    let strokes = drawn(&[path(Kind::Crease, &SQUARE)], "overshoot=5");
    let outside = |point: &Point| (point.position - 100.0).abs().max_element() - 100.0;
    let furthest = strokes.iter().flat_map(|stroke| &stroke.points).map(outside).fold(0.0, f32::max);
    assert!((3.0..=20.0).contains(&furthest), "{furthest}");
}

#[test]
fn plotting_order_keeps_every_stroke_and_saves_most_of_the_travel() {
    let scattered = |index: u32| (Vec2::new(0.7548, 0.5698) * index as f32).fract() * 1000.0;
    let paths: Vec<_> = (0..400).map(scattered).map(|at| level(Kind::Crease, at.x, at.x + 9.0, at.y)).collect();
    let strokes = drawn(&paths, "");
    let travel = |strokes: &[Stroke]| -> f32 {
        let hop = |[from, to]: &[Stroke; 2]| from.points.last().unwrap().position.distance(to.points[0].position);
        strokes.array_windows().map(hop).sum()
    };
    let ordered = travel::in_plotting_order(strokes.clone());
    assert_eq!(ordered.len(), 400);
    assert!(travel(&ordered) < travel(&strokes) / 6.0);
}
