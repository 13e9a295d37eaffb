//! The paths that a GPU takes, run here by changing the device's tuning.

use glam::{DVec3, Vec4};

use super::*;
use crate::render::NamedImages;
use crate::render::frame_queue::{Destination, Ink};

/// A cut-out card that a morph widens, so that each frame poses anew and draws contours from its posed vertices.
fn widening_card() -> Vec<Scene> {
    let (material, image) = disc_cut_out();
    let mut asset = posing::bendy_strip();
    let primitive = &mut asset.meshes[0].primitives[0];
    primitive.uvs[0] = primitive.positions.iter().map(|position| position.truncate() / 2.0 + 0.5).collect();
    asset.materials = vec![material];
    asset.images.push(image.into());

    let mut scene = Scene::new(asset);
    scene.instances.extend(Scene::new(shape("cube", DMat4::from_scale(DVec3::splat(0.1)))).instances);
    let mut frames = Vec::new();
    for weight in [0.0, 0.5, 1.0, 1.5, 2.0] {
        scene.set_morph("wide", weight).unwrap();
        frames.push(scene.clone());
    }
    frames
}

fn film(renderer: &mut Renderer, jobs: &[Job]) -> Vec<NamedImages> {
    let mut pictures = Vec::new();
    let keep = |images| {
        pictures.push(images);
        Ok(())
    };
    renderer.render_each(jobs.iter().cloned().map(Ok), jobs.len(), keep).unwrap();
    pictures
}

#[test]
fn frames_that_overlap_are_those_drawn_one_by_one() {
    let scenes = widening_card();
    let style = style("toon ink.width=4");
    let shot = Shot::of(scenes.iter().cloned(), &style, &front_view(192)).unwrap();
    let jobs: Vec<Job> = scenes.into_iter().map(|scene| Job::new(scene, &style, shot)).collect();
    as_on_a_gpu(|renderer| {
        let alone: Vec<_> = jobs.iter().map(|job| renderer.render_job(job.clone()).unwrap()).collect();
        assert!(alone[0] != alone[1]);
        assert!(film(renderer, &jobs) == alone);

        let allocations = renderer.gpu().allocation_count();
        film(renderer, &jobs);
        assert_eq!(renderer.gpu().allocation_count(), allocations, "a steady film allocates nothing");
    });
}

#[test]
fn the_next_frame_is_submitted_before_this_ones_lines_are_waited_for() {
    let scene = Scene::load("builtin:teapot:8").unwrap();
    let style = style("toon");
    for (overlaps, started_by_the_first_picture) in [(true, 3), (false, 2)] {
        with_tuning(
            |tuning| tuning.overlaps_frames = overlaps,
            |renderer| {
                let started = std::cell::Cell::new(0);
                let jobs = (0..5).map(|_| {
                    started.set(started.get() + 1);
                    Ok(job(&scene, &style, &View::new(32, 32)))
                });
                let mut counts = Vec::new();
                let note = |_| {
                    counts.push(started.get());
                    Ok(())
                };
                renderer.render_each(jobs, 5, note).unwrap();
                assert_eq!(counts[0], started_by_the_first_picture);
            },
        );
    }
}

#[test]
fn a_still_waits_between_its_passes_only_where_that_frees_the_hosts_memory() {
    let scene = Scene::load("builtin:teapot:8").unwrap();
    let counts_of = |renderer: &mut Renderer| {
        renderer.expect_one_picture();
        renderer.render(&scene, &style("toon"), &View::new(32, 32)).unwrap();
        renderer.queue.executor.counts
    };
    as_on_a_gpu(|renderer| {
        let counts = counts_of(renderer);
        assert_eq!((counts.stalls, counts.submissions), (0, 2), "one submission finds the lines, and one draws them");
    });
    with_tuning(|tuning| tuning.uses_host_memory = true, |renderer| assert!(counts_of(renderer).stalls > 2));
}

