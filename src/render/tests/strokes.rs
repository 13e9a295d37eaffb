//! Strokes as they are found on real meshes: intersections, hidden lines, specks and steadiness.

use glam::DVec3;

use super::*;
use crate::lines::{Kind, Stroke};
use crate::render::frame_queue::{Destination, Ink};
use crate::scene::instance::Visibility;

const LINES: &str = "ink.only=true ink.color=black ink.tint=0";

fn strokes_of(renderer: &mut Renderer, scene: &Scene, description: &str, view: &View) -> Vec<Stroke> {
    renderer.render_drawing(scene, &style(description), view).unwrap().strokes.0
}

fn length_of(strokes: &[Stroke], kind: Kind) -> f32 {
    strokes.iter().filter(|stroke| stroke.kind == kind).map(Stroke::length).sum()
}

fn ink_in(picture: &Image) -> f32 {
    picture.pixels.iter().map(|pixel| f32::from(pixel[3]) / 255.0).sum()
}

/// A ball of radius 0.5 whose middle lies `depth` behind a wall.
fn ball_in_wall(depth: f64) -> Scene {
    let wall = Material { name: "wall".into(), ..Material::default() };
    let mut scene = Scene::new(model(vec![quad([-0.8; 2], [0.8; 2], 0.0, 0)], vec![wall]));
    let matrix = DMat4::from_translation(DVec3::NEG_Z * depth) * DMat4::from_scale(DVec3::splat(0.5));
    scene.instances.extend(Scene::new(shape("sphere:64", matrix)).instances);
    scene
}

#[test]
fn a_ball_through_a_wall_is_ringed_by_one_stroke_unless_either_says_no() {
    let view = front_view(400);
    let mut scene = ball_in_wall(0.3);
    with_renderer(|renderer| {
        let strokes = strokes_of(renderer, &scene, "blueprint", &view);
        let rings: Vec<_> = strokes.iter().filter(|stroke| stroke.kind == Kind::Intersection).collect();
        assert_eq!(rings.len(), 1);
        assert!(rings[0].points.iter().all(|point| (point.position.distance(Vec2::splat(200.0)) - 80.0).abs() < 0.5));
        assert!((rings[0].length() - 80.0 * std::f32::consts::TAU).abs() < 3.0);

        for setting in ["materials.wall.ink.intersections=false", "ink.intersection_limit=100"] {
            let strokes = strokes_of(renderer, &scene, &format!("blueprint {setting}"), &view);
            assert_eq!(length_of(&strokes, Kind::Intersection), 0.0, "{setting}");
        }
        scene.instances[1].visibility.fill(Visibility::Holdout);
        assert_eq!(length_of(&strokes_of(renderer, &scene, "blueprint", &view), Kind::Intersection), 0.0);
    });
}

#[test]
fn a_posed_mesh_crosses_itself_where_its_pose_takes_it() {
    // The morph swings the second quad's right side through the first, which it then crosses at x = 0.
    let mut swung = quad([-0.5; 2], [0.5; 2], -0.25, 0);
    let positions = vec![Vec3::ZERO, Vec3::Z * 0.5, Vec3::Z * 0.5, Vec3::ZERO];
    swung.morph_targets = vec![crate::geometry::mesh::MorphTarget { positions, ..Default::default() }];
    let mut asset = model(vec![quad([-0.8; 2], [0.8; 2], 0.0, 0), swung], vec![Material::default()]);
    asset.meshes[0].morph_names = vec!["swing".into()];
    asset.nodes[0].morph_weights = vec![0.0];
    let mut scene = Scene::new(asset);
    with_renderer(|renderer| {
        for (weight, expected) in [(0.0, None), (1.0, Some(100.0)), (2.0, Some(75.0))] {
            scene.instances[0].morphs.insert((0, 0), weight);
            let strokes = strokes_of(renderer, &scene, "blueprint", &front_view(200));
            let crossing = strokes.iter().find(|stroke| stroke.kind == Kind::Intersection);
            assert_eq!(crossing.map(|stroke| stroke.points[0].position.x.round()), expected);
        }
    });
}

