//! The self-shadow modes, as rendered, against shadows marched through the height field.
//!
//! `cargo test --lib relief -- --nocapture` prints the table in docs/self-shadowing.md.

use std::f32::consts::TAU;

use super::*;
use crate::Light;
use crate::bake::{self, HeightField};

const SIZE: u32 = 256;

fn bricks() -> HeightField {
    let wall = shapes::build("bricks").unwrap();
    let (heights, depth) = wall.materials[0].relief.unwrap();
    HeightField::from_height_image(
        &wall.images[heights.image].full_size().unwrap().smaller_levels(crate::raster::mips::Encoding::Data)[0],
        depth,
        true,
    )
}

/// Tiling waves in all directions, each as steep as the others.
fn rough_ground() -> HeightField {
    let wave = |index: u32| (Vec2::from_angle(index as f32 * 2.4) * (2.0 + index as f32 * 0.6)).round();
    let level = |texel: u32| {
        let place = Vec2::new((texel % SIZE) as f32, (texel / SIZE) as f32) / SIZE as f32;
        (0..40).map(|index| (TAU * wave(index).dot(place) + (index * index) as f32).sin() / wave(index).length()).sum()
    };
    HeightField::from_heights([SIZE; 2], (0..SIZE * SIZE).map(level), 0.025, true)
}

/// Marches towards the light half a texel at a time.
fn is_lit(surface: &HeightField, highest: f32, x: u32, y: u32, light: Vec3) -> bool {
    let texel = |x: f32, y: f32| {
        surface.heights
            [(y as i32).rem_euclid(SIZE as i32) as usize * SIZE as usize + (x as i32).rem_euclid(SIZE as i32) as usize]
    };
    let height = |place: Vec3| {
        let (left, top) = (place.x.floor(), place.y.floor());
        let row = |y: f32| texel(left, y) + (texel(left + 1.0, y) - texel(left, y)) * (place.x - left);
        row(top) + (row(top + 1.0) - row(top)) * (place.y - top)
    };
    let (start, step) = (
        Vec3::new(x as f32, y as f32, texel(x as f32, y as f32)),
        light * Vec3::new(1.0, -1.0, 1.0) / light.truncate().length() / 2.0,
    );
    (2..)
        .map(|steps| start + step * steps as f32)
        .take_while(|place| place.z < highest)
        .all(|place| height(place) <= place.z)
}

fn wall_with(normals: &Image) -> Scene {
    let material = Material { normal_texture: Some(Texture::new(0)), ..Material::default() };
    Scene::new(Asset {
        images: vec![normals.clone().into()],
        ..model(vec![quad([-1.0; 2], [1.0; 2], 0.0, 0)], vec![material])
    })
}

/// For plain Dot3, the three modes, and `horizon` baked on load from the normals alone: the share of the texels
/// facing the light that each gets right, over 40 lights from 8 to 60 degrees high.
fn agreement(renderer: &mut Renderer, surface: &HeightField) -> [f64; 5] {
    let folder = tempfile::tempdir().unwrap();
    let baked = folder.path().join("baked.png");
    std::fs::write(&baked, bake::bake(renderer.gpu(), surface.clone()).unwrap().encode().unwrap()).unwrap();
    let baked = baked.to_str().unwrap();
    let styles = [("off", baked), ("aperture", baked), ("cone", baked), ("horizon", baked), ("horizon", "none")].map(
        |(mode, map)| {
            let mut style = style(&format!("self-shadow samples=1 self_shadow.ambient=0 self_shadow.mode={mode}"));
            style.set("self_shadow.map", map).unwrap();
            style
        },
    );
    let (scene, highest) = (wall_with(&surface.normals), surface.heights.iter().copied().fold(f32::MIN, f32::max));
    let (mut facing, mut right) = (0, [0; 5]);
    for index in 0..40 {
        let elevation = (8.0 + index as f32 * 52.0 / 39.0).to_radians();
        let light = (Vec2::from_angle(index as f32 * 2.4) * elevation.cos()).extend(elevation.sin());
        let view = View { light: Light::Direction(light.as_dvec3().into()), ..front_view(SIZE) };
        let pictures = styles.each_ref().map(|style| renderer.render(&scene, style, &view).unwrap());
        for (x, y) in (0..SIZE * SIZE).step_by(7).map(|texel| (texel % SIZE, texel / SIZE)) {
            let [red, green, blue, _] = surface.normals.pixel(x, y).map(|byte| f32::from(byte) / 127.5 - 1.0);
            if Vec3::new(red, green, blue).dot(light) > 1.0 / 255.0 {
                let expected = is_lit(surface, highest, x, y, light);
                facing += 1;
                right
                    .iter_mut()
                    .zip(&pictures)
                    .for_each(|(right, picture)| *right += u32::from((picture.pixel(x, y)[0] > 0) == expected));
            }
        }
    }
    right.map(|right| f64::from(right) / f64::from(facing))
}

#[test]
fn each_mode_beats_the_simpler_one_and_horizon_agrees_on_95_percent() {
    with_renderer(|renderer| {
        for (name, surface) in [("Bricks", bricks()), ("Rough ground", rough_ground())] {
            let shares @ [plain, aperture, cone, horizon, from_normals] = agreement(renderer, &surface);
            println!("| {name} | {} |", shares.map(|share| format!("{:.1}%", share * 100.0)).join(" | "));
            assert!(
                plain < aperture && aperture < cone && cone < horizon && horizon >= 0.95 && from_normals >= 0.95,
                "{name}: {shares:?}"
            );
        }
    });
}

#[test]
fn toon_takes_self_shadows_into_its_shade_band() {
    let view = View { light: Light::Direction([0.0, 1.0, 0.4]), ..front_view(SIZE) };
    let scene = wall_with(&bricks().normals);
    with_renderer(|renderer| {
        let [without, cone, horizon] = ["toon.self_shadow=false", "self_shadow.mode=cone", "self_shadow.mode=horizon"]
            .map(|mode| {
                let picture = renderer
                    .render(&scene, &style(&format!("{} toon.self_shadow=true {mode}", toon::TWO_TONE)), &view)
                    .unwrap();
                picture.pixels.iter().filter(|pixel| pixel[0] < 128).count()
            });
        assert!(cone.min(horizon) > without + 1000, "{without} {cone} {horizon}");
    });
}

#[test]
fn materials_that_share_a_normal_map_are_each_baked_at_their_own_strength() {
    let material =
        |normal_scale| Material { normal_texture: Some(Texture::new(0)), normal_scale, ..Material::default() };
    let halves = vec![quad([-1.0; 2], [0.0, 1.0], 0.0, 0), quad([0.0, -1.0], [1.0; 2], 0.0, 1)];
    let model = Asset { images: vec![bricks().normals.into()], ..model(halves, vec![material(1.0), material(0.01)]) };
    with_renderer(|renderer| {
        let view = View { light: Light::Direction([0.0, 1.0, 0.4]), ..front_view(128) };
        let picture = draw(renderer, model, "self-shadow self_shadow.mode=horizon self_shadow.ambient=0", &view);
        let has_shadow =
            |left: u32| (0..128).any(|y| picture.row(y)[left as usize..][..64].iter().any(|pixel| pixel[0] == 0));
        assert_eq!([0, 64].map(has_shadow), [true, false]);
    });
}
