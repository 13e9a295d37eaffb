//! The default look's bands, lights and accents.

mod faces;
mod materials;
mod regions;

use std::collections::HashMap;

use glam::Vec4;

use super::*;
use crate::Light;

/// Black shade and white light with nothing else, so that a pixel says which it is.
pub(super) const TWO_TONE: &str = "toon ink.width=0 toon.thresholds=0.2 toon.colors=black,white toon.sky=0 toon.rim=0 toon.highlight=0 contact.mode=off";

fn lit_from(direction: [f64; 3], size: u32) -> View {
    View { light: Light::Direction(direction), ..front_view(size) }
}

fn sphere() -> Asset {
    shape("sphere:128", DMat4::IDENTITY)
}

#[test]
fn bands_begin_at_their_thresholds_and_have_their_colours() {
    with_renderer(|renderer| {
        // Lit from +X, N.L on a unit sphere is x.
        for bands in ["toon.thresholds=-0.5,0,0.5 toon.colors=blue,lime,red,yellow", "toon.ramp=blue,lime,red,yellow"] {
            let picture = draw(
                renderer,
                sphere(),
                &format!("{TWO_TONE} shadow.enabled=false {bands}"),
                &lit_from([1.0, 0.0, 0.0], 200),
            );
            let (blue, lime, red, yellow) = ([0, 0, 255, 255], [0, 255, 0, 255], [255, 0, 0, 255], [255, 255, 0, 255]);
            assert_eq!(
                [-0.52, -0.48, -0.02, 0.02, 0.48, 0.52].map(|x| at(&picture, x, 0.3)),
                [blue, lime, lime, red, red, yellow]
            );
        }
    });
}

#[test]
fn a_bands_edge_is_one_pixel_wide_at_any_distance() {
    with_renderer(|renderer| {
        for zoom in [0.3, 1.0, 6.0] {
            let mut view = lit_from([1.0, 0.13, 0.2], 128);
            view.camera.zoom = zoom;
            let picture = draw(renderer, sphere(), TWO_TONE, &view);
            let between =
                |y: u32| picture.row(y).iter().filter(|pixel| pixel[3] == 255 && (8..250).contains(&pixel[0])).count();
            let widths: Vec<usize> = (54..74).map(between).collect();
            assert!(widths.iter().all(|&width| width <= 2) && widths.iter().sum::<usize>() >= 16, "{widths:?}");
        }
    });
}

#[test]
fn the_default_shade_shifts_hue_instead_of_going_grey() {
    with_renderer(|renderer| {
        let [red, _, blue, _] = at(&draw(renderer, sphere(), "toon", &lit_from([1.0, 0.0, 0.0], 64)), -0.3, 0.0);
        assert!(blue > red + 15);
    });
}

#[test]
fn more_lights_make_no_more_bands_but_tint_them() {
    with_renderer(|renderer| {
        let three_bands = format!("{TWO_TONE} samples=1 toon.thresholds=0.6,0.9 toon.colors=black,grey,white");
        let picture = draw(
            renderer,
            sphere(),
            &format!("{three_bands} light2.color=white light3.color=white light4.color=white"),
            &front_view(96),
        );
        let mut counts = HashMap::new();
        picture.pixels.iter().filter(|pixel| pixel[3] > 0).for_each(|pixel| *counts.entry(pixel).or_insert(0) += 1);
        assert_eq!(counts.len(), 3, "{counts:?}");

        let picture = draw(
            renderer,
            sphere(),
            &format!("{TWO_TONE} light.color=red light2.color=blue light2.azimuth=60"),
            &lit_from([-1.0, 0.0, 0.6], 96),
        );
        assert_eq!(
            [-0.8, 0.0, 0.8].map(|x| at(&picture, x, 0.0)),
            [[255, 0, 0, 255], [255, 0, 255, 255], [0, 0, 255, 255]]
        );
    });
}

#[test]
fn the_highlight_and_the_rim_lie_where_the_light_puts_them() {
    let dark = || Asset {
        materials: vec![Material { base_color: Vec4::new(0.1, 0.1, 0.1, 1.0), roughness: 0.2, ..Material::default() }],
        ..sphere()
    };
    with_renderer(|renderer| {
        let view = lit_from([1.0, 0.0, 0.0], 200);
        let [plain, highlit, rimmed] = ["", "toon.highlight=1 toon.highlight_size=10", "toon.rim=1"]
            .map(|accent| draw(renderer, dark(), &format!("{TWO_TONE} {accent}"), &view));
        let is_brighter = |picture: &Image, degrees: f32| {
            at(picture, degrees.to_radians().sin(), 0.0)[0] > at(&plain, degrees.to_radians().sin(), 0.0)[0] + 20
        };
        // Half way between the light and the eye.
        assert_eq!([33.0, 37.0, 53.0, 57.0].map(|degrees| is_brighter(&highlit, degrees)), [false, true, true, false]);
        assert_eq!([-76.0, 60.0, 76.0].map(|degrees| is_brighter(&rimmed, degrees)), [false, false, true]);
    });
}

#[test]
fn emission_shines_in_the_shade_and_normal_maps_turn_towards_the_light_by_their_strength() {
    let wall = || {
        let material = Material { emission: Vec3::Y, normal_texture: Some(Texture::new(0)), ..Material::default() };
        // Tilted 30 degrees up.
        Asset {
            images: vec![Image::filled(4, 4, [128, 191, 238, 255]).into()],
            ..model(vec![quad([-1.0; 2], [1.0; 2], 0.0, 0)], vec![material])
        }
    };
    with_renderer(|renderer| {
        for (strength, expected) in [(1.0, [255; 4]), (0.1, [0, 255, 0, 255])] {
            let picture = draw(
                renderer,
                wall(),
                &format!("{TWO_TONE} toon.normal_strength={strength}"),
                &lit_from([0.0, 1.0, 0.12], 16),
            );
            assert_eq!(at(&picture, 0.0, 0.0), expected);
        }
    });
}

#[test]
fn halftone_covers_the_share_that_it_is_asked_to() {
    with_renderer(|renderer| {
        let wall = model(vec![quad([-1.0; 2], [1.0; 2], 0.0, 0)], vec![Material::default()]);
        let screen = format!("{TWO_TONE} toon.colors=white pattern.kind=halftone pattern.spacing=8 pattern.shade=0.3");
        let picture = draw(renderer, wall, &screen, &lit_from([0.0, 0.0, -1.0], 128));
        let covered = picture.pixels.iter().map(|pixel| 1.0 - f64::from(pixel[0]) / 255.0).sum::<f64>()
            / picture.pixels.len() as f64;
        assert!((covered - 0.3).abs() < 0.02, "{covered}");
    });
}
