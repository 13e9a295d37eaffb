//! Each public item of release 0.1, used as it could be then. The test is that this file compiles.

#![expect(dead_code)]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use acetate::{
    Axis, Batch, BatchReport, Camera, Color, Drawing, Error, ErrorKind, Framing, Image, ImageFormat, Light,
    LoadOptions, Motion, PassTiming, Placement, Progress, Renderer, RendererOptions, Result, Scene, Shard, SpriteBatch,
    SpriteLayer, SpriteLayerPage, SpriteOptions, SpritePage, SpriteSheet, SpriteView, Style, Timings, TriangleMesh,
    View,
};

fn traits() {
    fn value<T: Clone + Debug + Send + Sync>() {}
    fn settings<T: Clone + Debug + Default + PartialEq + Send + Sync>() {}
    fn choice<T: Copy + Debug + PartialEq + Send + Sync>() {}
    fn parsed<T: FromStr<Err = Error>>() {}
    fn exact<T: Eq>() {}
    fn defaulted<T: Default>() {}
    fn shown<T: Display>() {}
    fn hashed<T: Hash>() {}
    fn handle<T: Debug + Send>() {}
    fn error<T: std::error::Error + Clone + Send + Sync + UnwindSafe + RefUnwindSafe>() {}

    value::<(Scene, Image, Batch, BatchReport, LoadOptions, RendererOptions, Timings, PassTiming, Progress)>();
    value::<(Drawing, SpriteBatch, SpriteLayer, SpritePage, SpriteLayerPage)>();
    settings::<(Style, View, Camera, Motion, SpriteOptions, Placement, TriangleMesh)>();
    choice::<(Color, ErrorKind, Axis, Framing, Light, Shard, SpriteView, ImageFormat, Placement)>();
    exact::<(ErrorKind, Axis, Framing, Shard, SpriteView, Image, ImageFormat, SpriteLayer)>();
    defaulted::<(BatchReport, LoadOptions, RendererOptions, Timings, Framing, Light, Shard, SpriteView)>();
    handle::<(Renderer, SpriteSheet)>();
    parsed::<Color>();
    parsed::<Axis>();
    parsed::<Framing>();
    parsed::<Shard>();
    parsed::<SpriteView>();
    parsed::<SpriteLayer>();
    shown::<Color>();
    shown::<Axis>();
    hashed::<(Axis, ImageFormat)>();
    error::<Error>();
}

fn constants(error: Error, axis: Axis) {
    const _: [Color; 4] = [Color::WHITE, Color::BLACK, Color::TRANSPARENT, Color::hex(0x102030)];
    let _ = [error.kind(), ErrorKind::Usage, ErrorKind::Input, ErrorKind::Output, ErrorKind::Device];
    let _: Error = Error::other("a");
    let _ = [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::WebP, ImageFormat::Gif];
    let _ = [Framing::Whole, Framing::Portrait];
    let _ = [Light::Key, Light::Direction([1.0_f64; 3]), Light::Position([1.0_f64; 3])];
    let _ =
        [SpriteView::ThreeQuarter, SpriteView::Side, SpriteView::TopDown, SpriteView::Isometric, SpriteView::TwoToOne];
    let (Axis::PositiveX | Axis::NegativeX | Axis::PositiveY | Axis::NegativeY | Axis::PositiveZ | Axis::NegativeZ) =
        axis;
}

