//! Spring bones, simulated over a whole clip ahead of time, so that any instant of it can be looked up.

mod simulation;

use glam::{DMat4, DQuat, DVec3, Quat};

use super::sample::{LocalPose, rotation};
use crate::asset::Asset;
use crate::asset::secondary::Spring;
use simulation::Simulation;

const STEPS_PER_SECOND: f64 = 60.0;
/// Springs run for this many steps before the first that is kept, and after a single play ends.
const SETTLING_STEPS: usize = 300;
/// A spring without drag would never come to rest.
const SETTLING_DRAG: f64 = 0.5;
/// A clip is a cycle if it ends with every spring's bone within this many degrees of where it began.
const CYCLE_TOLERANCE: f64 = 30.0;
/// Springs are simulated for at most ten minutes, and hold their bends from then on.
const MOST_STEPS: usize = 36_000;
/// A huge rig is simulated for less time. This many transforms take some seconds, and this many bends 128 MiB.
const MOST_TRANSFORMS: usize = 200_000_000;
const MOST_BENDS: usize = 8 << 20;

pub(super) struct SpringTrack {
    nodes: Vec<usize>,
    step_seconds: f64,
    /// Each step from time 0 has the bend of each of `nodes`. There is at least one step.
    steps: Vec<Vec<Quat>>,
}

impl SpringTrack {
    /// Settles a model that plays no clip. A spring without gravity stays as it was modelled, though a collider
    /// overlaps it.
    pub fn hang(asset: &Asset, pose: &LocalPose) -> Self {
        let falls = |spring: &&Spring| spring.joints.iter().any(|joint| joint.gravity != DVec3::ZERO);
        Self::settle(&mut Simulation::new(asset, asset.secondary.springs.iter().filter(falls), pose), pose)
    }

    /// `pose_at` gives the body at a time. A cycle is simulated as if it had always been playing, unless it
    /// `plays_once`.
    pub fn simulate(asset: &Asset, seconds: f64, plays_once: bool, pose_at: impl Fn(f64) -> LocalPose) -> Self {
        let first = pose_at(0.0);
        let mut simulation = Simulation::new(asset, &asset.secondary.springs, &first);
        let mut track = Self::settle(&mut simulation, &first);
        let step_count = (seconds * STEPS_PER_SECOND).round() as usize;
        if step_count == 0 {
            return track;
        }

        let affordable = affordable_steps(&simulation);
        let is_affordable = step_count.saturating_add(SETTLING_STEPS) <= affordable;
        if !plays_once && is_affordable && track.is_cycle(asset, &first, &pose_at(seconds)) {
            track.step_seconds = seconds / step_count as f64;
            track.record_cycle(&mut simulation, step_count, &pose_at);
        } else {
            for step in 1..step_count.saturating_add(SETTLING_STEPS).min(affordable) {
                let pose = pose_at(step as f64 * track.step_seconds);
                track.keep(&simulation.step(&pose, track.step_seconds, 0.0));
            }
        }
        track
    }

    pub fn apply(&self, time: f64, pose: &mut LocalPose) {
        let place = (time / self.step_seconds).clamp(0.0, (self.steps.len() - 1) as f64);
        let before = &self.steps[place.floor() as usize];
        let after = &self.steps[place.ceil() as usize];
        for (index, &node) in self.nodes.iter().enumerate() {
            let bend = before[index].as_dquat().lerp(after[index].as_dquat(), place.fract());
            pose.node_to_parent[node] *= DMat4::from_quat(bend);
        }
    }

    /// A track of one step: where the springs come to rest in `pose`.
    fn settle(simulation: &mut Simulation, pose: &LocalPose) -> Self {
        let mut track = Self { nodes: simulation.nodes(), step_seconds: 1.0 / STEPS_PER_SECOND, steps: Vec::new() };
        let mut bends = Vec::new();
        for _ in 0..affordable_steps(simulation).clamp(1, SETTLING_STEPS) {
            bends = simulation.step(pose, track.step_seconds, SETTLING_DRAG);
        }
        track.keep(&bends);
        track
    }

    fn keep(&mut self, bends: &[DQuat]) {
        self.steps.push(bends.iter().map(|bend| bend.as_quat()).collect());
    }

    fn is_cycle(&self, asset: &Asset, first: &LocalPose, last: &LocalPose) -> bool {
        let [first, last] = [first, last].map(|pose| pose.node_to_file(&asset.nodes));
        let turn = |node: usize| rotation(first[node]).angle_between(rotation(last[node]));
        self.nodes.iter().all(|&node| turn(node) < CYCLE_TOLERANCE.to_radians())
    }

    /// Plays the cycle until it has settled, and keeps one more round.
    fn record_cycle(&mut self, simulation: &mut Simulation, step_count: usize, pose_at: &impl Fn(f64) -> LocalPose) {
        let first = pose_at(0.0);
        let start = step_count - SETTLING_STEPS % step_count;
        simulation.carry(&first, &pose_at((start % step_count) as f64 * self.step_seconds));
        self.steps.clear();
        for elapsed in 1..=SETTLING_STEPS + step_count {
            let step = (start + elapsed - 1) % step_count + 1;
            let pose = pose_at(step as f64 * self.step_seconds);
            let bends = simulation.step(&pose, self.step_seconds, 0.0);
            if step == step_count {
                simulation.carry(&pose, &first);
            }
            if elapsed >= SETTLING_STEPS {
                self.keep(&bends);
            }
        }
        self.close_seam();
    }

    /// Collisions can keep a spring from ever repeating itself. What is left of the difference is spread over
    /// the cycle.
    fn close_seam(&mut self) {
        let last = self.steps.len() - 1;
        for joint in 0..self.nodes.len() {
            let gap = self.steps[0][joint] * self.steps[last][joint].inverse();
            for (step, bends) in self.steps.iter_mut().enumerate() {
                bends[joint] = Quat::IDENTITY.slerp(gap, step as f32 / last as f32) * bends[joint];
            }
        }
    }
}

fn affordable_steps(simulation: &Simulation) -> usize {
    let by_work = MOST_TRANSFORMS / simulation.step_cost().max(1);
    let by_memory = MOST_BENDS / simulation.nodes().len().max(1);
    MOST_STEPS.min(by_work).min(by_memory)
}