#[test]
fn a_picture_past_the_budget_of_memory_or_of_a_submission_is_tiled() {
    let scene = Scene::load("builtin:teapot:16").unwrap();
    let style = style("toon shadow.ground=true");
    let view = View::new(400, 300);
    let mut whole = None;
    as_on_a_gpu(|renderer| {
        assert!(!renderer.draws_in_bands(job(&scene, &style, &view)));
        whole = Some(renderer.render(&scene, &style, &view).unwrap());
    });

    let limits: [fn(&mut Tuning); 2] =
        [|tuning| tuning.most_target_bytes = 4 << 20, |tuning| tuning.most_pixels_a_submission = 90_000];
    for limit in limits {
        with_tuning(limit, |renderer| {
            assert!(renderer.draws_in_bands(job(&scene, &style, &view)));
            let tiled = renderer.render(&scene, &style, &view).unwrap();
            // The strokes are found in a smaller picture, and so lie a little differently.
            assert!(share_that_differs(&tiled, whole.as_ref().unwrap(), 64) < 0.005);
        });
    }
}

#[test]
fn a_frame_of_many_passes_is_cut_into_submissions_without_waiting() {
    let scene = Scene::load("builtin:teapot:8").unwrap();
    let style = style("unlit");
    let images = vec![ImageName::Color, ImageName::Flats, ImageName::Shade, ImageName::Normal];
    let job = Job { images, ..job(&scene, &style, &View::new(64, 64)) };
    with_tuning(
        |tuning| tuning.most_pixels_a_submission = 2 * 64 * 64,
        |renderer| {
            renderer.render_job(job).unwrap();
            let counts = renderer.queue.executor.counts;
            assert_eq!(
                (counts.submissions, counts.stalls),
                (3, 0),
                "the surfaces and four images, two to a submission"
            );
        },
    );
}

#[test]
fn a_frame_that_fails_leaves_the_renderer_fit_for_the_next() {
    let scene = Scene::load("builtin:bricks").unwrap();
    let style = style("toon");
    let view = View::new(32, 32);
    with_tuning(
        |tuning| tuning.most_color_targets = 4,
        |renderer| {
            let layers = Job { images: vec![ImageName::Flats], ..job(&scene, &style, &view) };
            let error = renderer.queue.draw(&layers, Ink::FindAndDraw, Destination::Host).err().unwrap();
            assert!(error.to_string().contains("can draw to 4"), "{error}");

            let after = renderer.render(&scene, &style, &view).unwrap();
            with_renderer(|fresh| assert!(fresh.render(&scene, &style, &view).unwrap() == after));
        },
    );
}

#[test]
fn a_vertex_colour_that_multisampling_takes_below_zero_is_drawn_as_black() {
    // The card ends 0.3 of the way across a column, whose middle then lies where its colour would be negative.
    let edge = 8.3 / 8.0 - 1.0;
    let mut card = quad([edge - 0.25, -2.0], [edge, 2.0], 0.0, 0);
    card.colors = vec![Vec4::ONE, Vec4::W, Vec4::W, Vec4::ONE];
    let mut black = card.clone();
    black.colors = vec![Vec4::W; 4];
    with_renderer(|renderer| {
        let description = "toon ink.width=0 toon.auto_exposure=0 metal.mode=on toon.highlight=1";
        let [fading, black] = [card, black]
            .map(|card| draw(renderer, model(vec![card], vec![Material::default()]), description, &front_view(16)));
        assert!((1..255).contains(&fading.pixel(8, 8)[3]));
        assert_eq!(fading.pixel(8, 8), black.pixel(8, 8));
    });
}

#[test]
fn a_face_whose_area_is_only_rounding_makes_no_crease() {
    // The third corner of the sliver lies a ten-millionth off the middle of the card's top edge.
    let mut card = quad([-0.5; 2], [0.5; 2], 0.0, 0);
    card.positions.push(Vec3::new(0.0, 0.5, 1e-7));
    card.normals.push(Vec3::Y);
    card.uvs[0].push(Vec2::ZERO);
    card.indices.extend([3, 2, 4]);
    with_renderer(|renderer| {
        let description = "unlit ink.width=4 ink.color=red ink.tint=0 ink.borders=false ink.silhouettes=false";
        let picture = draw(renderer, model(vec![card], vec![Material::default()]), description, &front_view(64));
        assert!(picture.pixels.iter().all(|pixel| pixel[0] == pixel[1]), "there is no red ink");
    });
}