#[test]
fn coplanar_overlaps_draw_no_intersection_from_any_side() {
    let mut scene = Scene::new(model(vec![quad([-0.8; 2], [0.3; 2], 0.0, 0)], vec![Material::default()]));
    let mut turned = model(vec![quad([-0.3; 2], [0.6; 2], 0.0, 0)], vec![Material::default()]);
    turned.nodes[0].matrix = Some(DMat4::from_rotation_z(0.4));
    scene.instances.extend(Scene::new(turned).instances);
    with_renderer(|renderer| {
        for step in -4..4 {
            let scene = scene.turned(DVec3::ZERO, f64::from(step) * 13.7);
            let strokes = strokes_of(renderer, &scene, "blueprint", &View::new(128, 128));
            assert!(!strokes.is_empty() && length_of(&strokes, Kind::Intersection) == 0.0);
        }
    });
}

#[test]
fn a_frame_is_the_same_whatever_was_drawn_before_it() {
    let scene = ball_in_wall(0.1);
    let frame = |renderer: &mut Renderer, degrees: f64| {
        strokes_of(renderer, &scene.turned(DVec3::X, degrees), "sketch", &View::new(420, 420))
    };
    let mut alone = Vec::new();
    with_renderer(|renderer| alone = frame(renderer, 31.0));
    assert!(length_of(&alone, Kind::Intersection) > 100.0);
    with_renderer(|renderer| {
        frame(renderer, 7.0);
        assert!(frame(renderer, 31.0) == alone);
    });
}

#[test]
fn a_cubes_three_far_edges_are_its_hidden_lines() {
    let matrix = DMat4::from_rotation_x(0.5) * DMat4::from_rotation_y(0.6) * DMat4::from_scale(DVec3::splat(0.5));
    let edges: f64 = DVec3::AXES.iter().map(|&axis| matrix.transform_vector3(axis).truncate().length() * 400.0).sum();
    let scene = Scene::new(shape("cube", matrix));
    with_renderer(|renderer| {
        let mut hidden = |mode: &str| {
            let mut strokes = strokes_of(renderer, &scene, &format!("blueprint ink.hidden={mode}"), &front_view(400));
            strokes.retain(|stroke| stroke.kind == Kind::Hidden);
            strokes
        };
        assert!(hidden("off").is_empty());
        let faint = hidden("faint");
        assert!((length_of(&faint, Kind::Hidden) - edges as f32).abs() < 1.0);
        assert!(faint.iter().all(|stroke| stroke.alpha < 0.5));
        let dashed = hidden("dashed");
        assert!(dashed.len() > 40 && (0.4..0.7).contains(&(length_of(&dashed, Kind::Hidden) / edges as f32)));
    });
}

#[test]
fn a_smooth_ball_is_one_round_stroke() {
    let matrix = DMat4::from_rotation_x(0.7) * DMat4::from_scale(DVec3::splat(0.8));
    let scene = Scene::new(shape("sphere:48", matrix));
    with_renderer(|renderer| {
        let strokes = strokes_of(renderer, &scene, "toon", &front_view(300));
        assert_eq!(strokes.len(), 1);
        assert!(
            strokes[0].points.iter().all(|point| (point.position.distance(Vec2::splat(150.0)) - 120.0).abs() < 0.6)
        );
    });
}

#[test]
fn the_outline_is_whole_where_the_normals_miss_it() {
    // On one side the normals lean towards the eye, so their contour lies out of sight behind the ball.
    let mut ball = shape("sphere:96", DMat4::from_scale(DVec3::splat(0.8)));
    for normal in &mut ball.meshes[0].primitives[0].normals {
        *normal = (*normal + Vec3::Z * 0.33 * normal.x.max(0.0)).normalize();
    }
    with_renderer(|renderer| {
        let picture = draw(renderer, ball, &format!("toon {LINES} ink.width=3"), &front_view(400));
        for degrees in 0..360 {
            let place = Vec2::from_angle((degrees as f32).to_radians()) * 0.8;
            assert!(at(&picture, place.x, place.y)[3] > 200, "a gap at {degrees} degrees");
        }
    });
}

