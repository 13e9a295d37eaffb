//! Normal and depth cells that cover the same pixels as the colour cell.

use crate::Image;

/// Gives `map`, drawn without ink on a transparent background, the alpha of `color`.
///
/// Outlines lie outside the surfaces, so each takes its value from a surface up to `reach` pixels away. Whatever is
/// further, such as a shadow on the ground, is `blank`.
pub(super) fn match_alpha(mut map: Image, color: &Image, reach: u32, blank: [u8; 3]) -> Image {
    let is_missing = |&index: &usize| map.pixels[index][3] == 0 && color.pixels[index][3] > 0;
    let mut missing: Vec<usize> = (0..map.pixels.len()).filter(is_missing).collect();
    // Steps go along rows and columns, and a diagonal takes two.
    for _ in 0..2 * reach {
        missing = dilate(&mut map, missing);
    }

    for (pixel, &[.., alpha]) in map.pixels.iter_mut().zip(&color.pixels) {
        if pixel[3] == 0 || alpha == 0 {
            pixel[..3].copy_from_slice(&blank);
        }
        pixel[3] = alpha;
    }
    map
}

/// Fills those of the `missing` pixels that lie beside a drawn one, and returns the rest.
fn dilate(map: &mut Image, missing: Vec<usize>) -> Vec<usize> {
    let mut filled = Vec::new();
    let mut still_missing = Vec::new();
    for index in missing {
        match drawn_neighbour(map, index) {
            Some(pixel) => filled.push((index, pixel)),
            None => still_missing.push(index),
        }
    }

    for (index, pixel) in filled {
        map.pixels[index] = pixel;
    }
    still_missing
}

fn drawn_neighbour(map: &Image, index: usize) -> Option<[u8; 4]> {
    let width = map.width as usize;
    let x = index % width;
    let left = (x > 0).then(|| index - 1);
    let right = (x + 1 < width).then_some(index + 1);
    let above = index.checked_sub(width);
    let below = Some(index + width);

    for neighbour in [left, right, above, below].into_iter().flatten() {
        if let Some(&pixel) = map.pixels.get(neighbour)
            && pixel[3] > 0
        {
            return Some(pixel);
        }
    }
    None
}
