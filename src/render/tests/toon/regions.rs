//! Counting the shapes in a picture of two tones.

use crate::Image;

pub(super) fn is_shade(pixel: [u8; 4]) -> bool {
    pixel[3] == 255 && pixel[0] < 128
}

pub(super) fn is_light(pixel: [u8; 4]) -> bool {
    pixel[3] == 255 && pixel[0] >= 128
}

/// Pixels that touch at a corner are connected. Specks of a few pixels, as along an outline, do not count.
pub(super) fn region_count(picture: &Image, is_inside: fn([u8; 4]) -> bool) -> usize {
    const LARGEST_SPECK: usize = 3;
    let width = picture.width as usize;
    let mut is_left: Vec<bool> = picture.pixels.iter().map(|pixel| is_inside(*pixel)).collect();
    let mut count = 0;
    for first in 0..is_left.len() {
        let mut size = 0;
        let mut waiting = vec![first];
        while let Some(index) = waiting.pop() {
            if is_left.get(index) != Some(&true) {
                continue;
            }
            is_left[index] = false;
            size += 1;
            for step in [1, width - 1, width, width + 1] {
                waiting.extend([index + step, index.wrapping_sub(step)]);
            }
        }
        if size > LARGEST_SPECK {
            count += 1;
        }
    }
    count
}
