//! Draws a picture in tiles. They share one camera, one shadow map, one page of pattern and one set of strokes.

use glam::{IVec2, UVec2, Vec2};

use super::frame_queue::FrameQueue;
use super::job::Job;
use super::passes::ink::FoundInk;
use super::shot::Shot;
use super::tiles::Tiling;
use crate::lines::Strokes;
use crate::style::settings::InkMethod;
use crate::style::value::Ramp;
use crate::{Image, Result, Timings, memory};

/// Strokes are found in a picture with at most this longer side, which every device can draw, and then enlarged.
const LONGEST_SURVEYED_SIDE: u32 = 4096;

/// The strokes of the whole picture, in its own pixels.
pub(super) fn find_strokes(queue: &mut FrameQueue, job: &Job) -> Result<FoundInk> {
    let is_inked = job.scene.materials().any(|material| job.style.resolve(material).ink.width.pixels([1, 1]) > 0.0);
    if !is_inked || job.style.settings.ink.method != InkMethod::Strokes {
        return Ok(FoundInk::default());
    }
    let whole = UVec2::from(job.shot.size).as_vec2();
    let wanted = (whole * (LONGEST_SURVEYED_SIDE as f32 / whole.max_element()).min(1.0)).max(Vec2::ONE);

    // The height sets the scale. Rounding the width up shows a little more to either side.
    let height = wanted.y.floor();
    let scale = height / whole.y;
    let size = Vec2::new((whole.x * scale).ceil().min(LONGEST_SURVEYED_SIDE as f32), height);
    let style = if size == whole { job.style.clone() } else { job.style.scaled(job.shot.size, scale) };
    let shot = Shot { size: size.as_uvec2().into(), ..job.shot };
    let (_, found) = queue.picture_and_strokes(&Job { scene: job.scene.clone(), style: &style, shot })?;

    let surplus = size / scale - whole;
    Ok(FoundInk { strokes: found.strokes.in_window(1.0 / scale, surplus / 2.0, whole), ..found })
}

/// The whole picture, with `strokes` as its ink.
pub(super) fn picture(queue: &mut FrameQueue, job: &Job, tiling: Tiling, strokes: &Strokes) -> Result<Image> {
    let [width, height] = job.shot.size;
    memory::ensure_room(4 * u64::from(width) * u64::from(height))
        .map_err(|error| error.about(format!("a picture of {width}x{height}")))?;
    let mut pixels = Vec::with_capacity(width as usize * height as usize);
    bands(queue, job, tiling, strokes, &mut |band| {
        pixels.extend(band.pixels);
        Ok(())
    })?;
    Ok(Image::new(width, height, pixels))
}

/// Hands the same picture to `receive` in bands of whole rows, from the top down.
pub(super) fn bands(
    queue: &mut FrameQueue,
    job: &Job,
    tiling: Tiling,
    strokes: &Strokes,
    receive: &mut dyn FnMut(Image) -> Result<()>,
) -> Result<()> {
    let [width, height] = job.shot.size;
    let factor = tiling.supersample;
    let mut style = job.style.scaled(job.shot.size, factor as f32);
    // A mean of a palette's colours is not one of them, so there the palette comes last.
    let mut late_palette = Ramp::default();
    if factor > 1 {
        std::mem::swap(&mut late_palette, &mut style.settings.palette);
    }
    let enlarged = Shot { size: [width * factor, height * factor], ..job.shot };
    let mut tile_job = Job { scene: job.scene.clone(), style: &style, shot: enlarged };

    queue.set_saves_memory(false);
    let mut timings = Timings::default();
    for top in (0..height).step_by(tiling.tile_size[1] as usize) {
        let mut band = Image::filled(width, tiling.tile_size[1].min(height - top), [0; 4]);
        for left in (0..width).step_by(tiling.tile_size[0] as usize) {
            let tile = tiling.drawn([left, top]);
            tile_job.shot.tile = Some(tile);
            let corner = IVec2::from(tile.corner).as_vec2();
            let own_strokes = strokes.in_window(factor as f32, corner, UVec2::from(tile.size).as_vec2());
            let drawn = queue.picture_with_strokes(&tile_job, own_strokes)?;
            add_timings(&mut timings, &queue.timings);

            let size = [tiling.tile_size[0].min(width - left), band.height];
            band.paste(&drawn.downsampled([tiling.margin; 2], size, factor), left, 0);
        }
        if !late_palette.texels.is_empty() {
            band.snap_to_palette(&late_palette.texels);
        }
        receive(band)?;
    }
    queue.timings = timings;
    Ok(())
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
