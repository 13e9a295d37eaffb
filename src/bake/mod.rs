//! Self-shadow maps, baked in compute.

mod height_field;
mod integrate;

use std::sync::Arc;

use glam::UVec2;

pub(crate) use height_field::HeightField;

use crate::gpu::{
    Binding, BindingSet, Buffer, BufferSlice, ComputePipeline, Dispatch, Executor, Filter, Format, Gpu, PushConstants,
    Recording, SamplerAddressMode, SamplerDesc, TextureDesc, shader_bindings, shader_struct,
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

/// A map whose commands have been recorded.
pub(crate) struct Baking {
    size: [u32; 2],
    /// Rows from the top down. Each texel's layers lie side by side.
    bands: Vec<BufferSlice>,
}

impl Baking {
    /// The commands must have been executed.
    pub fn read(self) -> Result<ReliefMap> {
        let [width, height] = self.size;
        let mut layers = vec![Image::new(width, height, Vec::new()); LAYERS];
        for band in self.bands {
            band.read(|bytes| {
                for (index, texel) in bytes.as_chunks::<4>().0.iter().enumerate() {
                    layers[index % LAYERS].pixels.push(*texel);
                }
            })?;
        }
        Ok(ReliefMap { layers })
    }
}

/// Bakes every layer.
pub(crate) fn bake(gpu: &Arc<Gpu>, field: HeightField) -> Result<ReliefMap> {
    let Image { width, height, .. } = field.normals;
    let largest = gpu.tuning.largest_texture;
    if width.max(height) > largest {
        return Err(Error::device(format!(
            "a {width}x{height} map is past the limit of {}, which is {largest}x{largest}",
            gpu.adapter.name
        )));
    }
    let mut recording = Recording::default();
    let baking = record(&mut recording, field);
    Executor::new(gpu).run(recording)?;
    baking.read()
}

/// Commands that come later in the recording can read the map.
pub(crate) fn record(recording: &mut Recording, field: HeightField) -> Baking {
    let Image { width, height, .. } = field.normals;
    let job = BakeJob {
        size: UVec2::new(width, height),
        highest: field.heights.iter().copied().fold(f32::MIN, f32::max),
        reach: (width.max(height) as f32 / 2.0).max(2.0),
        tiles: field.tiles.into(),
        ..BakeJob::default()
    };
    let (heights, normals) = upload(recording, field);

    let rows_at_once = (TEXELS_AT_ONCE / width).max(1);
    let mut bands = Vec::new();
    for first_row in (0..height).step_by(rows_at_once as usize) {
        let rows = rows_at_once.min(height - first_row);
        let output = Buffer::resident("baked rows", u64::from(width * rows) * 4 * LAYERS as u64);
        let layers = Binding::Write(output.clone());
        let set = BindingSet::new(BakeBindings { heights: heights.clone(), normals: normals.clone(), layers });
        let push = PushConstants::of(&BakeJob { first_row, rows, ..job });
        let dispatch = Dispatch { set, offset: None, push, threads: [width, rows] };

        recording.compute(ComputePipeline::new(BAKE_COMP, GROUP_SIZE), vec![dispatch]);
        bands.push(recording.read_buffer(&output));
        recording.wait();
    }
    Baking { size: [width, height], bands }
}

/// The heights and the normals.
fn upload(recording: &mut Recording, field: HeightField) -> (Binding, Binding) {
    let HeightField { heights, normals, tiles } = field;
    let size = [normals.width, normals.height];
    let desc = TextureDesc::sampled("heights", size, Format::R32_SFLOAT);
    let heights = recording.upload_texture(desc, move || Ok(vec![vec![bytemuck::cast_slice(&heights).to_vec()]]));
    let desc = TextureDesc::sampled("normals", size, Format::R8G8B8A8_UNORM);
    let normals = recording.upload_texture(desc, || Ok(vec![vec![normals.pixels.into_flattened()]]));

    let wrap = if tiles { SamplerAddressMode::REPEAT } else { SamplerAddressMode::CLAMP_TO_EDGE };
    let sampler = SamplerDesc { wrap: [wrap; 2], ..SamplerDesc::clamped(Filter::NEAREST) };
    (Binding::Sampled(heights, sampler), Binding::texels(&normals))
}
