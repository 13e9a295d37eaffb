//! A short straight piece of a line, as the device found it.

use glam::Vec3;

use crate::gpu::shader_struct;

shader_struct! {
    pub(in crate::render) struct LinePiece {
        from: Vec3,
        pen: u32,
        to: Vec3,
        color: u32,
        from_anchor: Vec3,
        kind: u32,
        to_anchor: Vec3,
        flags: u32,
        inside: Vec3,
        depth_tolerance: f32,
        half_width: f32,
        light_cosine: f32,
        steps: u32,
        significance: f32,
        shown: u32,
        hidden: u32,
        outer: u32,
        padding: u32,
    }
}

/// The device appends pieces in any order. This one depends on nothing but the pieces.
pub(super) fn sorted(pieces: &[LinePiece]) -> Vec<LinePiece> {
    let mut order: Vec<(u64, u32)> = Vec::with_capacity(pieces.len());
    for (piece, index) in pieces.iter().zip(0..) {
        let middle = piece.from + piece.to;
        order.push((u64::from(middle.y.to_bits()) << u32::BITS | u64::from(middle.x.to_bits()), index));
    }
    let bytes = |index: u32| bytemuck::bytes_of(&pieces[index as usize]);
    order.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| bytes(a.1).cmp(bytes(b.1))));
    order.iter().map(|&(_, index)| pieces[index as usize]).collect()
}
