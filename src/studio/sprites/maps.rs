//! Normal and depth cells that cover the same pixels as the colour cell.

use crate::Image;

/// Gives `map`, drawn without ink on a transparent background, the alpha of `color`.
///
/// Outlines lie outside the surfaces, so each takes its value from a surface up to `reach` pixels away. Whatever is
/// further, such as a shadow on the ground, is `flat`.
pub(super) fn cover(mut map: Image, color: &Image, reach: u32, flat: [u8; 3]) -> Image {
    let (width, count) = (map.width as usize, map.pixels.len());
    let mut bare: Vec<usize> = (0..count).filter(|&at| map.pixels[at][3] == 0 && color.pixels[at][3] > 0).collect();
    // Steps go along rows and columns, and a diagonal takes two.
    for _ in 0..2 * reach {
        let mut filled = Vec::new();
        bare.retain(|&at| {
            let (left, right) = ((at % width > 0).then(|| at - 1), (at % width + 1 < width).then_some(at + 1));
            let beside = [left, right, at.checked_sub(width), Some(at + width)];
            let found = beside.into_iter().filter_map(|at| map.pixels.get(at?)).find(|pixel| pixel[3] > 0);
            filled.extend(found.map(|pixel| (at, *pixel)));
            found.is_none()
        });
        filled.into_iter().for_each(|(at, pixel)| map.pixels[at] = pixel);
    }
    for (pixel, &[.., alpha]) in map.pixels.iter_mut().zip(&color.pixels) {
        let [red, green, blue] = if pixel[3] > 0 && alpha > 0 { [pixel[0], pixel[1], pixel[2]] } else { flat };
        *pixel = [red, green, blue, alpha];
    }
    map
}
