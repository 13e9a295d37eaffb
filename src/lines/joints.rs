//! Decides which segment the pen goes on to from each end of each segment.
//!
//! Ends meet by their places in the picture, so lines join across seams, meshes and their ways of being found.
//! An end's number is twice its segment's, plus 0 or 1.

use glam::Vec2;

use super::grid::CellGrid;
use super::pen::Pen;
use super::segment::{Kind, Segment};
use crate::geometry::union_find::UnionFind;
use crate::geometry::weld::Welder;

/// Ends are rounded to this many steps a pixel, and those that then coincide are one node.
const NODES_PER_PIXEL: f32 = 16.0;
/// A turn of more than 155 degrees doubles back, and begins another stroke.
const SHARPEST_COSINE: f32 = -0.9;
/// Keeps a fan of many lines from taking quadratic time.
const MOST_ENDS_COMPARED: usize = 12;

pub(super) struct Joints {
    /// Each segment has a flag here, which is false for duplicates, stubs and segments of no length.
    pub is_kept: Vec<bool>,
    /// Each end has here the end that the pen goes on from.
    pub partners: Vec<Option<u32>>,
    /// Each end has here the cosine of its least turn onto another line, if it meets any.
    pub turn_cosines: Vec<Option<f32>>,
    /// Each segment has here the total length of the lines that it is connected to.
    pub network_lengths: Vec<f32>,
}

/// Two ends that could be partners.
struct JoinCandidate {
    cost: f32,
    ends: [usize; 2],
}

impl Joints {
    pub fn find(segments: &[Segment], pens: &[Pen]) -> Self {
        let mut nodes = Nodes::of(segments);
        let mut joints = Self {
            is_kept: nodes.distinct_segments(segments),
            partners: vec![None; 2 * segments.len()],
            turn_cosines: vec![None; 2 * segments.len()],
            network_lengths: Vec::new(),
        };
        joints.drop_stubs(segments, pens, &nodes);
        joints.join_at_nodes(segments, &nodes);
        joints.bridge_gaps(segments, pens, &mut nodes);
        joints.measure_networks(segments, &mut nodes);
        joints
    }

    fn kept_ends(&self) -> impl Iterator<Item = usize> {
        (0..self.partners.len()).filter(|end| self.is_kept[end / 2])
    }

    /// A hidden edge shows for a pixel or so where it leaves a visible corner, and would lead the pen astray.
    fn drop_stubs(&mut self, segments: &[Segment], pens: &[Pen], nodes: &Nodes) {
        let mut degrees = vec![0_u32; nodes.count];
        for end in self.kept_ends() {
            degrees[nodes.of_end[end] as usize] += 1;
        }
        for (index, segment) in segments.iter().enumerate() {
            let [first, second] = [0, 1].map(|side| degrees[nodes.of_end[2 * index + side] as usize]);
            let dangles = first.min(second) == 1 && first.max(second) > 2;
            if dangles && segment.length() <= pens[segment.pen].width_of(segment.kind) {
                self.is_kept[index] = false;
            }
        }
    }

    /// The straightest ways through each node are taken first.
    fn join_at_nodes(&mut self, segments: &[Segment], nodes: &Nodes) {
        let mut ends: Vec<(u32, u32)> = self.kept_ends().map(|end| (nodes.of_end[end], end as u32)).collect();
        ends.sort_unstable();
        let directions: Vec<Vec2> =
            segments.iter().map(|each| (each.ends[1].position - each.ends[0].position).normalize_or_zero()).collect();
        let heading = |end: usize| if end % 2 == 1 { directions[end / 2] } else { -directions[end / 2] };

        let mut candidates = Vec::new();
        for at_node in ends.chunk_by(|a, b| a.0 == b.0) {
            for (index, &(_, first)) in at_node.iter().enumerate() {
                for &(_, second) in at_node[index + 1..].iter().take(MOST_ENDS_COMPARED) {
                    let ends = [first as usize, second as usize];
                    let cosine = -heading(ends[0]).dot(heading(ends[1]));
                    self.note_turn(ends, cosine);
                    if cosine > SHARPEST_COSINE && are_alike(segments, ends) {
                        candidates.push(JoinCandidate { cost: -cosine, ends });
                    }
                }
            }
            self.accept_cheapest(&mut candidates);
        }
    }

    /// Joins loose ends that touch, or that face each other across a hairline gap.
    fn bridge_gaps(&mut self, segments: &[Segment], pens: &[Pen], nodes: &mut Nodes) {
        /// A gap lies ahead of a line if the cosine between them is above this.
        const AHEAD_COSINE: f32 = 0.5;
        let loose: Vec<usize> = self.kept_ends().filter(|&end| self.partners[end].is_none()).collect();
        let headings: Vec<Vec2> = loose.iter().map(|&end| self.heading(segments, end)).collect();
        let widest = loose.iter().map(|&end| Gaps::beside(&segments[end / 2], pens).widest).fold(1.0, f32::max);
        let mut grid = CellGrid::over(loose.iter().map(|&end| position(segments, end)), widest);

        let mut candidates = Vec::new();
        for (index, &end) in loose.iter().enumerate() {
            let place = position(segments, end);
            let Gaps { touching, widest: reach } = Gaps::beside(&segments[end / 2], pens);
            for other in grid.near(place) {
                let ends = [loose[other], end];
                let gap = position(segments, ends[0]) - place;
                if gap.length_squared() > reach * reach || ends[0] / 2 == ends[1] / 2 {
                    continue;
                }
                let length = gap.length();
                let cosine = -headings[index].dot(headings[other]);
                let ahead = gap.dot(headings[index]).min(-gap.dot(headings[other]));
                let is_bridged = length < touching || ahead > AHEAD_COSINE * length;
                if is_bridged && cosine > SHARPEST_COSINE && are_alike(segments, ends) {
                    candidates.push(JoinCandidate { cost: length - cosine * touching, ends });
                }
            }
            grid.insert(index, place - reach, place + reach);
        }
        self.accept_cheapest(&mut candidates);

        for end in loose {
            if let Some(partner) = self.partners[end] {
                nodes.networks.join(nodes.of_end[end], nodes.of_end[partner as usize]);
            }
        }
    }

