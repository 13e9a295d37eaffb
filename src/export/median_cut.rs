//! A GIF's palette, by median cut.

use std::collections::HashMap;

use glam::DVec3;

use super::alpha::thresholded;
use crate::Image;

type Rgb = [u8; 3];

/// How much an error in each channel counts, squared.
const SENSITIVITY: [i32; 3] = [3, 4, 2];

/// How many pixels have each colour.
#[derive(Default)]
pub(super) struct ColorCounts {
    counts: HashMap<Rgb, u64>,
    pub has_clear: bool,
}

impl ColorCounts {
    pub fn add(&mut self, image: &Image) {
        for run in image.pixels.chunk_by(|a, b| a == b) {
            match thresholded(run[0]) {
                Some(color) => *self.counts.entry(color).or_default() += run.len() as u64,
                None => self.has_clear = true,
            }
        }
    }

    /// Splits the worst bucket of colours in two until there are `most`. With no more colours than that, it is exact.
    pub fn palette(self, most: usize) -> GifPalette {
        let mut counts: Vec<(Rgb, u64)> = self.counts.into_iter().collect();
        // A hash map's order differs from run to run, and the file must not.
        counts.sort_unstable();

        let mut buckets = Vec::new();
        if !counts.is_empty() {
            buckets.push(Bucket::new(&mut counts));
        }
        while buckets.len() < most {
            let Some(worst) = worst_bucket(&buckets) else { break };
            let halves = buckets.swap_remove(worst).split();
            buckets.extend(halves);
        }
        GifPalette { colors: buckets.iter().map(Bucket::color).collect(), known: HashMap::new() }
    }
}

/// The one with the greatest error, of those that can be split.
fn worst_bucket(buckets: &[Bucket]) -> Option<usize> {
    let mut worst = None;
    let mut greatest_error = 0.0;
    for (index, bucket) in buckets.iter().enumerate() {
        let error = bucket.error.element_sum();
        if bucket.counts.len() > 1 && error >= greatest_error {
            worst = Some(index);
            greatest_error = error;
        }
    }
    worst
}

struct Bucket<'a> {
    counts: &'a mut [(Rgb, u64)],
    pixels: u64,
    mean: DVec3,
    /// Each channel's squared distance from the mean, summed over the pixels.
    error: DVec3,
}

impl<'a> Bucket<'a> {
    fn new(counts: &'a mut [(Rgb, u64)]) -> Self {
        let vector = |color: Rgb| DVec3::from(color.map(f64::from));

        let mut pixels = 0;
        let mut sum = DVec3::ZERO;
        for &(color, count) in counts.iter() {
            pixels += count;
            sum += vector(color) * count as f64;
        }
        let mean = sum / pixels as f64;

        let mut error = DVec3::ZERO;
        for &(color, count) in counts.iter() {
            let difference = vector(color) - mean;
            error += difference * difference * count as f64;
        }
        error *= DVec3::from(SENSITIVITY.map(f64::from));
        Self { counts, pixels, mean, error }
    }

    fn split(self) -> [Self; 2] {
        let channel = self.error.max_position();
        self.counts.sort_by_key(|(color, _)| color[channel]);
        let below_mean = self.counts.partition_point(|(color, _)| f64::from(color[channel]) < self.mean[channel]);
        let (low, high) = self.counts.split_at_mut(below_mean.clamp(1, self.counts.len() - 1));
        [Self::new(low), Self::new(high)]
    }

    /// A flat area, such as the background, keeps its exact colour.
    fn color(&self) -> Rgb {
        for &(color, count) in self.counts.iter() {
            if count * 2 > self.pixels {
                return color;
            }
        }
        self.mean.to_array().map(|level| level.round() as u8)
    }
}

pub(super) struct GifPalette {
    pub colors: Vec<Rgb>,
    known: HashMap<Rgb, u8>,
}

impl GifPalette {
    /// The nearest entry. There is no dithering, which would crawl from frame to frame.
    pub fn index_of(&mut self, color: Rgb) -> u8 {
        *self.known.entry(color).or_insert_with(|| {
            let nearest = (0..self.colors.len()).min_by_key(|&index| distance(self.colors[index], color));
            nearest.unwrap_or(0) as u8
        })
    }
}

fn distance(a: Rgb, b: Rgb) -> i32 {
    let mut sum = 0;
    for channel in 0..3 {
        let difference = i32::from(a[channel]) - i32::from(b[channel]);
        sum += SENSITIVITY[channel] * difference * difference;
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    fn nearest(image: &Image) -> impl FnMut(Rgb) -> Rgb {
        let mut counts = ColorCounts::default();
        counts.add(image);
        let mut palette = counts.palette(255);
        move |color| {
            let index = palette.index_of(color);
            palette.colors[usize::from(index)]
        }
    }

    #[test]
    fn few_colours_are_kept_exactly() {
        let image = Image::from_fn(255, 1, |x, _| [x as u8, 7, (x / 2) as u8, 255]);
        let mut nearest = nearest(&image);
        for color in image.pixels.iter().filter_map(|pixel| thresholded(*pixel)) {
            assert_eq!(nearest(color), color);
        }
    }

    #[test]
    fn many_colours_stay_close_and_the_background_exact() {
        let image =
            Image::from_fn(128, 256, |x, y| if y < 128 { [x as u8, y as u8, 9, 255] } else { [60, 61, 9, 255] });
        let mut nearest = nearest(&image);
        assert_eq!(nearest([60, 61, 9]), [60, 61, 9]);
        for color in image.pixels.iter().filter_map(|pixel| thresholded(*pixel)) {
            assert!(nearest(color).iter().zip(color).all(|(found, wanted)| found.abs_diff(wanted) <= 8), "{color:?}");
        }
    }
}
