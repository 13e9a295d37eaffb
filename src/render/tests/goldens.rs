//! Pictures that have been looked at. `ACETATE_BLESS=1` rewrites them.

use glam::{DVec3, Vec4};

use super::*;
use crate::style::presets::PRESETS;

/// A pixel passes if each channel, so hue as well as brightness, is near the range of the golden's 3x3 around it.
pub(super) fn strays(found: &Image, golden: &Image) -> usize {
    let is_stray = |x: u32, y: u32| {
        let around = (y.saturating_sub(1)..(y + 2).min(golden.height))
            .flat_map(|y| (x.saturating_sub(1)..(x + 2).min(golden.width)).map(move |x| golden.pixel(x, y)));
        (0..4).any(|channel| {
            let (values, value) = (around.clone().map(|pixel| pixel[channel]), found.pixel(x, y)[channel]);
            value < values.clone().min().unwrap().saturating_sub(4) || value > values.max().unwrap().saturating_add(4)
        })
    };
    (0..found.height).map(|y| (0..found.width).filter(|&x| is_stray(x, y)).count()).sum()
}

/// Draws on a sample grid and with the device's own multisampling. Only the first is ever blessed.
fn on_both_paths(test: impl Fn(&mut Renderer)) {
    for prefers_sample_grid in [true, false] {
        with_tuning(|tuning| tuning.prefers_sample_grid = prefers_sample_grid, &test);
    }
}

fn assert_golden(renderer: &mut Renderer, name: &str, scene: &Scene, style: &Style, view: &View) {
    let picture = renderer.render(scene, style, view).unwrap();
    let path = format!("{}/tests/goldens/{name}.png", env!("CARGO_MANIFEST_DIR"));
    let is_first_path = renderer.gpu().tuning.prefers_sample_grid;
    if std::env::var_os("ACETATE_BLESS").is_some() && is_first_path {
        picture.save(&path).unwrap();
    }
    let golden = Image::decode(&std::fs::read(&path).unwrap()).unwrap();
    let strays = strays(&picture, &golden).max(strays(&golden, &picture));
    assert!(strays * 400 < picture.pixels.len(), "{strays} pixels differ from {path}; first path: {is_first_path}");
}

#[test]
fn every_style_looks_as_it_did() {
    on_both_paths(|renderer| {
        for preset in &PRESETS {
            let model = if preset.name == "self-shadow" { "builtin:bricks" } else { "builtin:teapot:48" };
            let style = Style::named(preset.name).unwrap();
            assert_golden(renderer, preset.name, &Scene::load(model).unwrap(), &style, &View::new(192, 128));
        }
    });
}

/// From left to right: a skinned strip that is bent, a cut-out disc before a wall, and a ball of glass round a cube.
fn still_life() -> Scene {
    let colored = |red, green, blue| Material { base_color: Vec4::new(red, green, blue, 1.0), ..Material::default() };
    let placed = |x: f64, scale: f64| DMat4::from_translation(DVec3::X * x) * DMat4::from_scale(DVec3::splat(scale));

    let mut strip = posing::bendy_strip();
    strip.materials = vec![Material { double_sided: true, ..colored(0.1, 0.4, 0.9) }];
    strip.nodes[1].rest.translation.x = -1.3;
    let mut scene = Scene::new(strip);
    scene.set_animation("bend").unwrap();
    scene.set_time(1.0).unwrap();

    let (disc, lace) = disc_cut_out();
    let cards = vec![quad([-0.6; 2], [0.6; 2], 0.3, 0), quad([-0.55, -0.7], [0.55, 0.7], 0.0, 1)];
    let mut cut_out =
        model(cards, vec![Material { base_color: Vec4::new(0.9, 0.1, 0.1, 1.0), ..disc }, colored(0.9, 0.8, 0.5)]);
    cut_out.images.push(lace.into());

    let mut ball = shape("sphere:32", placed(1.35, 0.6));
    ball.materials = vec![Material { name: "glass".into(), ..colored(0.6, 0.9, 1.0) }];
    let mut cube = shape("cube", placed(1.35, 0.25));
    cube.materials = vec![colored(0.2, 0.7, 0.2)];

    for asset in [cut_out, ball, cube] {
        scene.instances.extend(Scene::new(asset).instances);
    }
    scene
}

#[test]
fn skinning_cut_outs_and_glass_look_as_they_did() {
    let scene = still_life();
    let style = style("toon background=white shadow.ground=true materials.glass.glass.mode=on");
    on_both_paths(|renderer| assert_golden(renderer, "still-life-small", &scene, &style, &View::new(200, 120)));
    with_tuning(
        |tuning| tuning.prefers_sample_grid = true,
        |renderer| assert_golden(renderer, "still-life", &scene, &style, &View::new(640, 384)),
    );
}

#[test]
fn a_change_of_hue_at_the_same_brightness_is_noticed() {
    assert_eq!(strays(&Image::filled(4, 4, [140, 124, 128, 255]), &Image::filled(4, 4, [128, 128, 128, 255])), 16);
}
