//! Tests that need a device. Each runs under validation, and any message or leak fails it.

mod classic;
mod detail;
mod framing;
mod goldens;
mod gpu_paths;
mod hardware;
mod images;
mod ink;
mod instancing;
mod layout;
mod material_settings;
mod mtoon;
mod posing;
mod reference;
mod relief;
mod shadows;
mod strip;
mod strokes;
mod surfaces;
mod tiles;
mod toon;
mod workers;

use glam::{DMat4, Vec2, Vec3};

use crate::asset::material::{Alpha, Material, Texture};
use crate::asset::shapes;
use crate::asset::{Asset, Node};
use crate::geometry::mesh::{Mesh, Primitive};
use crate::gpu::{Gpu, GpuOptions, Tuning};
use crate::render::{ImageName, Job, Shot};
use crate::{Image, Renderer, RendererOptions, Scene, Style, View};

fn open() -> Renderer {
    Renderer::with_options(&RendererOptions { validate: true, device: None }).unwrap()
}

fn with_renderer(test: impl FnOnce(&mut Renderer)) {
    let mut renderer = open();
    test(&mut renderer);
    renderer.close().unwrap();
}

/// Runs a test on a device whose choices have been changed.
fn with_tuning(change: impl FnOnce(&mut Tuning), test: impl FnOnce(&mut Renderer)) {
    let gpu = Gpu::new(&GpuOptions { validate: true, device: None }).unwrap().tuned(change);
    let mut renderer = Renderer::on(&gpu);
    drop(gpu);
    test(&mut renderer);
    renderer.close().unwrap();
}

/// Runs a test on the paths that a GPU takes.
fn as_on_a_gpu(test: impl FnOnce(&mut Renderer)) {
    let for_gpu = Tuning::for_gpu(&open().gpu().adapter);
    with_tuning(|tuning| *tuning = for_gpu, test);
}

fn job<'a>(scene: &Scene, style: &'a Style, view: &View) -> Job<'a> {
    Job::new(scene.clone(), style, Shot::of([scene.clone()].into_iter(), style, view).unwrap())
}

/// A named style on a transparent background, then `KEY=VALUE` words.
fn style(description: &str) -> Style {
    let mut words = description.split_whitespace();
    let mut style = Style::named(words.next().unwrap()).unwrap();
    for (key, value) in
        [("background", "transparent")].into_iter().chain(words.map(|word| word.split_once('=').unwrap()))
    {
        style.set(key, value).unwrap();
    }
    style
}

/// Orthographic, down -Z, and showing -1..1 on both axes.
fn front_view(size: u32) -> View {
    let mut view = View::new(size, size);
    view.camera.orthographic = true;
    (view.camera.position, view.camera.target) = (Some([0.0, 0.0, 10.0]), Some([0.0; 3]));
    view.camera.fov = 2.0 * 0.1_f64.atan().to_degrees();
    view
}

/// The pixel of a `front_view` picture at a place in the world.
fn at(picture: &Image, x: f32, y: f32) -> [u8; 4] {
    let half = picture.width as f32 / 2.0;
    picture.pixel((half + x * half) as u32, (half - y * half) as u32)
}

/// A rectangle that faces +Z.
fn quad(min: [f32; 2], max: [f32; 2], z: f32, material: usize) -> Primitive {
    let uvs = vec![Vec2::Y, Vec2::ONE, Vec2::X, Vec2::ZERO];
    Primitive {
        positions: [[min[0], min[1]], [max[0], min[1]], [max[0], max[1]], [min[0], max[1]]]
            .map(|[x, y]| Vec3::new(x, y, z))
            .into(),
        normals: vec![Vec3::Z; 4],
        uvs: [uvs, Vec::new()],
        indices: vec![0, 1, 2, 0, 2, 3],
        material,
        ..Primitive::default()
    }
}

fn model(primitives: Vec<Primitive>, materials: Vec<Material>) -> Asset {
    Asset::of_mesh(Mesh::new("test", primitives), materials)
}

/// A built-in shape in plain white, transformed.
fn shape(description: &str, matrix: DMat4) -> Asset {
    let mut model = shapes::build(description).unwrap();
    model.materials = vec![Material::default()];
    model.nodes = vec![Node { mesh: Some(0), matrix: Some(matrix), ..Node::default() }];
    model
}

/// A white material that is cut away outside a disc of half its quad's width, and its texture.
fn disc_cut_out() -> (Material, Image) {
    let alpha = |x: u32, y: u32| (128.0 + 64.0 * (64.0 - (Vec2::new(x as f32, y as f32) - 127.5).length())) as u8;
    let material =
        Material { alpha: Alpha::Mask { cutoff: 0.5 }, base_texture: Some(Texture::new(0)), ..Material::default() };
    (material, Image::from_fn(256, 256, |x, y| [255, 255, 255, alpha(x, y)]))
}

/// With `ACETATE_KEEP=FOLDER`, each test's last picture is kept there to be looked at.
fn draw(renderer: &mut Renderer, model: Asset, description: &str, view: &View) -> Image {
    let picture = renderer.render(&Scene::new(model), &style(description), view).unwrap();
    if let (Some(folder), Some(test)) = (std::env::var_os("ACETATE_KEEP"), std::thread::current().name()) {
        picture.save(std::path::Path::new(&folder).join(test.replace(':', "-") + ".png")).unwrap();
    }
    picture
}

fn difference(a: [u8; 4], b: [u8; 4]) -> u8 {
    (0..4).map(|channel| a[channel].abs_diff(b[channel])).max().unwrap()
}

#[track_caller]
fn assert_near(found: [u8; 4], expected: [u8; 4]) {
    assert!(difference(found, expected) <= 2, "{found:?} is not {expected:?}");
}

/// The share of the pixels in which two pictures are further apart than `levels` in some channel.
fn share_that_differs(a: &Image, b: &Image, levels: u8) -> f64 {
    assert_eq!((a.width, a.height), (b.width, b.height));
    a.pixels.iter().zip(&b.pixels).filter(|(a, b)| difference(**a, **b) > levels).count() as f64 / a.pixels.len() as f64
}

/// The sRGB transfer function, apart from the one under test.
fn encoded(linear: f64) -> f64 {
    if linear < 0.0031308 { linear * 12.92 } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}

fn opaque(display: glam::DVec3) -> [u8; 4] {
    display.extend(1.0).to_array().map(|channel| (channel * 255.0).round() as u8)
}
