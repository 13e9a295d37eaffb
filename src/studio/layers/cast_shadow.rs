//! The shadow that a group casts on the set, as a layer of its own.

use glam::Vec3;

use crate::Image;
use crate::studio::compositing::{CLEAR, ROUNDING, premultiplied, straight};

/// The multiply layer that turns `without` into `with`.
pub(super) fn between(without: &Image, with: &Image) -> Image {
    Image::from_fn(with.width, with.height, |x, y| {
        let before = premultiplied(without.pixel(x, y));
        let after = premultiplied(with.pixel(x, y));
        if after.abs_diff_eq(before, ROUNDING) {
            return CLEAR;
        }
        if before.w < 1.0 {
            // This is the shadow on a clear ground, over which multiplying is the same as laying over.
            let alpha = ((after.w - before.w) / (1.0 - before.w)).max(0.0);
            return straight(after * (alpha / after.w.max(ROUNDING)));
        }
        let multiplier = (after.truncate() + ROUNDING / 4.0) / (before.truncate() + ROUNDING / 4.0);
        straight(multiplier.min(Vec3::ONE).extend(1.0))
    })
}
