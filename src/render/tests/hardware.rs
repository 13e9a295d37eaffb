//! What real GPUs need and a software driver forgives.

use super::*;
use crate::gpu::{Executor, MOST_STAGED, PrimitiveTopology, Recording, Reflection};
use crate::shaders;

#[test]
fn every_vertex_shader_of_a_surface_keeps_its_positions_equal_across_pipelines() {
    with_renderer(|renderer| {
        for preset in &crate::style::presets::PRESETS {
            draw(renderer, shape("cube", DMat4::IDENTITY), preset.name, &View::new(8, 8));
        }
        let mut pipelines = renderer.gpu().graphics_pipelines();
        pipelines.retain(|pipeline| pipeline.instance_stream.is_some());
        assert!(pipelines.len() > 5);
        for pipeline in pipelines {
            assert!(Reflection::of(pipeline.vertex).has_invariant_position(), "{}", pipeline.vertex.name);
        }
    });
    assert!(!Reflection::of(shaders::SCREEN_VERT).has_invariant_position(), "the check can tell the difference");
}

#[test]
fn nothing_is_drawn_as_a_strip() {
    with_renderer(|renderer| {
        draw(renderer, shape("cube", DMat4::IDENTITY), "toon shadow.ground=true", &View::new(8, 8));
        let pipelines = renderer.gpu().graphics_pipelines();
        assert!(pipelines.iter().any(|pipeline| pipeline.vertex == shaders::GROUND_VERT));
        assert!(pipelines.iter().all(|pipeline| pipeline.topology == PrimitiveTopology::TRIANGLE_LIST));
    });
}

#[test]
fn staging_is_bounded_however_much_is_uploaded_and_every_row_arrives() {
    use crate::gpu::{Format, TextureDesc};
    const SIDE: u32 = 4096;
    const ALIGNMENT_SLACK: u64 = 1 << 20;
    let words: Vec<u32> = (0..SIDE * SIDE).collect();
    let bytes: &[u8] = bytemuck::cast_slice(&words);
    with_renderer(|renderer| {
        let gpu = renderer.gpu();
        let mut recording = Recording::default();
        let mut textures = Vec::new();
        // One that is larger than the bound, and many that are only so together.
        for height in [SIDE].into_iter().chain([256; 12]) {
            let desc = TextureDesc::sampled("test", [SIDE, height], Format::R8G8B8A8_UNORM);
            let texels = bytes[..4 * (SIDE * height) as usize].to_vec();
            textures.push(recording.upload_texture(desc, || Ok(vec![vec![texels]])));
        }
        let buffer = recording.upload("test", &words);
        let mut executor = Executor::new(gpu);
        executor.run(recording).unwrap();
        assert!(gpu.peak_bytes() <= gpu.allocated_bytes() + MOST_STAGED + ALIGNMENT_SLACK);
        assert_eq!(
            gpu.allocation_count(),
            textures.len() as u64 + 2,
            "one more is the buffer, and one all the staging"
        );

        let mut recording = Recording::default();
        let copies = [recording.read_buffer(&buffer), recording.read_texture(&textures[0])];
        executor.run(recording).unwrap();
        assert!(copies.iter().all(|copy| copy.read(|found| found == bytes).unwrap()));
    });
}

#[test]
fn a_pass_that_waits_for_its_staging_is_timed_as_one_and_others_can_follow() {
    let mut recording = Recording::default();
    let words = vec![0_u64; MOST_STAGED as usize / size_of::<u64>() + 1];
    recording.pass("large", |recording| recording.upload("test", &words));
    recording.pass("small", |recording| recording.upload("test", &[0_u32]));
    with_renderer(|renderer| {
        let timings = renderer.queue.executor.run(recording).unwrap();
        assert_eq!(timings.passes.iter().map(|pass| pass.name).collect::<Vec<_>>(), ["large", "small"]);
        assert_eq!(renderer.queue.executor.counts.stalls, 1);
    });
}

#[test]
fn a_texture_that_is_staged_in_steps_is_whole() {
    let bands = [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [255; 4]];
    let material = Material { base_texture: Some(Texture::new(0)), ..Material::default() };
    let mut asset = model(vec![quad([-1.0; 2], [1.0; 2], 0.0, 0)], vec![material]);
    asset.materials[0].base_texture.as_mut().unwrap().sampler.mipmap = None;
    asset.images.push(Image::from_fn(1024, 4096, |_, y| bands[y as usize / 1024]).into());
    with_renderer(|renderer| {
        let picture = draw(renderer, asset, "unlit", &front_view(16));
        assert_eq!([0.75, 0.25, -0.25, -0.75].map(|y| at(&picture, 0.0, y)), bands);
    });
}