    /// The way that a line leaves by a loose end, over enough of it that tiny segments do not matter.
    fn heading(&self, segments: &[Segment], end: usize) -> Vec2 {
        const ENOUGH_PIXELS: f32 = 3.0;
        const MOST_SEGMENTS: usize = 16;
        let tip = position(segments, end);
        let mut inner = end ^ 1;
        for _ in 0..MOST_SEGMENTS {
            match self.partners[inner] {
                Some(next) if tip.distance(position(segments, inner)) < ENOUGH_PIXELS => inner = next as usize ^ 1,
                _ => break,
            }
        }
        (tip - position(segments, inner)).normalize_or_zero()
    }

    fn note_turn(&mut self, ends: [usize; 2], cosine: f32) {
        for end in ends {
            let best = self.turn_cosines[end].get_or_insert(cosine);
            *best = best.max(cosine);
        }
    }

    /// Joins the ends of the cheapest candidates first, and empties the list.
    fn accept_cheapest(&mut self, candidates: &mut Vec<JoinCandidate>) {
        candidates.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        for JoinCandidate { ends: [first, second], .. } in candidates.drain(..) {
            if self.partners[first].is_none() && self.partners[second].is_none() {
                self.partners[first] = Some(second as u32);
                self.partners[second] = Some(first as u32);
            }
        }
    }

    fn measure_networks(&mut self, segments: &[Segment], nodes: &mut Nodes) {
        for &[first, second] in nodes.of_end.as_chunks().0 {
            nodes.networks.join(first, second);
        }
        let roots: Vec<usize> = nodes.of_end.iter().step_by(2).map(|&node| nodes.networks.root(node)).collect();
        let mut lengths = vec![0.0; nodes.count];
        for (index, segment) in segments.iter().enumerate() {
            if self.is_kept[index] {
                lengths[roots[index]] += segment.length();
            }
        }
        self.network_lengths = roots.iter().map(|&root| lengths[root]).collect();
    }
}

/// The places where segments end. Hidden lines share none with visible ones.
struct Nodes {
    of_end: Vec<u32>,
    count: usize,
    networks: UnionFind,
}

impl Nodes {
    fn of(segments: &[Segment]) -> Self {
        let mut welder = Welder::with_capacity(segments.len());
        let mut of_end = Vec::with_capacity(2 * segments.len());
        for segment in segments {
            for end in &segment.ends {
                let cell = (end.position * NODES_PER_PIXEL + 0.5).as_ivec2().as_uvec2();
                of_end.push(welder.number([cell.x, cell.y, u32::from(segment.kind == Kind::Hidden)]));
            }
        }
        let count = welder.keys.len();
        Self { of_end, count, networks: UnionFind::new(count) }
    }

    /// Flags each segment that has a length and is the most important of those between its two nodes.
    fn distinct_segments(&self, segments: &[Segment]) -> Vec<bool> {
        let mut spans = Vec::with_capacity(segments.len());
        for (index, &[first, second]) in self.of_end.as_chunks().0.iter().enumerate() {
            if first != second {
                spans.push(([first.min(second), first.max(second)], segments[index].kind, index as u32));
            }
        }
        spans.sort_unstable();

        let mut is_distinct = vec![false; segments.len()];
        for copies in spans.chunk_by(|a, b| a.0 == b.0) {
            is_distinct[copies[0].2 as usize] = true;
        }
        is_distinct
    }
}

/// The gaps that may be bridged from a loose end, in pixels.
struct Gaps {
    /// A gap this narrow is bridged in any direction.
    touching: f32,
    /// A gap this wide is bridged only straight ahead.
    widest: f32,
}

impl Gaps {
    fn beside(segment: &Segment, pens: &[Pen]) -> Self {
        /// The depth buffer's own resolution can take this many pixels out of a line.
        const GRAIN: f32 = 2.2;
        /// A sprite bridges fewer pixels, as its separate features lie that close together.
        const IN_A_SPRITE: f32 = 1.3;
        const TOUCHING_WIDTHS: f32 = 0.75;
        /// Merging fragments may leave the ends of one line this many merge radii apart.
        const TOUCHING_RADII: f32 = 2.5;
        const WIDEST_RADII: f32 = 4.0;
        let pen = &pens[segment.pen];
        let mut touching = (TOUCHING_WIDTHS * pen.width_of(segment.kind).min(pen.ordinary_width)).max(1.0);
        let mut widest = GRAIN + pen.ordinary_width * pen.simplify.min(1.0);
        if segment.is_fragment() {
            touching = TOUCHING_RADII * pen.merge_radius();
            widest = WIDEST_RADII * pen.merge_radius();
        }

        // The outer contour has no true gaps.
        if !segment.is_outer {
            widest = IN_A_SPRITE + (widest - IN_A_SPRITE) * pen.detail;
        }
        Self { touching: touching.min(widest), widest }
    }
}

fn position(segments: &[Segment], end: usize) -> Vec2 {
    segments[end / 2].ends[end % 2].position
}

fn are_alike(segments: &[Segment], ends: [usize; 2]) -> bool {
    let [first, second] = ends.map(|end| &segments[end / 2]);
    first.kind == second.kind && first.pen == second.pen
}
