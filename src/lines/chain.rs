//! Follows joined segments into chains of samples, spaced closely enough for a pen to shape them.

use glam::{Vec2, Vec3};

use super::joints::Joints;
use super::segment::{End, Kind, Segment};

/// A whole line, which may become several strokes.
pub(super) struct Chain {
    pub kind: Kind,
    pub pen: usize,
    /// There are at least two samples. A closed chain's last sample lies on its first.
    pub samples: Vec<ChainSample>,
    pub is_closed: bool,
    /// This is copied from the chain's first segment.
    pub is_noisy: bool,
    /// These are the `Joints::turn_cosines` of the chain's start and of its end.
    pub turn_cosines: [Option<f32>; 2],
    pub length: f32,
    pub network_length: f32,
}

#[derive(Clone, Copy)]
pub(super) struct ChainSample {
    pub at: End,
    /// The distance from the sample before.
    pub stride: f32,
    pub color: Vec3,
    pub shade: f32,
    /// This is 1 where the background lies beside the line, and 0 elsewhere.
    pub outer: f32,
    /// The share of its width that pruning leaves.
    pub weight: f32,
    /// Another line already draws the way from the sample before.
    pub is_doubled: bool,
}

/// `step_of_pen` gives the greatest distance between samples.
pub(super) fn chains(segments: &[Segment], joints: &Joints, step_of_pen: impl Fn(usize) -> f32) -> Vec<Chain> {
    let mut is_left = joints.is_kept.clone();
    let mut chains = Vec::new();
    let mut entries = Vec::new();
    let loose_ends = (0..joints.partners.len()).filter(|&end| joints.partners[end].is_none());
    // What is left after the open chains is loops.
    for start in loose_ends.chain((0..joints.partners.len()).step_by(2)) {
        entries.clear();
        let mut next = Some(start);
        while let Some(entry) = next
            && is_left[entry / 2]
        {
            is_left[entry / 2] = false;
            entries.push(entry);
            next = joints.partners[entry ^ 1].map(|partner| partner as usize);
        }
        if !entries.is_empty() {
            if joints.partners[start].is_some() {
                // A loop begins at its sharpest corner, where the pen would lift anyway.
                let cosine = |index: &usize| joints.turn_cosines[entries[*index]].unwrap_or(1.0);
                let sharpest = (0..entries.len()).min_by(|a, b| cosine(a).total_cmp(&cosine(b)));
                entries.rotate_left(sharpest.unwrap_or(0));
            }
            chains.extend(Chain::along(&entries, segments, joints, step_of_pen(segments[start / 2].pen)));
        }
    }
    chains
}

impl Chain {
    /// `entries` are the ends by which it enters its segments.
    fn along(entries: &[usize], segments: &[Segment], joints: &Joints, step: f32) -> Option<Self> {
        /// Finer detail than this, in pixels, is passed over.
        const SHORTEST_STRIDE: f32 = 1.2;
        let start = entries[0];
        let finish = entries[entries.len() - 1] ^ 1;
        let first = &segments[start / 2];
        let is_closed = joints.partners[start].is_some();

        let mut samples = vec![ChainSample::on(first, first.ends[start % 2])];
        let mut last_place = samples[0].at.position;
        let mut heading = Vec2::ZERO;
        for &entry in entries {
            let segment = &segments[entry / 2];
            let from = segment.ends[entry % 2];
            let to = segment.ends[1 - entry % 2];
            let steps = (segment.length() / step) as u32 + 1;
            for index in 0..=steps {
                let at = from.lerp(to, index as f32 / steps as f32);
                let stride = at.position.distance(last_place);
                let is_last = entry ^ 1 == finish && index == steps;
                // Bridged fragments may overlap a little, and the pen does not go back for that.
                let is_backwards =
                    segment.is_noisy && (at.position - last_place).dot(heading) < 0.0 && stride < step / 2.0;
                if is_backwards {
                    continue;
                }
                if stride >= SHORTEST_STRIDE || (is_last && samples.len() == 1 && stride > 0.0) {
                    samples.push(ChainSample { stride, ..ChainSample::on(segment, at) });
                    heading = at.position - last_place;
                    last_place = at.position;
                } else if index == 0
                    && let Some(joint) = samples.last_mut()
                {
                    joint.blend_with(&ChainSample::on(segment, at));
                }
            }
        }
        if samples.len() < 2 {
            return None;
        }

        // The last sample may have stopped short.
        let goal = if is_closed { samples[0].at } else { segments[finish / 2].ends[finish % 2] };
        if is_closed && goal.position.distance(last_place) >= SHORTEST_STRIDE {
            samples.push(samples[0]);
        }
        let last = samples.len() - 1;
        if is_closed {
            let arrival = samples[last];
            samples[0].blend_with(&arrival);
            samples[last] = samples[0];
        }
        samples[last].at = goal;
        samples[last].stride = goal.position.distance(samples[last - 1].at.position);

        Some(Self {
            kind: first.kind,
            pen: first.pen,
            is_closed,
            is_noisy: first.is_noisy,
            turn_cosines: [joints.turn_cosines[start], joints.turn_cosines[finish]],
            length: length_of(&samples),
            network_length: joints.network_lengths[start / 2],
            samples,
        })
    }

