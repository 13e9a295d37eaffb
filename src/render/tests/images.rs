//! The named images: what each holds, and that they agree with the picture.

use glam::{DVec3, Vec4};

use super::*;
use crate::lines::Kind;
use crate::render::NamedImages;
use crate::render::tiles::Tiling;
use ImageName::{Color, Distance, Flats, Light, Lines, LinesOf, Nearness, Normal, Object, Shade, Shadow, Tone};

const LAYERS: [ImageName; 7] = [Color, Flats, Shade, Shadow, Light, Tone, Lines];

fn images(renderer: &mut Renderer, scene: &Scene, description: &str, view: &View, names: &[ImageName]) -> NamedImages {
    renderer.render_job(Job { images: names.to_vec(), ..job(scene, &style(description), view) }).unwrap()
}

fn tinted(base_color: Vec4) -> Material {
    Material { base_color, ..Material::default() }
}

/// A red card at z = 0.5 before a blue wall at z = 0, as two nodes.
fn card_before_wall() -> Scene {
    let materials = vec![tinted(Vec4::new(0.2, 0.2, 0.4, 1.0)), tinted(Vec4::new(1.0, 0.0, 0.0, 1.0))];
    let mut asset = model(vec![quad([-0.8; 2], [0.8; 2], 0.0, 0)], materials);
    asset.meshes.push(Mesh::new("card", vec![quad([-0.21; 2], [0.21; 2], 0.5, 1)]));
    asset.nodes.push(Node { mesh: Some(1), ..Node::default() });
    Scene::new(asset)
}

fn distance_at(image: &Image, x: f32, y: f32) -> f32 {
    f32::from_ne_bytes(at(image, x, y))
}

fn distinct_colors(image: &Image) -> usize {
    image.pixels.iter().collect::<std::collections::HashSet<_>>().len()
}

#[test]
fn asking_for_more_images_leaves_the_colour_as_it_is() {
    let scene = Scene::load("builtin:teapot:16").unwrap();
    let all = [LAYERS.as_slice(), &[Normal, Nearness, Distance, Object, ImageName::Material]].concat();
    with_renderer(|renderer| {
        for description in ["toon shadow.ground=true", "manga", "mtoon", "cel", "strip", "toon ink.only=true"] {
            let view = View::new(200, 160);
            let plain = images(renderer, &scene, description, &view, &[Color]);
            let with_all = images(renderer, &scene, description, &view, &all);
            assert_eq!(share_that_differs(plain.get(Color), with_all.get(Color), 1), 0.0, "{description}");
        }
    });
}

#[test]
fn what_nobody_asks_for_is_not_drawn() {
    let scene = card_before_wall();
    with_renderer(|renderer| {
        let mut passes_for = |names: &[ImageName]| {
            images(renderer, &scene, "toon", &front_view(32), names);
            let passes = renderer.timings().passes.iter().map(|pass| pass.name);
            passes.filter(|&name| name != "upload").collect::<Vec<_>>()
        };
        assert_eq!(passes_for(&[Color]), ["shadow", "toon", "ink-edges", "ink", "finish", "readback"]);
        assert_eq!(passes_for(&[Distance, Object]), ["ids", "readback"]);
        assert_eq!(passes_for(&[Normal, Nearness]), ["shadow", "toon", "finish", "readback"]);
    });
}

#[test]
fn normals_and_nearness_are_those_of_the_styles_that_draw_them() {
    let scene = Scene::load("builtin:bricks").unwrap();
    let view = View::new(200, 160);
    with_renderer(|renderer| {
        for description in ["toon", "cel", "toon ink.only=true"] {
            let found = images(renderer, &scene, description, &view, &[Color, Normal, Nearness]);
            for (name, own_style) in [(Normal, "normals"), (Nearness, "depth")] {
                let shot = job(&scene, &style(description), &view).shot;
                let expected = renderer.render_job(Job::new(scene.clone(), &style(own_style), shot)).unwrap();
                assert!(share_that_differs(found.get(name), expected.get(Color), 2) < 0.001, "{description}: {name:?}");
            }
        }
    });
}

