//! Self-shadow maps, baked in compute.

mod height_field;
mod integrate;

use std::sync::Arc;

use glam::UVec2;

pub(crate) use height_field::HeightField;

use crate::gpu::{
    Binding, Buffer, ComputePipeline, Dispatch, Filter, Format, Frame, Gpu, PushConstants, SamplerAddressMode,
    SamplerDesc, TextureDesc, shader_bindings, shader_struct,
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

shader_bindings! {
    struct BakeBindings { heights, normals, layers, }
}

const LAYERS: usize = ReliefMap::LAYERS[2] as usize;
const GROUP_SIZE: [u32; 2] = [16, 8];
/// Each submission is kept this small, because a desktop resets a GPU that is busy for seconds.
const TEXELS_AT_ONCE: u32 = 1 << 18;

/// A normal map, halved until baking it is quick enough to do on load.
pub(crate) fn small_enough(normals: &Image) -> Image {
    const LARGEST: u32 = 1024;
    let fits = |image: &Image| image.width.max(image.height) <= LARGEST;
    if fits(normals) {
        return normals.clone();
    }
    normals.smaller_levels(Encoding::Data).into_iter().find(fits).expect("the last level is one texel")
}

/// Bakes every layer.
pub(crate) fn bake(gpu: &Arc<Gpu>, field: &HeightField) -> Result<ReliefMap> {
    let width = field.normals.width;
    let height = field.normals.height;
    let largest = gpu.adapter.limits.max_image_dimension2_d;
    if width.max(height) > largest {
        return Err(Error::device(format!(
            "a {width}x{height} map is past the limit of {}, which is {largest}x{largest}",
            gpu.adapter.name
        )));
    }
    let mut frame = Frame::new(gpu, "bake")?;
    let (heights, normals) = frame.submit(|frame| upload(frame, field))?;
    let job = BakeJob {
        size: UVec2::new(width, height),
        highest: field.heights.iter().copied().fold(f32::MIN, f32::max),
        reach: (width.max(height) as f32 / 2.0).max(2.0),
        tiles: field.tiles.into(),
        ..BakeJob::default()
    };

    let rows_at_once = (TEXELS_AT_ONCE / width).max(1);
    let mut layers = vec![Image::new(width, height, Vec::new()); LAYERS];
    for first_row in (0..height).step_by(rows_at_once as usize) {
        let rows = rows_at_once.min(height - first_row);
        let baked = frame.submit(|frame| {
            let output = Buffer::on_device(gpu, "baked rows", u64::from(width * rows) * 4 * LAYERS as u64)?;
            let bindings = BakeBindings {
                heights: heights.clone(),
                normals: normals.clone(),
                layers: Binding::Write(output.clone()),
            };
            let push = PushConstants::of(&BakeJob { first_row, rows, ..job });
            let dispatch = Dispatch { set: frame.bind(bindings)?, offset: None, push, threads: [width, rows] };
            frame.pass("bake", |frame| frame.compute(ComputePipeline::new(BAKE_COMP, GROUP_SIZE), &[dispatch]))?;
            frame.read_buffer(&output)
        })?;
        frame.wait()?;
        baked.with_bytes(|bytes| {
            for (index, texel) in bytes.as_chunks::<4>().0.iter().enumerate() {
                layers[index % LAYERS].pixels.push(*texel);
            }
        })?;
    }
    Ok(ReliefMap { layers })
}

/// The heights and the normals.
fn upload(frame: &mut Frame, field: &HeightField) -> Result<(Binding, Binding)> {
    let size = [field.normals.width, field.normals.height];
    let desc = TextureDesc::sampled("heights", size, Format::R32_SFLOAT);
    let heights = frame.upload_texture(desc, &[vec![bytemuck::cast_slice(&field.heights)]])?;
    let desc = TextureDesc::sampled("normals", size, Format::R8G8B8A8_UNORM);
    let normals = frame.upload_texture(desc, &[vec![field.normals.as_bytes()]])?;

    let wrap = if field.tiles { SamplerAddressMode::REPEAT } else { SamplerAddressMode::CLAMP_TO_EDGE };
    let sampler = SamplerDesc { wrap: [wrap; 2], ..SamplerDesc::clamped(Filter::NEAREST) };
    Ok((Binding::Sampled(heights, sampler), Binding::texels(&normals)))
}
