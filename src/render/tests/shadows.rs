//! Cast shadows.

use glam::DVec3;

use super::toon::TWO_TONE;
use super::*;
use crate::Light;

fn wall() -> Primitive {
    quad([-1.0; 2], [1.0; 2], 0.0, 0)
}

#[test]
fn a_convex_model_never_shadows_itself_however_coarse() {
    with_renderer(|renderer| {
        for (name, light) in [
            ("sphere:10", Light::Key),
            ("sphere:200", Light::Key),
            ("cube", Light::Direction([0.25, 1.0, 0.3])),
            ("sphere:16", Light::Position([2.0, 3.0, 0.0])),
        ] {
            let view = View { light, ..View::new(256, 256) };
            let [with, without] = ["true", "false"].map(|on| {
                draw(renderer, shape(name, DMat4::IDENTITY), &format!("{TWO_TONE} shadow.enabled={on}"), &view)
            });
            assert!(share_that_differs(&with, &without, 16) < 2e-4, "{name}");
        }
    });
}

#[test]
fn a_shadow_starts_at_contact_and_ends_in_a_straight_smooth_edge() {
    // A fin stands 0.5 out from the wall along x = 0, so a light at 45 degrees shades 0 < x < 0.5.
    let mut fin = quad([0.0, -0.9], [0.5, 0.9], 0.0, 0);
    fin.positions.iter_mut().for_each(|position| *position = Vec3::new(0.0, position.y, position.x));
    fin.normals.fill(Vec3::NEG_X);
    with_renderer(|renderer| {
        let view = View { light: Light::Direction([-1.0, 0.37, 1.0]), ..front_view(256) };
        let picture = draw(renderer, model(vec![wall(), fin], vec![Material::default()]), TWO_TONE, &view);
        for y in 80..180 {
            let shade = |columns: std::ops::Range<u32>| {
                columns.map(|x| 1.0 - crate::color::to_linear(f32::from(picture.pixel(x, y)[0]) / 255.0)).sum::<f32>()
            };
            assert!(shade(2..126) == 0.0 && shade(129..160) > 30.9, "a gap or acne in row {y}");
            assert!(
                (shade(160..250) - 32.0).abs() < 1.0,
                "the edge in row {y} is {} from its place",
                shade(160..250) - 32.0
            );
        }
    });
}

#[test]
fn a_cut_out_casts_only_what_is_left_of_it() {
    let (material, image) = disc_cut_out();
    let model = Asset {
        images: vec![image.into()],
        ..model(vec![wall(), quad([-0.9, -0.4], [-0.1, 0.4], 1.0, 1)], vec![Material::default(), material])
    };
    with_renderer(|renderer| {
        let picture =
            draw(renderer, model, TWO_TONE, &View { light: Light::Direction([-1.0, 0.0, 1.0]), ..front_view(128) });
        assert_eq!([0.0, 0.15, 0.25, 0.35].map(|y| at(&picture, 0.5, y)[0]), [0, 0, 255, 255]);
    });
}

#[test]
fn the_ground_shadow_works_on_a_transparent_background() {
    with_renderer(|renderer| {
        let mut view = View { light: Light::Direction([-1.0, 1.0, 0.0]), ..front_view(64) };
        view.camera.position = Some([0.0, 10.0, 0.0]);
        let cube = shape("cube", DMat4::from_scale(DVec3::splat(0.2)));
        let picture = draw(renderer, cube, "cel shadow.ground=true shadow.ground_color=#0000ff80", &view);
        assert_near(at(&picture, 0.4, 0.0), [0, 0, 255, 128]);
        assert_eq!([at(&picture, 0.7, 0.0), at(&picture, -0.4, 0.0), at(&picture, 0.4, 0.3)], [[0; 4]; 3]);
    });
}

#[test]
fn a_still_parts_shadow_does_not_change_while_another_part_moves() {
    let mut model = posing::bendy_strip();
    let mut backdrop = Node { mesh: Some(1), ..Node::default() };
    backdrop.rest.translation = DVec3::new(3.0, 0.0, 0.0);
    model.meshes.push(Mesh::new("still", vec![wall(), quad([-0.3; 2], [0.3; 2], 0.5, 0)]));
    model.nodes.push(backdrop);
    let whole = Scene::new(model);
    let scenes = [0.0, 0.7, 2.0].map(|time| Scene { time, ..whole.with_clip(Some(0)) });
    let style = style("toon");
    let shot = Shot::of(scenes.iter().cloned(), &style, &View::new(192, 96)).unwrap();
    let mut right_halves = Vec::new();
    with_renderer(|renderer| {
        let jobs = scenes.map(|scene| Ok(Job::new(scene, &style, shot)));
        let keep = |images: crate::render::NamedImages| {
            let picture = images.get(ImageName::Color);
            right_halves.push(Image::from_fn(96, 96, |x, y| picture.pixel(96 + x, y)));
            Ok(())
        };
        renderer.render_each(jobs.into_iter(), 3, keep).unwrap();
    });
    assert!(
        right_halves[0].pixels.iter().any(|pixel| pixel[3] == 255 && pixel[2].saturating_sub(pixel[0]) > 15),
        "there is a shadow"
    );
    assert!(right_halves[0] == right_halves[1] && right_halves[0] == right_halves[2]);
}

#[test]
fn a_close_up_has_straight_shadows_even_with_the_ground_on() {
    // The blind's slanting lower edge casts the line y = x / 8 on the wall.
    let blinded = || {
        let mut blind = quad([-1.0, 0.5], [1.0, 1.0], 0.5, 0);
        blind.positions[0].y -= 0.125;
        blind.positions[1].y += 0.125;
        model(vec![wall(), blind], vec![Material::default()])
    };
    let mut view = View { light: Light::Direction([0.0, 1.0, 1.0]), ..front_view(256) };
    view.camera.zoom = 5.0;
    with_renderer(|renderer| {
        let [close, loose] = ["close", "loose"].map(|fit| {
            let picture = draw(renderer, blinded(), &format!("{TWO_TONE} shadow.ground=true shadow.fit={fit}"), &view);
            let error = |x: u32| {
                let lit: f32 =
                    (0..256).map(|y| crate::color::to_linear(f32::from(picture.pixel(x, y)[0]) / 255.0)).sum();
                lit - 128.0 - (x as f32 - 127.5) / 8.0
            };
            // A mean over one step of the pixels' own staircase leaves only the map's steps.
            let errors: Vec<f32> = (8..240).map(|x| (x..x + 8).map(error).sum::<f32>() / 8.0).collect();
            errors.iter().copied().fold(f32::MIN, f32::max) - errors.iter().copied().fold(f32::MAX, f32::min)
        });
        assert!(close < 0.5 && loose > 2.0, "the edge wavers by {close} pixels, and by {loose} without the fit");
    });
}
