//! Pictures that have been looked at. `ACETATE_BLESS=1` rewrites them.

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

#[test]
fn every_style_looks_as_it_did() {
    with_renderer(|renderer| {
        for preset in &PRESETS {
            let scene =
                Scene::load(if preset.name == "self-shadow" { "builtin:bricks" } else { "builtin:teapot:48" }).unwrap();
            let picture = renderer.render(&scene, &Style::named(preset.name).unwrap(), &View::new(192, 128)).unwrap();
            let path = format!("{}/tests/goldens/{}.png", env!("CARGO_MANIFEST_DIR"), preset.name);
            if std::env::var_os("ACETATE_BLESS").is_some() {
                picture.save(&path).unwrap();
            }
            let golden = Image::decode(&std::fs::read(&path).unwrap()).unwrap();
            let strays = strays(&picture, &golden).max(strays(&golden, &picture));
            assert!(strays * 400 < picture.pixels.len(), "{strays} pixels differ from {path}");
        }
    });
}

#[test]
fn a_change_of_hue_at_the_same_brightness_is_noticed() {
    assert_eq!(strays(&Image::filled(4, 4, [140, 124, 128, 255]), &Image::filled(4, 4, [128, 128, 128, 255])), 16);
}
