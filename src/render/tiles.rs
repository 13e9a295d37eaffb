//! How a picture is cut into tiles, when it is supersampled or too large to draw at once.

use super::images::ImageName;
use super::job::Job;
use super::passes::finish;
use super::shot::Tile;
use crate::gpu::Tuning;
use crate::memory;
use crate::style::Settings;
use crate::style::settings::InkMethod;

/// A tile's side with its margins, in drawn pixels. Every device can draw this.
const TILE_SIDE: u32 = 2048;
/// Without its margins. Smaller tiles would be nearly all margin.
const LEAST_TILE_SIDE: u32 = 64;
/// The most that a band of the finished picture may take.
const MOST_BAND_BYTES: u64 = 128 << 20;

/// What the device does for a style's `samples` and `supersample`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Sampling {
    pub samples: u32,
    /// Each pixel is the mean of this many drawn ones, across and down.
    pub supersample: u32,
}

impl Sampling {
    /// `offered` are the device's sample counts, in rising order. Where it has too few, supersampling makes up for them.
    pub fn nearest(settings: &Settings, offered: &[u32]) -> Self {
        let most = offered.last().copied().unwrap_or(1);
        let samples = offered.iter().copied().find(|&count| count >= settings.samples).unwrap_or(most);
        // That outline is one drawn pixel wide.
        if settings.ink.method == InkMethod::Pixels {
            return Self { samples, supersample: 1 };
        }
        let wanted = settings.samples * settings.supersample.pow(2);
        let mut supersample = settings.supersample;
        while samples * supersample.pow(2) < wanted {
            supersample += 1;
        }
        Self { samples, supersample }
    }
}

/// How a picture is cut into rows of tiles.
#[derive(Clone, Copy)]
pub(super) struct Tiling {
    pub supersample: u32,
    /// A tile's size, in the finished picture's pixels.
    pub tile_size: [u32; 2],
    /// In drawn pixels, around each tile. With sides and margins even, derivatives use the same pairs of pixels in all.
    pub margin: u32,
}

impl Tiling {
    /// `None` where the picture can be drawn whole.
    pub fn of(tuning: &Tuning, job: &Job, sampling: Sampling) -> Option<Self> {
        let Sampling { samples, supersample } = sampling;
        let settings = &job.style.settings;
        let size = job.shot.size;
        let images = &job.images[..];
        if supersample == 1 && fits_whole(tuning, size, samples, images) {
            return None;
        }

        let margins = 2 * margin(settings, size, supersample);
        let drawn_side = most_pixels(tuning, samples, images).isqrt().min(TILE_SIDE.into()) as u32;
        let side = drawn_side.saturating_sub(margins).max(LEAST_TILE_SIDE) / supersample;
        let band_rows = MOST_BAND_BYTES / (4 * u64::from(size[0]) * images.len() as u64);
        Some(Self::new(settings, size, supersample, [side, side.min(band_rows as u32)]))
    }

    /// Tiles of one size, so that they share their targets, and at most `largest`.
    pub fn new(settings: &Settings, picture_size: [u32; 2], supersample: u32, largest: [u32; 2]) -> Self {
        let even_share = |axis: usize| {
            let most_pairs = (largest[axis] / 2).max(1);
            let pairs = picture_size[axis].div_ceil(2);
            2 * pairs.div_ceil(pairs.div_ceil(most_pairs))
        };
        Self {
            supersample,
            tile_size: [even_share(0), even_share(1)],
            margin: margin(settings, picture_size, supersample),
        }
    }

    /// What is drawn for the tile at a corner, in drawn pixels.
    pub fn drawn(&self, corner: [u32; 2]) -> Tile {
        Tile {
            corner: corner.map(|pixels| (pixels * self.supersample) as i32 - self.margin as i32),
            size: self.tile_size.map(|pixels| pixels * self.supersample + 2 * self.margin),
        }
    }
}

/// Some shaders read beside their own pixel, and a point is clipped whole when its centre is.
fn margin(settings: &Settings, size: [u32; 2], supersample: u32) -> u32 {
    const LEAST: u32 = 4;
    const MOST: u32 = TILE_SIDE / 4;
    let half_point = settings.surface.point_size.pixels(size) / 2.0;
    let reach = finish::reach(settings, size).max(settings.ink.reach(size)).max(half_point);
    (LEAST + reach.ceil() as u32 * supersample).next_multiple_of(2).min(MOST)
}

fn fits_whole(tuning: &Tuning, [width, height]: [u32; 2], samples: u32, images: &[ImageName]) -> bool {
    let pixels = u64::from(width) * u64::from(height);
    width.max(height) <= tuning.largest_picture
        && pixels <= most_pixels(tuning, samples, images)
        && (!tuning.uses_host_memory || memory::ensure_room(pixels * bytes_a_pixel(samples, images)).is_ok())
}

/// How many pixels one frame may have, when it yields these images.
pub(super) fn most_pixels(tuning: &Tuning, samples: u32, images: &[ImageName]) -> u64 {
    (tuning.most_target_bytes / bytes_a_pixel(samples, images)).min(tuning.most_pixels_a_submission)
}

fn bytes_a_pixel(samples: u32, images: &[ImageName]) -> u64 {
    const TEXEL_BYTES: u64 = 4;
    /// The surfaces' pass has at most this many targets: colour, depth and seven others.
    const MOST_TARGETS: u64 = 9;
    /// The ink, the finished image, its readback and its copy on the CPU.
    const COPIES_OF_AN_IMAGE: u64 = 4;
    let targets = if images == [ImageName::Color] { 2 } else { MOST_TARGETS };
    TEXEL_BYTES * (u64::from(samples) * targets + images.len() as u64 * COPIES_OF_AN_IMAGE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_device_that_lacks_a_sample_count_gives_at_least_as_many_samples() {
        let nearest = |samples, supersample, offered: &[u32]| {
            let found = Sampling::nearest(&Settings { samples, supersample, ..Settings::default() }, offered);
            (found.samples, found.supersample)
        };
        assert_eq!(nearest(4, 1, &[1, 4]), (4, 1));
        assert_eq!(nearest(1, 3, &[1, 4]), (1, 3));
        assert_eq!(nearest(2, 1, &[1, 4]), (4, 1));
        assert_eq!(nearest(8, 1, &[1, 4]), (4, 2));
        assert_eq!(nearest(16, 2, &[1, 4]), (4, 4));
        assert_eq!(nearest(8, 1, &[1, 2, 4, 8]), (8, 1));
    }
}