/// A ball with lumps, as rough besides as a scan is.
fn scan() -> Scene {
    let mut asset = shape("sphere:200", DMat4::IDENTITY);
    let surface = &mut asset.meshes[0].primitives[0];
    for position in &mut surface.positions {
        let lumps = (position.x * 7.0).sin() * (position.y * 6.0).sin() * (position.z * 8.0).cos();
        let rounded = (*position * 1e3).round();
        let roughness = (rounded.dot(Vec3::new(0.9123, 0.4719, 0.7331)).sin() * 437.15).fract();
        // A scan is rough in proportion to its triangles, and these narrow towards the poles.
        let triangle_width = position.with_y(0.0).length();
        *position *= 0.75 + 0.12 * lumps + 0.004 * triangle_width * roughness;
    }
    surface.normals.clear();
    *surface = std::mem::take(surface).with_smooth_normals(60.0);
    Scene::new(asset)
}

#[test]
fn a_scan_has_long_strokes_and_hardly_a_speck() {
    let scene = scan();
    with_renderer(|renderer| {
        let mut specks = |description: &str| {
            let strokes = strokes_of(renderer, &scene, description, &front_view(512));
            assert!(length_of(&strokes, Kind::Silhouette) > 1200.0);
            strokes.iter().filter(|stroke| stroke.length() < 6.0).count()
        };
        let raw = specks("toon ink.smooth=false ink.simplify=0");
        let left = specks("toon");
        assert!(raw > 30 && left <= 3, "{left} specks are left of {raw}");
    });
}

#[test]
fn a_drawn_stroke_tapers_but_ink_on_a_classic_style_does_not() {
    // Only the fold between two quads is inked. It runs from y = -0.8 to 0.8.
    let mut wings = [quad([-0.5, -0.8], [0.0, 0.8], 0.0, 0), quad([0.0, -0.8], [0.5, 0.8], 0.0, 0)];
    for position in wings.iter_mut().flat_map(|wing| &mut wing.positions) {
        position.z = -2.0 * position.x.abs();
    }
    with_renderer(|renderer| {
        let mut widths = |name: &str| {
            let settings = "ink.width=10 ink.inner_width=1 ink.borders=false ink.shade_weight=0 ink.near_weight=0";
            let fold = model(wings.to_vec(), vec![Material::default()]);
            let picture = draw(renderer, fold, &format!("{name} {LINES} {settings}"), &front_view(400));
            [41, 200, 358].map(|y| (0..400).map(|x| f32::from(picture.pixel(x, y)[3]) / 255.0).sum::<f32>())
        };
        let [top, middle, bottom] = widths("toon ink.taper=0.8");
        assert!((middle - 10.0).abs() < 0.1 && (top - 2.3).abs() < 0.3 && (top - bottom).abs() < 0.1, "{top} {middle}");
        for name in ["cel", "unlit", "toon shading=cel", "blueprint"] {
            assert!(widths(name).iter().all(|width| (width - 10.0).abs() < 0.1), "{name}");
        }
    });
}

/// The share of a picture's ink that is much darker than anything within a pixel of it in another.
fn share_that_popped(picture: &Image, other: &Image) -> f32 {
    let mut popped = 0.0;
    for y in 1..picture.height - 1 {
        for x in 1..picture.width - 1 {
            let near = (0..9).map(|index| other.pixel(x + index % 3 - 1, y + index / 3 - 1)[3]).max().unwrap();
            popped += f32::from(picture.pixel(x, y)[3].saturating_sub(near) > 128);
        }
    }
    popped / ink_in(picture)
}

#[test]
fn strokes_hold_steady_through_a_turntable_unless_they_boil() {
    let mut scene = Scene::load("builtin:teapot:32").unwrap();
    let mut view = View::new(420, 420);
    view.keep_framing(&scene, &style("sketch")).unwrap();
    let centre = scene.pose().bounds().centre();
    with_renderer(|renderer| {
        let mut worst = |description: &str| {
            let style = style(&format!("{description} {LINES} ink.width=3"));
            let mut frames = Vec::new();
            // No point moves as much as a pixel between frames.
            for frame in 0..8 {
                scene.film_time = Some(f64::from(frame) / 25.0);
                frames.push(renderer.render(&scene.turned(centre, f64::from(frame) * 0.2), &style, &view).unwrap());
            }
            let popped = |[a, b]: &[Image; 2]| share_that_popped(a, b).max(share_that_popped(b, a));
            frames.array_windows().map(popped).fold(0.0, f32::max)
        };
        for description in ["toon", "manga", "sketch", "toon ink.dash=12"] {
            let share = worst(description);
            assert!(share < 0.01, "{description}: {share}");
        }
        assert!(worst("sketch ink.boil=12") > 0.05);
    });
}

