//! Ink: its width, its gaps, and where it must not be.

use glam::{DVec3, Vec4};

use super::*;

/// Black ink on a white model on white, so that darkness is coverage.
const PLAIN: &str = "unlit background=white ink.color=black ink.tint=0";

fn ink(pixel: [u8; 4]) -> f32 {
    1.0 - f32::from(pixel[0]) / 255.0
}

fn ink_at(picture: &Image, place: Vec2) -> f32 {
    let (corner, within) = ((place - 0.5).floor().as_uvec2(), (place - 0.5).fract());
    let row =
        |y: u32| ink(picture.pixel(corner.x, y)) * (1.0 - within.x) + ink(picture.pixel(corner.x + 1, y)) * within.x;
    row(corner.y) * (1.0 - within.y) + row(corner.y + 1) * within.y
}

/// The ink crossed on the way out from the picture's centre, in pixels, for each of many directions.
fn widths_around(picture: &Image) -> Vec<f32> {
    let half = picture.width as f32 / 2.0;
    let crossed = |step: u32| {
        (0..(half as u32 - 2) * 4)
            .map(|quarter| {
                ink_at(picture, half + Vec2::from_angle(step as f32 * 0.0349) * (quarter as f32 / 4.0)) / 4.0
            })
            .sum()
    };
    (0..180).map(crossed).collect()
}

#[track_caller]
fn assert_ring(picture: &Image, width: f32, tolerance: f32) {
    let widths = widths_around(picture);
    let (least, most) =
        widths.iter().fold((f32::MAX, 0.0_f32), |(least, most), &width| (least.min(width), most.max(width)));
    assert!(least > width - tolerance && most < width + tolerance, "widths of {least} to {most} are not {width}");
}

#[test]
fn an_outline_has_its_width_all_round_whatever_the_camera_and_scale_and_there_is_no_line_on_the_uv_seam() {
    with_renderer(|renderer| {
        for (width, fov, zoom, scale, orthographic) in [
            (4.0, 30.0, 1.0, 1.0, false),
            (4.0, 90.0, 0.5, 1e-4, false),
            (4.0, 2.0, 0.7, 1e4, false),
            (4.0, 30.0, 1.0, 1.0, true),
            (1.0, 30.0, 1.0, 1.0, false),
        ] {
            let mut view = View::new(160, 160);
            (view.camera.fov, view.camera.zoom, view.camera.orthographic) = (fov, zoom, orthographic);
            let sphere = shape("sphere:64", DMat4::from_scale(DVec3::splat(scale)));
            assert_ring(&draw(renderer, sphere, &format!("{PLAIN} ink.width={width}"), &view), width, 0.45);
        }
    });
}

#[test]
fn the_default_width_grows_with_the_picture() {
    let mut style = Style::named("toon").unwrap();
    for (key, value) in [("shading", "unlit"), ("background", "white"), ("ink.color", "black"), ("ink.tint", "0")] {
        style.set(key, value).unwrap();
    }
    let sphere = Scene::new(shape("sphere:64", DMat4::IDENTITY));
    with_renderer(|renderer| {
        for (size, width) in [(100, 1.0), (800, 2.4)] {
            assert_ring(&renderer.render(&sphere, &style, &View::new(size, size)).unwrap(), width, 0.45);
        }
    });
}

#[test]
fn a_cubes_visible_edges_are_whole_to_their_corners_and_its_hidden_ones_absent() {
    let matrix = DMat4::from_rotation_x(0.5) * DMat4::from_rotation_y(0.6) * DMat4::from_scale(DVec3::splat(0.5));
    let to_pixels =
        |point: DVec3| (matrix.transform_point3(point).truncate().as_vec2() * Vec2::new(1.0, -1.0) + 1.0) * 100.0;
    with_renderer(|renderer| {
        for (samples, double_sided) in [(4, false), (4, true), (1, false)] {
            let mut cube = shape("cube", matrix);
            cube.materials[0].double_sided = double_sided;
            let picture = draw(
                renderer,
                cube,
                &format!("{PLAIN} ink.width=5 ink.inner_width=0.8 samples={samples}"),
                &front_view(200),
            );
            for (axis, first, second) in
                (0..3).flat_map(|axis| [(axis, -1.0, -1.0), (axis, -1.0, 1.0), (axis, 1.0, -1.0), (axis, 1.0, 1.0)])
            {
                let [along, first, second] =
                    [DVec3::AXES[axis], DVec3::AXES[(axis + 1) % 3] * first, DVec3::AXES[(axis + 2) % 3] * second];
                let inks: Vec<f32> = (0..=100)
                    .map(|step| ink_at(&picture, to_pixels(first + second + along * (f64::from(step) / 50.0 - 1.0))))
                    .collect();
                if matrix.transform_vector3(first).z.max(matrix.transform_vector3(second).z) > 0.0 {
                    assert!(inks.iter().all(|&ink| ink > 0.95), "a gap in {inks:?}");
                } else {
                    // It may end at, and pass behind, lines that do show.
                    assert!(inks.iter().filter(|&&ink| ink > 0.05).count() < 25, "a hidden line in {inks:?}");
                }
            }
        }
    });
}