fn scenes(options: LoadOptions) -> Result<()> {
    let _: Scene = Scene::load(Path::new("a.glb"))?;
    let mut scene: Scene = Scene::load_with("a.glb", &options)?;
    let _: &[String] = scene.warnings();
    let _: Vec<(&str, f64)> = scene.animations().collect();
    scene.set_animation("Walk")?;
    scene.set_time(1.0_f64)?;
    scene.hide("a")?;
    scene.show_only(&["a"])?;
    scene.set_morph("a", 1.0_f32)?;
    scene.set_expression("a", 1.0_f32)?;
    scene.relax()?;
    scene.show("a")?;
    scene.reset_visibility();
    let _: (bool, Option<[[f64; 3]; 2]>) = (scene.is_animated(), scene.bounds());
    let _: [Scene; 2] = [Scene::from_bytes("a")?, Scene::from_bytes_with(vec![0_u8], "a.glb", &options)?];

    let _: (Option<Axis>, Option<PathBuf>) = (options.up, options.asset_root);
    let _: (Option<f32>, Option<String>) = (options.crease_angle, options.scene);
    let _: [bool; 2] = [options.strict, options.smooth_normals];
    let _: (Vec<PathBuf>, Option<String>) = (options.texture_dirs, options.variant);
    Ok(())
}

fn characters(scene: &mut Scene, options: &LoadOptions) -> Result<()> {
    let _: [Vec<String>; 2] = [scene.add_clips("a.fbx")?, scene.add_clips_with(Path::new("a.fbx"), options)?];
    let _: Vec<(String, &str)> = scene.skeleton();
    scene.set_bone("head", Some("a"))?;
    scene.set_springs(false);
    scene.look_at_camera()?;
    scene.look_at_point([1.0_f64; 3])?;
    scene.look_ahead();
    Ok(())
}

fn composed_scenes(other: &Scene, image: Image) -> Result<()> {
    let mesh = TriangleMesh::new(vec![[0.0_f32; 3]], vec![[0_u32; 3]]);
    let mut scene: Scene = Scene::from_mesh(&mesh)?;
    let _: [Vec<[f32; 3]>; 2] = [mesh.positions, mesh.normals];
    let _: Vec<[u32; 3]> = mesh.triangles;
    let _: (Vec<[f32; 2]>, Vec<[u8; 3]>) = (mesh.uvs, mesh.colors);

    let placement = Placement::at([1.0_f64; 3]);
    let _: [[f64; 3]; 3] = [placement.position, placement.rotation, placement.scale];
    scene.add(other, &placement)?;
    scene.attach("a", other, &placement)?;
    scene.transform(&placement)?;
    scene.set_name("a");
    scene.set_texture("*", image)
}

fn styles_and_views() -> Result<()> {
    let _: Style = Style::load("a.toml")?;
    let _: Style = Style::from_toml("")?;
    let mut style: Style = Style::named("cel")?;
    style.set("samples", "1")?;
    let _: String = style.get("samples")?;

    let view = View::new(1_u32, 1_u32);
    let _: (u32, u32, Camera, Light) = (view.width, view.height, view.camera, view.light);
    let camera = Camera::portrait();
    let _: [f64; 4] = [camera.azimuth, camera.elevation, camera.zoom, camera.fov];
    let _: [Option<[f64; 3]>; 2] = [camera.position, camera.target];
    let _: (bool, Option<String>, Framing) = (camera.orthographic, camera.from_file, camera.framing);
    Ok(())
}

