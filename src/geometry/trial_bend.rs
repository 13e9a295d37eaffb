//! A made-up pose that bends every joint of a skin. A mesh that follows it well keeps its elbows in any real one.

use glam::{Vec3, Vec4};

use super::mesh::Primitive;
use super::weld::scramble;

pub(super) struct TrialBend {
    /// For each joint, the middle of the vertices that it moves.
    centres: Vec<Vec3>,
}

impl TrialBend {
    /// `None` without a skin.
    pub fn of(primitive: &Primitive) -> Option<Self> {
        if primitive.influence_sets.is_empty() {
            return None;
        }
        let mut sums: Vec<Vec4> = Vec::new();
        for (vertex, position) in primitive.positions.iter().enumerate() {
            for (joint, weight) in primitive.influences(vertex) {
                let joint = usize::from(joint);
                sums.resize(sums.len().max(joint + 1), Vec4::ZERO);
                sums[joint] += position.extend(1.0) * weight;
            }
        }
        Some(Self { centres: sums.iter().map(|sum| sum.truncate() / sum.w.max(f32::MIN_POSITIVE)).collect() })
    }

    /// How far it moves a vertex. Each joint turns by about a radian, on an axis of its own.
    pub fn offset(&self, primitive: &Primitive, vertex: usize) -> Vec3 {
        let mut offset = Vec3::ZERO;
        for (joint, weight) in primitive.influences(vertex) {
            let arm = primitive.positions[vertex] - self.centres[usize::from(joint)];
            offset += arbitrary_axis(joint).cross(arm) * weight;
        }
        offset
    }
}

fn arbitrary_axis(joint: u16) -> Vec3 {
    let [x, y, z, ..] = scramble(u64::from(joint) + 1).to_be_bytes().map(|byte| f32::from(byte as i8));
    Vec3::new(x, y, z).normalize_or(Vec3::X)
}
