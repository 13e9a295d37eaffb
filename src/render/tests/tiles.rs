//! Pictures drawn in tiles: they have no seams, and supersampling gives true coverage.

use glam::DVec3;

use super::*;
use crate::render::tiles::Tiling;

const SIZE: [u32; 2] = [203, 141];

/// Whole, and in tiles of about 40 by 30.
fn whole_and_tiled(renderer: &mut Renderer, description: &str) -> [Image; 2] {
    let scene = Scene::load("builtin:knot:96").unwrap();
    let style = style(description);
    let job = job(&scene, &style, &View::new(SIZE[0], SIZE[1]));
    [None, Some(Tiling::new(&style.settings, SIZE, 1, [40, 30]))].map(|tiling| {
        let mut plan = renderer.plan(job.clone());
        plan.tiling = tiling;
        let queue = &mut renderer.queue;
        plan.start(queue, true).unwrap().whole_as_drawn(queue).unwrap().take(ImageName::Color)
    })
}

#[test]
fn tiles_leave_no_seam_in_ink_patterns_or_shadows() {
    with_renderer(|renderer| {
        for description in ["toon shadow.ground=true ink.width=5", "manga", "sketch", "pixel", "cel", "mtoon"] {
            let [whole, tiled] = whole_and_tiled(renderer, description);
            // Rounding may move an edge across a sample here and there. A seam would change thousands of pixels.
            let share = share_that_differs(&whole, &tiled, 8);
            assert!(share < 0.002, "{description}: {share}");
            assert!(share_that_differs(&whole, &Image::filled(SIZE[0], SIZE[1], [0; 4]), 8) > 0.1);
        }
    });
}

#[test]
fn a_picture_past_the_devices_limit_keeps_its_ink_in_place_and_at_its_width() {
    const HEIGHT: u32 = 96;
    with_renderer(|renderer| {
        let width = renderer.gpu().adapter.largest_picture() + 1001;
        let half_width = (width / 2) as f32 / HEIGHT as f32 * 2.0;
        let bar =
            model(vec![quad([-half_width * 0.9, -0.5], [half_width * 0.5, 0.5], 0.0, 0)], vec![Material::default()]);
        let view = View { width, ..front_view(HEIGHT) };
        let picture = draw(renderer, bar, "unlit background=white ink.color=black ink.tint=0 ink.width=12", &view);

        let ink = |x: u32, y: u32| 1.0 - f32::from(picture.pixel(x, y)[0]) / 255.0;
        for x in (width / 10..width * 7 / 10).step_by(7) {
            let top_line: f32 = (0..HEIGHT / 2).map(|y| ink(x, y)).sum();
            assert!((top_line - 12.0).abs() < 0.3 && ink(x, 19).min(ink(x, 28)) > 0.9, "{top_line} at column {x}");
        }
        let across = |x: u32| f64::from(ink(x, HEIGHT / 2));
        let right_end: f64 = (width / 2..width).map(across).sum();
        let middle = (width / 2..width).map(|x| across(x) * (f64::from(x) + 0.5)).sum::<f64>() / right_end;
        assert!((right_end - 12.0).abs() < 0.3, "{right_end}");
        assert!((middle - 0.75 * f64::from(width)).abs() < 1.0, "{middle}");
    });
}

#[test]
fn supersampling_gives_each_pixel_its_true_coverage() {
    // The right edge lies 0.375 of the way across column 12.
    let edge = (12.375 / 8.0 - 1.0) as f32;
    with_renderer(|renderer| {
        for (settings, alpha) in
            [("samples=1", 0), ("samples=1 supersample=8", 96), ("samples=8", 96), ("samples=16", 96)]
        {
            let card = model(vec![quad([-2.0; 2], [edge - 1e-3, 2.0], 0.0, 0)], vec![Material::default()]);
            let picture = draw(renderer, card, &format!("unlit color=red {settings}"), &front_view(16));
            assert!(picture.pixel(12, 8)[3].abs_diff(alpha) <= 16, "{settings}: {:?}", picture.pixel(12, 8));
            assert_eq!([picture.pixel(11, 8), picture.pixel(13, 8)], [[255, 0, 0, 255], [0; 4]]);
        }
    });
}

#[test]
fn supersampling_keeps_widths_in_pixels_and_a_palettes_colours() {
    let sphere = || shape("sphere:48", DMat4::from_scale(DVec3::splat(0.7)));
    with_renderer(|renderer| {
        for description in ["unlit ink.width=4", "manga pattern.spacing=8"] {
            let [plain, fine] = ["1", "3"].map(|factor| {
                draw(renderer, sphere(), &format!("{description} supersample={factor}"), &front_view(96))
            });
            assert!(share_that_differs(&plain, &fine, 96) < 0.01, "{description}");
        }
        let picture =
            draw(renderer, sphere(), "toon background=white palette=black,white supersample=2", &front_view(32));
        assert!(picture.pixels.iter().all(|pixel| [[0, 0, 0, 255], [255; 4]].contains(pixel)));
    });
}

#[test]
fn a_heavy_picture_drawn_in_chunks_equals_one_drawn_at_once() {
    let scene = Scene::load("builtin:torus:600").unwrap();
    let view = View::new(SIZE[0], SIZE[1]);
    with_renderer(|renderer| {
        let at_once = renderer.render(&scene, &style("toon"), &view).unwrap();
        assert!(renderer.timings().triangles > 300_000, "{} are too few to split", renderer.timings().triangles);

        renderer.expect_one_picture();
        assert!(renderer.render(&scene, &style("toon"), &view).unwrap() == at_once);
    });
}
