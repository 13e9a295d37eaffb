//! A mesh's joints and morphs, packed as the `Rig` buffer of `pose.comp`.

use glam::{Vec3, Vec4};

use crate::geometry::mesh::Primitive;

/// Of joints, and of morphs, for one vertex: each count has 16 bits.
const MOST_ENTRIES: usize = u16::MAX as usize;

pub(super) fn snorm(values: Vec4) -> [i16; 4] {
    (values * f32::from(i16::MAX) + 0.5 * values.signum()).to_array().map(|value| value as i16)
}

pub(super) fn tangent(primitive: &Primitive, vertex: usize) -> [i16; 4] {
    snorm(primitive.tangents.get(vertex).copied().unwrap_or_default())
}

pub(super) fn pack(primitives: &[&Primitive], vertex_count: usize, with_tangents: bool) -> Vec<u32> {
    let mut words = vec![0; 2 * vertex_count];
    let mut header = 0;
    for primitive in primitives {
        for vertex in 0..primitive.positions.len() {
            words[header] = words.len() as u32;
            if with_tangents {
                words.extend(bytemuck::cast::<_, [u32; 2]>(tangent(primitive, vertex)));
            }
            let influences = pack_influences(primitive, vertex, &mut words);
            let morphs = pack_morphs(primitive, vertex, &mut words);
            words[header + 1] = influences | morphs << 16;
            header += 2;
        }
    }
    words
}

/// Returns how many there are.
fn pack_influences(primitive: &Primitive, vertex: usize, words: &mut Vec<u32>) -> u32 {
    let mut count = 0;
    for (joint, weight) in primitive.influences(vertex).take(MOST_ENTRIES) {
        words.extend([u32::from(joint), weight.to_bits()]);
        count += 1;
    }
    count
}

/// Only the targets that move the vertex. Returns how many there are.
fn pack_morphs(primitive: &Primitive, vertex: usize, words: &mut Vec<u32>) -> u32 {
    let mut count = 0;
    for (target, index) in primitive.morph_targets.iter().take(MOST_ENTRIES).zip(0..) {
        let position = target.positions.get(vertex).copied().unwrap_or_default();
        let normal = target.normals.get(vertex).copied().unwrap_or_default();
        if position != Vec3::ZERO || normal != Vec3::ZERO {
            words.push(index);
            words.extend(bytemuck::cast::<_, [u32; 6]>([position, normal]));
            count += 1;
        }
    }
    count
}