#[test]
fn ids_and_distances_are_never_blended() {
    let scene = card_before_wall();
    with_renderer(|renderer| {
        for description in ["toon", "toon supersample=3"] {
            let found =
                images(renderer, &scene, description, &front_view(64), &[Object, ImageName::Material, Distance]);
            for name in [Object, ImageName::Material, Distance] {
                assert_eq!(distinct_colors(found.get(name)), 3, "{description}: {name:?}");
            }
            assert_eq!(at(found.get(Object), 0.9, 0.9), [0; 4]);

            // The camera stands at z = 10.
            let distances = [0.0, 0.5, 0.9].map(|x| distance_at(found.get(Distance), x, 0.0));
            assert!((distances[0] - 9.5).abs() < 1e-4 && (distances[1] - 10.0).abs() < 1e-4, "{distances:?}");
            assert_eq!(distances[2], f32::INFINITY);
        }
    });
}

#[test]
fn an_objects_colour_holds_when_others_are_hidden() {
    let mut scene = card_before_wall();
    with_renderer(|renderer| {
        let mut card_color =
            |scene: &Scene| at(images(renderer, scene, "toon", &front_view(16), &[Object]).get(Object), 0.0, 0.0);
        let with_wall = card_color(&scene);
        scene.instances[0].visibility[0] = crate::scene::instance::Visibility::Hidden;
        assert_eq!(card_color(&scene), with_wall);
    });
}

#[test]
fn a_cast_shadow_is_in_the_shadow_and_neither_in_the_shade_nor_in_the_flats() {
    let scene = card_before_wall();
    // The card's shadow falls half a unit to its left.
    let view = View { light: crate::Light::Direction([1.0, 0.0, 1.0]), ..front_view(128) };
    with_renderer(|renderer| {
        for description in ["toon", "mtoon shadow.enabled=true"] {
            let found = images(renderer, &scene, description, &view, &LAYERS);
            let [shadowed, lit] = [-0.5, 0.5];
            assert_eq!(at(found.get(Shadow), lit, 0.0), [255; 4], "{description}");
            assert!(at(found.get(Shadow), shadowed, 0.0)[0] < 230, "{description}");
            for name in [Flats, Shade] {
                assert_near(at(found.get(name), shadowed, 0.0), at(found.get(name), lit, 0.0));
            }
        }
    });
}

#[test]
fn flats_are_opaque_under_a_wide_line_and_do_not_pass_it() {
    let scene = card_before_wall();
    with_renderer(|renderer| {
        let found = images(renderer, &scene, "toon ink.width=12", &front_view(128), &[Flats, Lines]);
        let pixels = || found.get(Flats).pixels.iter().zip(&found.get(Lines).pixels);
        assert!(pixels().filter(|(_, line)| line[3] == 255).count() > 2000);
        assert!(pixels().all(|(flat, line)| line[3] < 255 || flat[3] == 255));
        assert_eq!(at(found.get(Flats), 0.83, 0.0), at(found.get(Flats), 0.5, 0.0), "the wall's colour is spread");
        assert_eq!(at(found.get(Flats), 0.95, 0.0), [0; 4]);
    });
}

#[test]
fn lines_of_each_kind_make_up_the_lines() {
    let scene = Scene::new(shape("cube", DMat4::from_scale(DVec3::splat(0.5))));
    let names = [Lines, LinesOf(Kind::Silhouette), LinesOf(Kind::Crease), LinesOf(Kind::Hidden)];
    with_renderer(|renderer| {
        let found = images(renderer, &scene, "toon ink.width=3", &View::new(128, 128), &names);
        let [all, silhouettes, creases, hidden] = names.map(|name| &found.get(name).pixels);
        assert!([silhouettes, creases].iter().all(|lines| lines.iter().any(|pixel| pixel[3] == 255)));
        assert!(hidden.iter().all(|pixel| pixel[3] == 0));
        assert!((0..all.len()).all(|index| all[index][3] == silhouettes[index][3].max(creases[index][3])));
    });
}

#[test]
fn every_image_is_the_same_in_tiles() {
    const SIZE: [u32; 2] = [203, 141];
    let scene = Scene::load("builtin:knot:96").unwrap();
    let style = style("manga ink.width=4 shadow.ground=true");
    let names = [LAYERS.as_slice(), &[Normal, Object, ImageName::Material]].concat();
    let job = Job { images: names.clone(), ..job(&scene, &style, &View::new(SIZE[0], SIZE[1])) };
    with_renderer(|renderer| {
        let [whole, tiled] = [None, Some(Tiling::new(&style.settings, SIZE, 1, [70, 50]))].map(|tiling| {
            let mut plan = renderer.plan(job.clone());
            plan.tiling = tiling;
            plan.start(&mut renderer.queue, true).unwrap().whole(&mut renderer.queue).unwrap()
        });
        for name in names {
            assert!(share_that_differs(whole.get(name), tiled.get(name), 8) < 0.002, "{name:?}");
        }
    });
}