#[test]
fn each_kind_of_line_can_be_switched_and_overridden() {
    let halves = || {
        let named = |name: &str| Material { name: name.into(), ..Material::default() };
        model(
            vec![quad([-0.5; 2], [0.0, 0.5], 0.0, 0), quad([0.0, -0.5], [0.5; 2], 0.0, 1)],
            vec![named("left"), named("right")],
        )
    };
    with_renderer(|renderer| {
        for (settings, expected) in [
            ("", [true, false, true]),
            ("ink.material_borders=true", [true; 3]),
            ("ink.borders=false", [false; 3]),
            ("materials.r*.ink.width=0", [true, false, false]),
        ] {
            let picture = draw(renderer, halves(), &format!("{PLAIN} ink.width=4 {settings}"), &front_view(64));
            assert_eq!([-0.5, 0.0, 0.5].map(|x| ink(at(&picture, x, 0.1)) > 0.9), expected, "{settings}");
        }
        // The cube's near edge, at 90 degrees, runs down the middle.
        let edge_on = DMat4::from_rotation_y(45_f64.to_radians()) * DMat4::from_scale(DVec3::splat(0.5));
        for (settings, expected) in
            [("ink.crease_angle=85", true), ("ink.crease_angle=95", false), ("ink.creases=false", false)]
        {
            let picture =
                draw(renderer, shape("cube", edge_on), &format!("{PLAIN} ink.width=4 {settings}"), &front_view(64));
            assert_eq!(ink(at(&picture, 0.0, 0.0)) > 0.9, expected, "{settings}");
        }
    });
}

#[test]
fn tinted_ink_is_the_surfaces_colour_darkened() {
    let green = Material { base_color: Vec4::new(0.0, 1.0, 0.0, 1.0), ..Material::default() };
    with_renderer(|renderer| {
        let picture = draw(
            renderer,
            model(vec![quad([-0.5; 2], [0.5; 2], 0.0, 0)], vec![green]),
            "unlit ink.width=4 ink.tint=1 ink.darken=0.6",
            &front_view(64),
        );
        assert_near(at(&picture, 0.5, 0.0), [0, 102, 0, 255]);
        let white = model(vec![quad([-0.5; 2], [0.5; 2], 0.0, 0)], vec![Material::default()]);
        let picture = draw(renderer, white, "unlit color=blue ink.width=4 ink.tint=1 ink.darken=0.6", &front_view(64));
        assert_near(at(&picture, 0.5, 0.0), [0, 0, 102, 255]);
    });
}

#[test]
fn a_cut_out_is_outlined_along_its_contour_and_not_round_its_quad() {
    let (material, image) = disc_cut_out();
    let model = Asset { images: vec![image.into()], ..model(vec![quad([-0.8; 2], [0.8; 2], 0.0, 0)], vec![material]) };
    with_renderer(|renderer| {
        assert_ring(&draw(renderer, model, &format!("{PLAIN} ink.width=4"), &front_view(160)), 4.0, 0.6)
    });
}

#[test]
fn a_dense_noisy_scan_has_an_outline_and_no_blots() {
    let mut scan = shape("sphere:400", DMat4::IDENTITY);
    let surface = &mut scan.meshes[0].primitives[0];
    for position in &mut surface.positions {
        // As rough as the triangles are wide.
        *position *= 0.8 + 0.008 * ((position.dot(Vec3::new(912.3, 471.9, 733.1)).sin() * 4371.5).fract());
    }
    with_renderer(|renderer| {
        let picture = draw(renderer, scan, &format!("{PLAIN} ink.width=2"), &front_view(200));
        assert!(widths_around(&picture).iter().all(|&width| width > 1.5));
        let inside = (0..200 * 200)
            .map(|index| Vec2::new((index % 200) as f32, (index / 200) as f32))
            .filter(|place| place.distance(Vec2::splat(99.5)) < 76.0);
        let inked: f32 = inside.map(|place| ink(picture.pixel(place.x as u32, place.y as u32))).sum();
        assert!(inked < 0.002 * 76.0 * 76.0 * std::f32::consts::PI, "{inked} pixels of blots");
    });
}