fn pictures(scene: &Scene, style: &Style, view: &View, options: RendererOptions) -> Result<()> {
    let _: Renderer = Renderer::with_options(&options)?;
    let _: (Option<String>, bool) = (options.device, options.validate);
    let mut renderer = Renderer::new()?;
    let _: &str = renderer.device_name();

    let image: Image = renderer.render(scene, style, view)?;
    let _: (u32, u32, &[u8], [u8; 4]) = (image.width(), image.height(), image.as_bytes(), image.pixel(0_u32, 0_u32));
    image.save("a.png")?;
    let bytes: Vec<u8> = image.encode(ImageFormat::Png)?;
    let _: [Image; 3] = [Image::decode(&bytes)?, Image::from_rgba(1_u32, 1_u32, &bytes)?, Image::load("a.png")?];

    let drawing: Drawing = renderer.render_drawing(scene, style, view)?;
    let _: (String, &[String]) = (drawing.to_svg()?, drawing.warnings());
    drawing.save_svg("a.svg")?;
    view.clone().keep_framing(scene, style)?;
    renderer.set_cancel_flag(Arc::new(AtomicBool::new(false)));

    let timings: &Timings = renderer.timings();
    let _: (f64, u64, &Vec<PassTiming>) = (timings.record_ms, timings.triangles, &timings.passes);
    let pass = &timings.passes[0];
    let _: (&'static str, f64, f64) = (pass.name, pass.start_ms, pass.gpu_ms);
    renderer.close()
}

fn progress(progress: Progress) {
    let _: (f64, u64, Option<&Error>) = (progress.fraction, progress.frames, progress.failure);
}

fn animations(renderer: &mut Renderer, scene: &Scene, style: &Style, view: &View, motion: Motion) -> Result<()> {
    renderer.render_frames(scene, style, view, &motion, |_: Image, _: Progress| Ok(()))?;
    renderer.save_frames(scene, style, view, &motion, "a.gif", progress)?;
    let _: [bool; 5] = [motion.play, motion.turntable, motion.orbit_light, motion.once, motion.in_place];
    let _: (Option<u32>, Option<f64>) = (motion.frames, motion.fps);

    let mut batch = Batch::new(["a.glb"], "a.png");
    batch.shard = Shard::new(1_u32, 2_u32)?;
    let report: BatchReport = batch.run(renderer, |path: &Path| Scene::load(path), progress)?;
    let _: (Vec<PathBuf>, PathBuf, bool) = (batch.models, batch.output, batch.skip_existing);
    let _: (Style, View, Motion) = (batch.style, batch.view, batch.motion);
    let _: (Option<u32>, Vec<PathBuf>) = (batch.dpi, report.passed_over);
    let _: (u64, usize) = (report.files, report.models);
    let _: Vec<(PathBuf, Error)> = report.failures;
    Ok(())
}

fn sprites(renderer: &mut Renderer, scene: &Scene, style: &Style, options: SpriteOptions) -> Result<()> {
    let sheet: SpriteSheet = renderer.render_sprites(scene, style, &options, progress)?;
    let _: ([u32; 2], [u32; 2], f64) = (sheet.cell_size(), sheet.pivot(), sheet.pixels_per_unit());
    let _: Vec<PathBuf> = sheet.save("a.png")?;

    let _: [Option<[u32; 2]>; 2] = [options.size, options.pivot];
    let _: [Option<f64>; 5] = [options.pixels_per_unit, options.azimuth, options.elevation, options.time, options.fps];
    let _: [Option<u32>; 2] = [options.frames, options.padding];
    let _: [bool; 5] = [options.in_place, options.trim, options.normals, options.depth, options.godot];
    let _: (u32, [u32; 2]) = (options.directions, options.max_size);
    let _: (SpriteView, Light, Color) = (options.view, options.light, options.background);
    let _: [Vec<String>; 2] = [options.animations, options.once];
    let _: (Vec<SpriteLayer>, bool, Vec<String>) = (options.layers, options.shadow_layer, options.bones);
    Ok(())
}

fn sprite_pages(sheet: &SpriteSheet) -> Result<()> {
    let page: SpritePage = sheet.pages("a.png")?.remove(0);
    let _: (Image, String, [Option<Image>; 3]) = (page.image, page.json, [page.normals, page.depth, page.shadow]);
    let layer_pages: Vec<SpriteLayerPage> = page.layers;
    for page in layer_pages {
        let _: (String, Image, [Option<Image>; 2]) = (page.name, page.image, [page.normals, page.depth]);
    }

    let layer = SpriteLayer::new("gear", ["sword"]);
    let _: (String, Vec<String>) = (layer.name, layer.patterns);
    Ok(())
}

fn sprite_batches(renderer: &mut Renderer) -> Result<()> {
    let batch = SpriteBatch::new(["a.glb"], "a.png");
    let _: BatchReport = batch.run(renderer, |path: &Path| Scene::load(path), progress)?;
    let _: (Vec<PathBuf>, PathBuf, bool) = (batch.models, batch.output, batch.skip_existing);
    let _: (Style, SpriteOptions, Shard) = (batch.style, batch.options, batch.shard);
    Ok(())
}
