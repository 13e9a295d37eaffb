//! Alpha bleeding. An engine that filters a sprite mixes in the colour of the clear pixels beside it, so black ones
//! would give it a dark halo.

use crate::Image;

/// In pixels. It covers bilinear filtering of the page and of its first mipmap.
const REACH: usize = 2;

/// Gives each clear pixel near a visible one the mean colour of its neighbours. No alpha changes.
pub(super) fn bleed_colors(image: &mut Image) {
    // Each pixel's weight in a mean. It is 0 until the pixel has a colour.
    let mut weights: Vec<u8> = image.pixels.iter().map(|pixel| pixel[3]).collect();
    let mut ring: Vec<usize> = (0..weights.len()).filter(|&index| weights[index] > 0).collect();

    for _ in 0..REACH {
        let mut next_ring = Vec::new();
        for &index in &ring {
            next_ring.extend(neighbours(image, index).filter(|&neighbour| weights[neighbour] == 0));
        }
        next_ring.sort_unstable();
        next_ring.dedup();

        for &index in &next_ring {
            let color = mean_around(image, &weights, index);
            image.pixels[index][..3].copy_from_slice(&color);
        }
        for &index in &next_ring {
            weights[index] = 1;
        }
        ring = next_ring;
    }
}

/// At least one neighbour must have a weight.
fn mean_around(image: &Image, weights: &[u8], index: usize) -> [u8; 3] {
    let mut sums = [0; 3];
    let mut total_weight = 0;
    for neighbour in neighbours(image, index) {
        let weight = u32::from(weights[neighbour]);
        for (sum, level) in sums.iter_mut().zip(image.pixels[neighbour]) {
            *sum += weight * u32::from(level);
        }
        total_weight += weight;
    }
    sums.map(|sum| ((sum + total_weight / 2) / total_weight) as u8)
}

/// The pixels of the 3 by 3 square around a pixel.
fn neighbours(image: &Image, index: usize) -> impl Iterator<Item = usize> + use<> {
    let width = image.width as usize;
    let height = image.height as usize;
    let x = index % width;
    let y = index / width;
    let columns = x.saturating_sub(1)..width.min(x + 2);
    let rows = y.saturating_sub(1)..height.min(y + 2);
    rows.flat_map(move |row| columns.clone().map(move |column| row * width + column))
}
