//! Draws a picture in tiles. They share one camera, one shadow map, one page of pattern and one set of strokes.

use std::ops::Range;

use glam::{IVec2, UVec2, Vec2};

use super::frame_queue::{Destination, FoundInk, FrameQueue, Ink};
use super::images::{ImageName, NamedImages};
use super::job::Job;
use super::shot::Shot;
use super::tiles::{self, Tiling};
use crate::lines::Strokes;
use crate::style::settings::InkMethod;
use crate::style::value::Ramp;
use crate::{Image, Result, Style, Timings};

/// Strokes are found in a picture with at most this longer side, which every device can draw, and then enlarged.
const LONGEST_SEARCHED_SIDE: u32 = 4096;

/// The strokes of the whole picture, in its own pixels.
pub(super) fn find_strokes(queue: &mut FrameQueue, job: &Job) -> Result<FoundInk> {
    let is_inked = job.scene.materials().any(|material| job.style.resolve(material).ink.width.pixels([1, 1]) > 0.0);
    let is_wanted = job.images.iter().any(|name| name.needs_ink());
    if !is_inked || !is_wanted || job.style.settings.ink.method != InkMethod::Strokes {
        return Ok(FoundInk::default());
    }
    let whole = UVec2::from(job.shot.size).as_vec2();
    let most_pixels = tiles::most_pixels(&queue.gpu().tuning, job.style.settings.samples, &[ImageName::Color]);
    let by_side = LONGEST_SEARCHED_SIDE as f32 / whole.max_element();
    let by_area = (most_pixels as f32 / whole.element_product()).sqrt();
    let wanted = (whole * by_side.min(by_area).min(1.0)).max(Vec2::ONE);

    // The height sets the scale. Rounding the width up shows a little more to either side.
    let height = wanted.y.floor();
    let scale = height / whole.y;
    let size = Vec2::new((whole.x * scale).ceil().min(LONGEST_SEARCHED_SIDE as f32), height);
    let style = if size == whole { job.style.clone() } else { job.style.scaled(job.shot.size, scale) };
    let shot = Shot { size: size.as_uvec2().into(), ..job.shot };
    let found = queue.draw(&Job::new(job.scene.clone(), &style, shot), Ink::FindOnly, Destination::Device)?.found;

    let surplus = size / scale - whole;
    Ok(FoundInk { strokes: found.strokes.in_window(1.0 / scale, surplus / 2.0, whole), ..found })
}

/// The rows of tiles that are left to draw.
pub(super) struct Tiles {
    tiling: Tiling,
    strokes: Strokes,
    /// The picture's, enlarged for supersampling.
    style: Style,
    /// A mean of a palette's colours is not one of them, so under supersampling the palette comes last.
    late_palette: Ramp,
    rows_left: Range<u32>,
    timings: Timings,
}

impl Tiles {
    pub fn new(job: &Job, tiling: Tiling, strokes: Strokes) -> Self {
        let mut style = job.style.scaled(job.shot.size, tiling.supersample as f32);
        let mut late_palette = Ramp::default();
        if tiling.supersample > 1 {
            std::mem::swap(&mut late_palette, &mut style.settings.palette);
        }
        Self { tiling, strokes, style, late_palette, rows_left: 0..job.shot.size[1], timings: Timings::default() }
    }

    pub fn is_done(&self) -> bool {
        self.rows_left.is_empty()
    }

    /// Draws the next row of tiles.
    pub fn draw_band(&mut self, queue: &mut FrameQueue, job: &Job) -> Result<NamedImages> {
        let Tiling { supersample, tile_size, margin } = self.tiling;
        let width = job.shot.size[0];
        let top = self.rows_left.start;
        let height = tile_size[1].min(self.rows_left.len() as u32);
        self.rows_left.start += height;
        queue.executor.is_last_frame = false;

        let enlarged = Shot { size: job.shot.size.map(|side| side * supersample), ..job.shot };
        let mut tile_job = Job { style: &self.style, shot: enlarged, ..job.clone() };
        let mut band =
            NamedImages(job.images.iter().map(|&name| (name, Image::filled(width, height, [0; 4]))).collect());
        for left in (0..width).step_by(tile_size[0] as usize) {
            let tile = self.tiling.drawn([left, top]);
            tile_job.shot.tile = Some(tile);
            let corner = IVec2::from(tile.corner).as_vec2();
            let strokes = self.strokes.in_window(supersample as f32, corner, UVec2::from(tile.size).as_vec2());
            let drawn = queue.draw(&tile_job, Ink::Draw(&strokes), Destination::Host)?.take_images()?;
            add_timings(&mut self.timings, &queue.timings);

            let size = [tile_size[0].min(width - left), height];
            for (name, image) in &mut band.0 {
                let reduce = if name.is_point_sampled() { Image::decimated } else { Image::downsampled };
                image.paste(&reduce(drawn.get(*name), [margin; 2], size, supersample), left, 0);
            }
        }

        if let Some(color) = band.find_mut(ImageName::Color)
            && !self.late_palette.texels.is_empty()
        {
            color.snap_to_palette(&self.late_palette.texels);
        }
        queue.timings = self.timings.clone();
        Ok(band)
    }
}

/// As if each pass had run once, for as long as it did in all the tiles.
fn add_timings(total: &mut Timings, tile: &Timings) {
    total.record_ms += tile.record_ms;
    total.triangles = tile.triangles;
    for pass in &tile.passes {
        match total.passes.iter_mut().find(|known| known.name == pass.name) {
            Some(known) => known.gpu_ms += pass.gpu_ms,
            None => total.passes.push(pass.clone()),
        }
    }
    let mut start_ms = 0.0;
    for pass in &mut total.passes {
        pass.start_ms = start_ms;
        start_ms += pass.gpu_ms;
    }
}
