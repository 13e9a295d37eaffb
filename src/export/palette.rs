//! Choosing the few colours that stand for many.

use std::collections::HashMap;

use glam::DVec3;

use crate::Image;

type Rgb = [u8; 3];

/// Where there is only opaque and clear, a pixel shows if it is at least half opaque.
pub(super) fn shown([red, green, blue, alpha]: [u8; 4]) -> Option<Rgb> {
    (alpha >= 128).then_some([red, green, blue])
}

/// How much an error in each channel counts, squared.
const SENSITIVITY: [i32; 3] = [3, 4, 2];

/// How many pixels have each colour.
#[derive(Default)]
pub(super) struct Histogram {
    counts: HashMap<Rgb, u64>,
    pub has_clear: bool,
}

impl Histogram {
    pub fn add(&mut self, image: &Image) {
        for run in image.pixels.chunk_by(|a, b| a == b) {
            match shown(run[0]) {
                Some(color) => *self.counts.entry(color).or_default() += run.len() as u64,
                None => self.has_clear = true,
            }
        }
    }

    /// Splits the worst group of colours in two until there are `most`. With no more colours than that, it is exact.
    pub fn palette(self, most: usize) -> Palette {
        let mut all: Vec<(Rgb, u64)> = self.counts.into_iter().collect();
        // A hash map's order differs from run to run, and the file must not.
        all.sort_unstable();
        let mut groups = Vec::from_iter((!all.is_empty()).then(|| Group::new(&mut all)));
        while groups.len() < most {
            let splittable = groups.iter().enumerate().filter(|(_, group)| group.colors.len() > 1);
            let worst = splittable.max_by(|a, b| a.1.error.element_sum().total_cmp(&b.1.error.element_sum()));
            let Some((worst, _)) = worst else { break };
            let halves = groups.swap_remove(worst).split();
            groups.extend(halves);
        }
        Palette { colors: groups.iter().map(Group::color).collect(), known: HashMap::new() }
    }
}

struct Group<'a> {
    colors: &'a mut [(Rgb, u64)],
    pixels: u64,
    mean: DVec3,
    /// Squared, and summed over the pixels.
    error: DVec3,
}

impl<'a> Group<'a> {
    fn new(colors: &'a mut [(Rgb, u64)]) -> Self {
        let weighted = || colors.iter().map(|&(color, count)| (DVec3::from(color.map(f64::from)), count as f64));
        let pixels: u64 = colors.iter().map(|entry| entry.1).sum();
        let mean = weighted().map(|(color, count)| color * count).sum::<DVec3>() / pixels as f64;
        let error: DVec3 = weighted().map(|(color, count)| (color - mean) * (color - mean) * count).sum();
        Self { colors, pixels, mean, error: error * DVec3::from(SENSITIVITY.map(f64::from)) }
    }

    fn split(self) -> [Self; 2] {
        let channel = self.error.max_position();
        self.colors.sort_by_key(|entry| entry.0[channel]);
        let below = self.colors.partition_point(|entry| f64::from(entry.0[channel]) < self.mean[channel]);
        let (low, high) = self.colors.split_at_mut(below.clamp(1, self.colors.len() - 1));
        [Self::new(low), Self::new(high)]
    }

    /// A flat area, such as the background, keeps its exact colour.
    fn color(&self) -> Rgb {
        let dominant = self.colors.iter().find(|entry| entry.1 * 2 > self.pixels);
        dominant.map_or(self.mean.to_array().map(|level| level.round() as u8), |entry| entry.0)
    }
}

pub(super) struct Palette {
    pub colors: Vec<Rgb>,
    known: HashMap<Rgb, u8>,
}

impl Palette {
    /// The nearest entry. There is no dithering, which would crawl from frame to frame.
    pub fn index_of(&mut self, color: Rgb) -> u8 {
        let distance = |entry: &Rgb| {
            let squared =
                |channel: usize| SENSITIVITY[channel] * i32::from(entry[channel].abs_diff(color[channel])).pow(2);
            squared(0) + squared(1) + squared(2)
        };
        let nearest = || self.colors.iter().zip(0..=u8::MAX).min_by_key(|(entry, _)| distance(entry));
        *self.known.entry(color).or_insert_with(|| nearest().map_or(0, |(_, index)| index))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn nearest(image: &Image) -> impl FnMut(Rgb) -> Rgb {
        let mut histogram = Histogram::default();
        histogram.add(image);
        let mut palette = histogram.palette(255);
        move |color| {
            let index = palette.index_of(color);
            palette.colors[usize::from(index)]
        }
    }

    #[test]
    fn few_colours_are_kept_exactly() {
        let image = Image::from_fn(255, 1, |x, _| [x as u8, 7, (x / 2) as u8, 255]);
        let mut nearest = nearest(&image);
        image.pixels.iter().filter_map(|pixel| shown(*pixel)).for_each(|color| assert_eq!(nearest(color), color));
    }

    #[test]
    fn many_colours_stay_close_and_the_background_exact() {
        let image =
            Image::from_fn(128, 256, |x, y| if y < 128 { [x as u8, y as u8, 9, 255] } else { [60, 61, 9, 255] });
        let mut nearest = nearest(&image);
        assert_eq!(nearest([60, 61, 9]), [60, 61, 9]);
        for color in image.pixels.iter().filter_map(|pixel| shown(*pixel)) {
            assert!(nearest(color).iter().zip(color).all(|(found, wanted)| found.abs_diff(wanted) <= 8), "{color:?}");
        }
    }
}
