//! What all styles share: alpha, sides and textures.

use glam::{DVec3, Vec4};

use super::*;
use crate::Light;

fn blended(base_color: Vec4) -> Material {
    Material { base_color, alpha: Alpha::Blend, ..Material::default() }
}

#[test]
fn a_transparent_background_leaves_no_dark_fringe() {
    with_renderer(|renderer| {
        for description in ["unlit color=#ffc864", "unlit color=#ffc864 ink.width=2.5 ink.color=#ffc864 ink.tint=0"] {
            let picture = draw(renderer, shape("sphere:32", DMat4::IDENTITY), description, &View::new(64, 64));
            let fringe: Vec<_> = picture.pixels.iter().filter(|pixel| (60..250).contains(&pixel[3])).collect();
            assert!(fringe.len() > 50);
            fringe
                .into_iter()
                .for_each(|pixel| assert!(difference(*pixel, [255, 200, 100, pixel[3]]) <= 3, "{pixel:?}"));
        }
    });
}

#[test]
fn one_sample_has_no_anti_aliasing_of_any_kind() {
    with_renderer(|renderer| {
        let plain = "toon samples=1 toon.sky=0 toon.rim=0 ink.tint=0 toon.thresholds=0.2 contact.mode=off";
        let picture = draw(renderer, shape("knot:96", DMat4::IDENTITY), plain, &View::new(96, 96));
        // Nothing, ink, shade and light.
        assert_eq!(picture.pixels.iter().collect::<std::collections::HashSet<_>>().len(), 4);
    });
}

#[test]
fn blended_surfaces_are_drawn_from_far_to_near_whatever_the_files_order() {
    with_renderer(|renderer| {
        let layers = vec![quad([-1.0; 2], [1.0; 2], 1.0, 0), quad([-1.0; 2], [1.0; 2], 0.0, 1)];
        let materials = vec![blended(Vec4::new(1.0, 0.0, 0.0, 0.5)), blended(Vec4::new(0.0, 0.0, 1.0, 0.5))];
        assert_near(
            at(&draw(renderer, model(layers, materials), "unlit samples=1", &front_view(8)), 0.0, 0.0),
            [170, 0, 85, 191],
        );
    });
}

#[test]
fn a_mirrored_or_double_sided_face_shows_and_is_lit_from_its_visible_side() {
    let view = View { light: Light::Direction([0.0, 0.3, 1.0]), ..front_view(8) };
    with_renderer(|renderer| {
        for name in ["toon", "cel", "strip", "self-shadow", "mtoon"] {
            let mut centre = |matrix, double_sided| {
                let mut model = model(
                    vec![quad([-1.0; 2], [1.0; 2], 0.0, 0)],
                    vec![Material { double_sided, ..Material::default() }],
                );
                model.nodes[0].matrix = Some(matrix);
                at(&draw(renderer, model, &format!("{name} color=teal"), &view), 0.0, 0.0)
            };
            let (front, turned) = (centre(DMat4::IDENTITY, false), DMat4::from_rotation_y(std::f64::consts::PI));
            assert_near(centre(DMat4::from_scale(DVec3::new(-1.0, 1.0, 1.0)), false), front);
            assert_near(centre(turned, true), front);
            assert_eq!((front[3], centre(turned, false)[3]), (255, 0));
        }
    });
}

#[test]
fn a_distant_checkerboard_fades_to_its_mean_through_mipmaps() {
    let mut model = model(
        vec![quad([-1.0; 2], [1.0; 2], 0.0, 0)],
        vec![Material { base_texture: Some(Texture::new(0)), ..Material::default() }],
    );
    model
        .images
        .push(Image::from_fn(256, 256, |x, y| [[0, 0, 0, 255], [255; 4]][((x / 2 + y / 2) % 2) as usize]).into());
    with_renderer(|renderer| {
        draw(renderer, model, "unlit", &front_view(13))
            .pixels
            .iter()
            .for_each(|pixel| assert_near(*pixel, [188, 188, 188, 255]))
    });
}

#[test]
fn a_palette_leaves_only_its_own_colours() {
    with_renderer(|renderer| {
        let picture = draw(
            renderer,
            shape("sphere:16", DMat4::IDENTITY),
            "pixel palette=black,#8080c0,white",
            &View::new(32, 32),
        );
        let colors: std::collections::BTreeSet<_> = picture.pixels.iter().copied().collect();
        assert_eq!(Vec::from_iter(colors), [[0; 4], [0, 0, 0, 255], [128, 128, 192, 255], [255; 4]]);
    });
}

#[test]
fn nearly_opaque_glass_is_still_glass() {
    let glass = model(vec![quad([-1.0; 2], [1.0; 2], 0.0, 0)], vec![blended(Vec4::W * 0.92)]);
    with_renderer(|renderer| {
        assert_near(at(&draw(renderer, glass, "toon background=white", &front_view(16)), 0.0, 0.0), [20, 20, 20, 255])
    });
}

#[test]
fn vertex_colours_blend_in_linear_light_unless_the_material_asks_for_display_values() {
    let mut ramp = quad([-1.0; 2], [1.0; 2], 0.0, 0);
    ramp.colors = [0.0, 1.0, 1.0, 0.0].map(|level| Vec3::splat(level).extend(1.0)).into();
    with_renderer(|renderer| {
        for (has_display_gradients, middle) in [(false, 188), (true, 128)] {
            let model = model(vec![ramp.clone()], vec![Material { has_display_gradients, ..Material::default() }]);
            let picture = draw(renderer, model, "unlit", &front_view(9));
            assert_near(picture.pixel(4, 4), [middle, middle, middle, 255]);
        }
    });
}