    /// The unit directions in which it comes to a sample and leaves it. At an open end they are the same.
    pub fn directions(&self, index: usize) -> [Vec2; 2] {
        let last = self.samples.len() - 1;
        let towards = |index: usize| {
            let sample = &self.samples[index];
            (sample.at.position - self.samples[index - 1].at.position) / sample.stride.max(f32::MIN_POSITIVE)
        };
        let before_first = if self.is_closed { last } else { 1 };
        let after_last = if self.is_closed { 1 } else { last };
        let arriving = if index == 0 { before_first } else { index };
        let leaving = if index == last { after_last } else { index + 1 };
        [towards(arriving), towards(leaving)]
    }

    /// Carries a value along the chain both ways, and round a loop. `next` takes the value so far, the stride and the
    /// sample's own value. Each sample gets what arrives forwards, and what arrives backwards.
    pub fn sweep<T: Copy>(&self, values: &[T], next: impl Fn(T, f32, T) -> T) -> Vec<[T; 2]> {
        let last = values.len() - 1;
        let mut swept: Vec<[T; 2]> = values.iter().map(|&value| [value; 2]).collect();
        let laps = if self.is_closed { 2 } else { 1 };
        for lap in 0..laps {
            if lap > 0 {
                swept[0][0] = swept[last][0];
                swept[last][1] = swept[0][1];
            }
            for index in 1..=last {
                swept[index][0] = next(swept[index - 1][0], self.samples[index].stride, values[index]);
            }
            for index in (0..last).rev() {
                swept[index][1] = next(swept[index + 1][1], self.samples[index + 1].stride, values[index]);
            }
        }
        swept
    }
}

/// The length of the way that leads to each of these samples.
pub(super) fn length_of(samples: &[ChainSample]) -> f32 {
    samples.iter().map(|sample| sample.stride).sum()
}

pub(super) fn mark_doubled(samples: &mut [ChainSample]) {
    for sample in samples {
        sample.is_doubled = true;
    }
}

impl ChainSample {
    /// Whether the way from here to the next sample is mostly on the outer contour.
    pub fn is_outer_until(&self, next: &Self) -> bool {
        self.outer + next.outer >= 1.0
    }

    fn on(segment: &Segment, at: End) -> Self {
        Self {
            at,
            stride: 0.0,
            color: segment.color,
            shade: segment.shade,
            outer: f32::from(segment.is_outer),
            weight: segment.significance,
            is_doubled: false,
        }
    }

    /// A joint gets the mean of its two segments, so that the chain is the same whichever way it runs.
    fn blend_with(&mut self, other: &Self) {
        self.color = self.color.midpoint(other.color);
        self.shade = self.shade.midpoint(other.shade);
        self.outer = self.outer.midpoint(other.outer);
        self.weight = self.weight.midpoint(other.weight);
    }
}
