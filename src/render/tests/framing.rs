//! The automatic camera.

use glam::DVec3;

use super::*;
use crate::asset::{FileCamera, Lens};

/// The empty pixels to the left, right, top and bottom.
fn margins(picture: &Image) -> [u32; 4] {
    let covered = || {
        (0..picture.height)
            .flat_map(|y| (0..picture.width).map(move |x| (x, y)))
            .filter(|&(x, y)| picture.pixel(x, y)[3] > 0)
    };
    let (xs, ys) = (|| covered().map(|place| place.0), || covered().map(|place| place.1));
    [
        xs().min().unwrap(),
        picture.width - 1 - xs().max().unwrap(),
        ys().min().unwrap(),
        picture.height - 1 - ys().max().unwrap(),
    ]
}

#[test]
fn a_model_is_centred_and_fills_the_picture_with_room_for_its_ink() {
    with_renderer(|renderer| {
        for (size, orthographic, elevation, ink) in
            [([200, 120], false, 18.0, 0), ([90, 200], true, -40.0, 16), ([128, 128], false, 90.0, 16)]
        {
            let mut view = View::new(size[0], size[1]);
            (view.camera.orthographic, view.camera.elevation) = (orthographic, elevation);
            let [left, right, top, bottom] =
                margins(&draw(renderer, shape("teapot:24", DMat4::IDENTITY), &format!("unlit ink.width={ink}"), &view));
            assert!(left.abs_diff(right) <= 1 && top.abs_diff(bottom) <= 1, "{:?}", [left, right, top, bottom]);
            assert!((2..=5).contains(&left.min(top)), "{:?}", [left, top]);
        }
    });
}

#[test]
fn neither_scale_nor_distance_from_the_origin_changes_the_picture() {
    with_renderer(|renderer| {
        let mut picture = |matrix| draw(renderer, shape("teapot:24", matrix), "toon", &View::new(128, 128));
        let usual = picture(DMat4::IDENTITY);
        for matrix in [
            DMat4::from_scale(DVec3::splat(1e-6)),
            DMat4::from_scale(DVec3::splat(1e7)),
            DMat4::from_translation(DVec3::splat(1e6)),
        ] {
            assert!(share_that_differs(&picture(matrix), &usual, 8) < 0.002);
        }
    });
}

#[test]
fn azimuth_90_looks_from_plus_x_and_a_files_camera_from_its_node() {
    let facing_x = || {
        let mut model = model(vec![quad([-1.0; 2], [1.0; 2], 0.0, 0)], vec![Material::default()]);
        model.nodes[0].matrix = Some(DMat4::from_rotation_y(90_f64.to_radians()));
        model.nodes.push(Node {
            parent: Some(0),
            matrix: Some(DMat4::from_translation(DVec3::Z * 3.0)),
            ..Node::default()
        });
        model.cameras.push(FileCamera { name: "side".into(), node: 1, lens: Lens::Orthographic { half_height: 2.0 } });
        model
    };
    with_renderer(|renderer| {
        let mut view = View::new(32, 32);
        for (azimuth, alpha) in [(90.0, 255), (-90.0, 0)] {
            view.camera.azimuth = azimuth;
            assert_eq!(at(&draw(renderer, facing_x(), "unlit", &view), 0.0, 0.0)[3], alpha);
        }
        view.camera.from_file = Some("side".into());
        assert_eq!(margins(&draw(renderer, facing_x(), "unlit", &view)), [8; 4]);
    });
}

#[test]
fn nothing_at_all_is_an_empty_picture() {
    with_renderer(|renderer| {
        assert_eq!(
            draw(renderer, Asset::default(), "toon shadow.ground=true", &View::new(8, 8)),
            Image::filled(8, 8, [0; 4])
        )
    });
}

#[test]
fn a_model_on_a_huge_ground_fills_the_picture_and_shades_the_ground() {
    let on_ground = || {
        let mut asset = shape("cube", DMat4::IDENTITY);
        let floor = asset.meshes[0].extent().bounds.min.y as f32;
        let green = Material { base_color: glam::Vec4::new(0.0, 1.0, 0.0, 1.0), ..Material::default() };
        let matrix = Some(DMat4::from_rotation_x(-std::f64::consts::FRAC_PI_2));
        asset.nodes.push(Node { mesh: Some(1), matrix, ..Node::default() });
        asset.meshes.push(Mesh::new("ground", vec![quad([-300.0; 2], [900.0; 2], floor, 1)]));
        asset.materials.push(green);
        asset
    };
    let is_ground = |[red, green, ..]: [u8; 4]| u16::from(green) > u16::from(red) + 30;

    with_renderer(|renderer| {
        for (orthographic, elevation) in [(false, 30.0), (true, 8.0)] {
            let mut view = View::new(96, 96);
            view.camera.orthographic = orthographic;
            view.camera.elevation = elevation;
            let alone = draw(renderer, shape("cube", DMat4::IDENTITY), "toon ink.width=0 shadow.ground=on", &view);
            let picture = draw(renderer, on_ground(), "toon ink.width=0 shadow.ground=on", &view);

            // Alone, the cube is opaque, its shadow is see-through and the rest is clear.
            let where_alone = |alphas: std::ops::Range<u8>| -> Vec<[u8; 4]> {
                let pairs = alone.pixels.iter().zip(&picture.pixels);
                pairs.filter(|(alone, _)| alphas.contains(&(alone[3] / 2))).map(|(_, pixel)| *pixel).collect()
            };
            let [clear, shadow] = [0..1, 10..100].map(where_alone);
            // In the cube's lowest row of pixels it meets the ground, and the driver's rounding picks between them.
            let is_cube = |index: usize| alone.pixels[index][3] == 255 && alone.pixels[index + 96][3] == 255;
            let cube: Vec<_> =
                (0..96 * 95).filter(|&index| is_cube(index)).map(|index| picture.pixels[index]).collect();
            assert!(cube.len() > 96 * 96 / 8 && !cube.into_iter().any(is_ground));
            assert!(clear.iter().all(|&pixel| is_ground(pixel)));

            let mean_green =
                |pixels: &[[u8; 4]]| pixels.iter().map(|pixel| usize::from(pixel[1])).sum::<usize>() / pixels.len();
            assert!(mean_green(&shadow) + 15 < mean_green(&clear));
        }
    });
}