#[test]
fn the_pixel_outline_is_exactly_the_pixels_beside_the_model() {
    with_renderer(|renderer| {
        let [bare, outlined] =
            ["pixel ink.width=0 pixel_art.clean=false", "pixel pixel_art.clean=false"].map(|description| {
                draw(renderer, shape("sphere", DMat4::from_scale(DVec3::splat(0.7))), description, &front_view(48))
            });
        for (x, y) in (1..47).flat_map(|y| (1..47).map(move |x| (x, y))) {
            let is_beside =
                [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)].into_iter().any(|(x, y)| bare.pixel(x, y)[3] > 0);
            match bare.pixel(x, y) {
                [_, _, _, 0] => assert_eq!(outlined.pixel(x, y)[3], if is_beside { 255 } else { 0 }),
                inside => assert_eq!(outlined.pixel(x, y), inside),
            }
        }
    });
}

#[test]
fn a_single_sided_sheet_is_outlined_where_it_folds_out_of_sight() {
    with_renderer(|renderer| {
        for z in [-0.5, 0.5] {
            // The fold's far side faces away, so it is not drawn, whether it lies behind or in front.
            let mut folded = quad([0.5, -0.5], [-0.5, 0.5], 0.0, 0);
            [1, 2]
                .into_iter()
                .for_each(|corner| folded.positions[corner] = folded.positions[corner].with_x(0.0).with_z(z));
            let sheet = model(vec![quad([-0.5; 2], [0.5; 2], 0.0, 0), folded], vec![Material::default()]);
            assert!(ink(at(&draw(renderer, sheet, &format!("{PLAIN} ink.width=4"), &front_view(64)), 0.5, 0.0)) > 0.9);
        }
    });
}

#[test]
fn an_open_edge_within_a_flat_surface_draws_nothing() {
    // The right half is cut in two, so its corners meet the middle of the left half's edge.
    let pieces = vec![
        quad([-0.5; 2], [0.0, 0.5], 0.0, 0),
        quad([0.0, -0.5], [0.5, 0.1], 0.0, 0),
        quad([0.0, 0.1], [0.5; 2], 0.0, 0),
    ];
    with_renderer(|renderer| {
        let picture =
            draw(renderer, model(pieces, vec![Material::default()]), &format!("{PLAIN} ink.width=4"), &front_view(64));
        assert_eq!([0.0, 0.5].map(|x| ink(at(&picture, x, -0.2))), [0.0, 1.0]);
    });
}

#[test]
fn lines_take_the_inks_colour_only_where_they_would_vanish() {
    with_renderer(|renderer| {
        for (base_color, name, expected) in [
            (Vec4::ONE, "toon", [0, 0, 255, 255]),
            (Vec4::W, "toon", [0, 0, 0, 255]),
            (Vec4::W, "blueprint", [0, 0, 255, 255]),
        ] {
            let line = Primitive {
                topology: crate::geometry::mesh::Topology::Lines,
                indices: vec![0, 1],
                ..quad([-1.0, 0.06], [1.0; 2], 0.0, 0)
            };
            let picture = draw(
                renderer,
                model(vec![line], vec![Material { base_color, ..Material::default() }]),
                &format!("{name} ink.color=blue samples=1"),
                &front_view(16),
            );
            assert_eq!(at(&picture, 0.0, 0.06), expected);
        }
    });
}

#[test]
fn a_target_gets_the_same_pixel_art_as_a_picture() {
    with_renderer(|renderer| {
        let scene = Scene::load("builtin:knot").unwrap();
        let style = style("pixel toon.sky=1 pixel_art.colors=8");
        let view = View::new(48, 48);
        let picture = renderer.render(&scene, &style, &view).unwrap();

        let texture = renderer.render_on_device(job(&scene, &style, &view)).unwrap();
        assert_eq!(renderer.read_texture(&texture).unwrap(), picture);

        let queue = &mut renderer.queue;
        let plan = crate::render::picture::Plan::of(&queue.gpu().tuning, job(&scene, &style, &view));
        let mut drawn = plan.start(queue, true).unwrap().whole_as_drawn(queue).unwrap();
        assert_ne!(drawn.take(ImageName::Color), picture);
    });
}
