//! Self-shadow maps, baked in compute.

mod integrate;
mod surface;

use std::sync::Arc;

use glam::UVec2;

pub(crate) use surface::Surface;

use crate::gpu::{
    Binding, Buffer, Dispatch, Filter, Format, Frame, Gpu, PushConstants, SamplerAddressMode, SamplerDesc, TextureDesc,
    Usage, shader_struct,
};
use crate::raster::mips::Encoding;
use crate::raster::relief::ReliefMap;
use crate::shaders::BAKE_COMP;
use crate::{Error, Image, Result};

shader_struct! {
    pub(crate) struct BakeJob {
        size: UVec2,
        first_row: u32,
        rows: u32,
        highest: f32,
        reach: f32,
        tiles: u32,
        padding: u32,
    }
}

const LAYERS: usize = ReliefMap::LAYERS[2] as usize;
/// Each submission is kept this small, because a desktop resets a GPU that is busy for seconds.
const TEXELS_AT_ONCE: u32 = 1 << 18;

/// A normal map, halved until baking it is quick enough to do on load.
pub(crate) fn small_enough(normals: &Image) -> Image {
    const LARGEST: u32 = 1024;
    let fits = |image: &Image| image.width.max(image.height) <= LARGEST;
    let smaller = || normals.smaller_levels(Encoding::Data).into_iter().find(fits);
    (!fits(normals)).then(smaller).flatten().unwrap_or_else(|| normals.clone())
}

/// Bakes every layer.
pub(crate) fn bake(gpu: &Arc<Gpu>, surface: &Surface) -> Result<ReliefMap> {
    let (width, height) = (surface.normals.width, surface.normals.height);
    let largest = gpu.adapter.limits.max_image_dimension2_d;
    if width.max(height) > largest {
        return Err(Error::device(format!(
            "a {width}x{height} map is past the limit of {}, which is {largest}x{largest}",
            gpu.adapter.name
        )));
    }
    let mut frame = Frame::new(gpu, "bake")?;
    let (heights, normals) = frame.submit(|frame| {
        let desc = |name, format| TextureDesc {
            name,
            size: [width, height],
            format,
            usage: Usage::Sampled,
            samples: 1,
            levels: 1,
        };
        let heights = frame
            .upload_texture(desc("heights", Format::R32_SFLOAT), &[vec![bytemuck::cast_slice(&surface.heights)]])?;
        Ok((
            heights,
            frame.upload_texture(desc("normals", Format::R8G8B8A8_UNORM), &[vec![surface.normals.as_bytes()]])?,
        ))
    })?;
    let wrap = if surface.tiles { SamplerAddressMode::REPEAT } else { SamplerAddressMode::CLAMP_TO_EDGE };
    let heights = Binding::Sampled(heights, SamplerDesc { wrap: [wrap; 2], ..SamplerDesc::clamped(Filter::NEAREST) });
    let job = BakeJob {
        size: UVec2::new(width, height),
        highest: surface.heights.iter().copied().fold(f32::MIN, f32::max),
        reach: (width.max(height) as f32 / 2.0).max(2.0),
        tiles: surface.tiles.into(),
        ..BakeJob::default()
    };

    let rows_at_once = (TEXELS_AT_ONCE / width).max(1);
    let mut layers = vec![Image { width, height, pixels: Vec::new() }; LAYERS];
    for first_row in (0..height).step_by(rows_at_once as usize) {
        let rows = rows_at_once.min(height - first_row);
        let band = frame.submit(|frame| {
            let output = Buffer::on_device(gpu, "baked rows", u64::from(width * rows) * 4 * LAYERS as u64)?;
            let set = frame.bind(vec![heights.clone(), Binding::texels(&normals), Binding::Write(output.clone())])?;
            let dispatch =
                Dispatch { set, push: PushConstants::of(&BakeJob { first_row, rows, ..job }), threads: [width, rows] };
            frame.pass("bake", |frame| frame.compute(BAKE_COMP, 0, [16, 8], &[dispatch]))?;
            frame.read_buffer(&output)
        })?;
        frame.wait()?;
        band.with_bytes(|bytes| {
            for (index, layer) in layers.iter_mut().enumerate() {
                layer.pixels.extend(bytes.as_chunks::<4>().0.iter().skip(index).step_by(LAYERS));
            }
        })?;
    }
    Ok(ReliefMap { layers })
}
