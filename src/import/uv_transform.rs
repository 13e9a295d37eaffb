//! Texture transforms from tools whose v runs up the image.

use glam::Vec2;

/// The offset in our UVs, whose v runs down, for a transform in theirs. Its scale and rotation stay as they are.
pub(super) fn flipped_offset(scale: Vec2, rotation: f32, offset: Vec2) -> Vec2 {
    // Our origin is their top left corner.
    let top_left = Vec2::from_angle(rotation).rotate(Vec2::Y * scale) + offset;
    Vec2::new(top_left.x, 1.0 - top_left.y)
}