#[test]
fn a_sprite_gets_its_outline_but_few_inner_lines() {
    let mut wall = shape("cube", DMat4::IDENTITY);
    let block = |index: u32| {
        let place = DVec3::new(f64::from(index % 9) - 4.0, f64::from(index / 9) - 4.0, 5.0) / 5.0;
        let matrix = DMat4::from_translation(place) * DMat4::from_scale(DVec3::splat(0.04));
        Node { mesh: Some(0), matrix: Some(matrix), ..Node::default() }
    };
    wall.nodes.extend((0..81).map(block));
    let scene = Scene::new(wall);
    with_renderer(|renderer| {
        let [small, large] = [96, 768].map(|size| {
            let strokes = strokes_of(renderer, &scene, "toon", &View::new(size, size));
            strokes.iter().map(Stroke::length).sum::<f32>() / size as f32
        });
        assert!(small > 2.5 && small < large / 2.0, "{small} and {large} sides of line");
    });
}

#[test]
fn given_strokes_are_drawn_as_found_ones_are_in_any_window() {
    let scene = Scene::load("builtin:teapot:16").unwrap();
    let style = style(&format!("manga {LINES}"));
    with_renderer(|renderer| {
        let mut draw = |size: u32, ink: Ink| {
            let job = job(&scene, &style, &View::new(size, size));
            let mut frame = renderer.queue.draw(&job, ink, Destination::Host).unwrap();
            (frame.take_images().unwrap().take(ImageName::Color), frame.found.strokes)
        };
        let (bare, found) = draw(128, Ink::FindOnly);
        assert_eq!(ink_in(&bare), 0.0);
        assert!(draw(128, Ink::Draw(&found)).0 == draw(128, Ink::FindAndDraw).0);

        let mut window = |corner: f32, size: u32| {
            draw(size, Ink::Draw(&found.in_window(2.0, Vec2::splat(corner), Vec2::splat(size as f32)))).0
        };
        let whole = window(0.0, 256);
        let part = window(120.0, 100);
        assert!(ink_in(&part) > 100.0);
        let alphas = (0..100 * 100).map(|index| (index % 100, index / 100));
        assert!(alphas.into_iter().all(|(x, y)| part.pixel(x, y)[3].abs_diff(whole.pixel(x + 120, y + 120)[3]) <= 1));
    });
}

#[test]
fn more_lines_than_there_was_room_for_are_all_found() {
    // Long thin slats: few edges, but more than the 32,768 pieces that a first frame has room for.
    let slat = |index: u32| {
        let y = index as f32 / 250.0 - 0.9;
        quad([-0.9, y], [0.9, y + 0.002], 0.0, 0)
    };
    let scene = Scene::new(model((0..450).map(slat).collect(), vec![Material::default()]));
    with_renderer(|renderer| {
        let strokes = strokes_of(renderer, &scene, "blueprint ink.width=0.5 samples=1", &front_view(2000));
        assert!((length_of(&strokes, Kind::Border) / (900.0 * 1800.0) - 1.0).abs() < 0.01);
    });
}

#[test]
fn a_drawing_says_that_it_lacks_a_cut_outs_contour() {
    let (material, image) = disc_cut_out();
    let asset = Asset { images: vec![image.into()], ..model(vec![quad([-0.8; 2], [0.8; 2], 0.0, 0)], vec![material]) };
    with_renderer(|renderer| {
        let drawing = renderer.render_drawing(&Scene::new(asset), &style("toon ink.only=true"), &front_view(64));
        assert!(drawing.unwrap().warnings()[0].contains("cut-outs"));
    });
}
