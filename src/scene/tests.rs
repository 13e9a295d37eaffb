//! Scenes of small assets that are made in code.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use glam::{DMat4, DQuat, DVec3};

use super::{Placement, Scene, TriangleMesh};
use crate::asset::clip::{Channel, Clip, Interpolation, Property};
use crate::asset::material::Material;
use crate::asset::{Asset, FileCamera, Lens, Node};
use crate::geometry::mesh::{Mesh, MorphTarget, Primitive};
use crate::render::Shot;
use crate::{Camera, Image, Style, View};

/// One node, `body`, with a triangle from the origin to 1 along X and Y. Its morph `grow` does nothing.
fn triangle(name: &str) -> Asset {
    let primitive = Primitive {
        indices: vec![0, 1, 2],
        positions: vec![glam::Vec3::ZERO, glam::Vec3::X, glam::Vec3::Y],
        normals: vec![glam::Vec3::Z; 3],
        uvs: [vec![glam::Vec2::ZERO; 3], Vec::new()],
        morph_targets: vec![MorphTarget::default()],
        ..Primitive::default()
    };
    let mut mesh = Mesh::new("body", vec![primitive]);
    mesh.morph_names = vec!["grow".to_owned()];

    let mut asset = Asset::of_mesh(mesh, vec![Material { name: "skin".to_owned(), ..Material::default() }]);
    asset.name = name.to_owned();
    asset.nodes[0].morph_weights = vec![0.0];
    asset
}

/// Each clip carries the body along +X at one unit a second.
fn walker(name: &str, clips: &[(&str, f32)]) -> Scene {
    let mut asset = triangle(name);
    for &(name, seconds) in clips {
        let channel = Channel {
            node: 0,
            property: Property::Translation,
            interpolation: Interpolation::Linear,
            times: vec![0.0, seconds],
            values: vec![0.0, 0.0, 0.0, seconds, 0.0, 0.0],
        };
        asset.clips.push(Clip {
            name: name.to_owned(),
            duration: seconds.into(),
            channels: vec![channel],
            ..Clip::default()
        });
    }
    Scene::new(asset)
}

fn together(mut first: Scene, second: &Scene) -> Scene {
    first.add(second, &Placement::default()).unwrap();
    first
}

/// How far along X each model's body is at a time.
fn distances(scene: &mut Scene, seconds: f64) -> Vec<f64> {
    scene.set_time(seconds).unwrap();
    scene.pose().instances.iter().map(|instance| instance.node_to_world[0].w_axis.x).collect()
}

fn visible_models(scene: &Scene) -> Vec<&str> {
    scene.pose().objects.iter().map(|object| scene.instances[object.instance].name.as_str()).collect()
}

#[test]
fn a_shorter_clip_repeats_until_the_longest_ends() {
    let mut scene = together(walker("a", &[("Walk", 2.0)]), &walker("b", &[("Idle", 1.0), ("Walk", 0.75)]));
    assert_eq!(scene.animations().collect::<Vec<_>>(), [("Walk", 2.0), ("Idle", 1.0)]);

    scene.set_animation("walk").unwrap();
    assert_eq!(distances(&mut scene, 1.0), [1.0, 0.25]);
    assert_eq!(distances(&mut scene, 9.0), [2.0, 0.5]);
    assert_eq!(distances(&mut scene, -1.0), [0.0, 0.0]);
}

#[test]
fn a_model_without_the_chosen_clip_plays_its_own() {
    let mut mill = walker("mill", &[("Turn", 4.0)]);
    mill.set_animation("Turn").unwrap();
    let mut scene = together(walker("hero", &[("Walk", 2.0), ("Jump", 1.0)]), &mill);
    assert_eq!(distances(&mut scene, 1.5), [0.0, 1.5]);

    scene.set_animation("Walk").unwrap();
    assert_eq!(distances(&mut scene, 1.5), [1.5, 1.5]);
    assert_eq!(distances(&mut scene.with_clip(None), 1.5), [0.0, 1.5]);

    scene.set_animation("hero/Jump").unwrap();
    assert_eq!(distances(&mut scene, 1.5), [0.5, 1.5]);
    let error = scene.set_animation("mill/Jump").unwrap_err();
    assert_eq!(error.to_string(), "mill: unknown animation `Jump`; choose from Turn");
}

#[test]
fn clips_of_one_name_in_one_file_stay_apart() {
    let mut scene = walker("a", &[("Take", 1.0), ("Take", 3.0)]);
    scene.set_animation("1").unwrap();
    assert_eq!(distances(&mut scene, 2.0), [2.0]);
}

/// The bounds of a triangle that is attached to the body of `host`.
fn attached_bounds(host: Asset, placement: &Placement) -> [DVec3; 2] {
    let mut scene = Scene::new(host);
    scene.attach("body", &Scene::new(triangle("prop")), &Placement::default()).unwrap();
    scene.hide("body").unwrap();
    scene.show("prop").unwrap();
    scene.transform(placement).unwrap();
    scene.bounds().unwrap().map(DVec3::from_array)
}

#[track_caller]
fn assert_bounds(found: [DVec3; 2], least: [f64; 3], greatest: [f64; 3]) {
    assert!(found[0].abs_diff_eq(least.into(), 1e-9) && found[1].abs_diff_eq(greatest.into(), 1e-9), "{found:?}");
}

#[test]
fn an_attachment_takes_its_bones_turn_but_not_its_unit_or_scale() {
    let host = || {
        let mut host = triangle("host");
        host.file_to_world = DMat4::from_scale(DVec3::splat(0.01));
        host.nodes[0].rest.translation = DVec3::new(0.0, 200.0, 0.0);
        host.nodes[0].rest.rotation = DQuat::from_rotation_z(FRAC_PI_2);
        host.nodes[0].rest.scale = DVec3::new(-3.0, 5.0, 7.0);
        host
    };
    assert_bounds(attached_bounds(host(), &Placement::default()), [-1.0, 2.0, 0.0], [0.0, 3.0, 0.0]);

    let doubled = Placement { scale: [2.0; 3], ..Placement::default() };
    assert_bounds(attached_bounds(host(), &doubled), [-2.0, 4.0, 0.0], [0.0, 6.0, 0.0]);
}

#[test]
fn an_attachment_stands_upright_whatever_the_axes_of_its_hosts_file() {
    for file_to_world in [DMat4::from_rotation_x(-FRAC_PI_2), DMat4::from_rotation_y(2.0 * FRAC_PI_2)] {
        let host = Asset { file_to_world, ..triangle("host") };
        assert_bounds(attached_bounds(host, &Placement::default()), [0.0; 3], [1.0, 1.0, 0.0]);
    }
}

#[test]
fn a_placement_scales_then_pitches_then_turns_then_moves() {
    let mut scene = Scene::new(triangle("a"));
    scene
        .transform(&Placement { position: [5.0, 0.0, 0.0], rotation: [90.0, 90.0, 0.0], scale: [2.0, 3.0, 1.0] })
        .unwrap();
    // X goes to -Z. Y goes to +Z, and then to +X.
    assert_bounds(scene.bounds().unwrap().map(DVec3::from_array), [5.0, 0.0, -2.0], [8.0, 0.0, 0.0]);
}

#[test]
fn hiding_reaches_all_models_or_one_and_takes_attachments_along() {
    let mut scene = together(walker("hero.glb", &[]), &walker("inn.glb", &[]));
    scene.attach("hero/body", &walker("sword.glb", &[]), &Placement::default()).unwrap();

    scene.hide("hero/body").unwrap();
    assert_eq!(visible_models(&scene), ["inn"]);
    scene.show("sword").unwrap();
    assert_eq!(visible_models(&scene), ["inn", "sword"]);
    scene.hide("body").unwrap();
    assert_eq!(scene.bounds(), None);

    scene.reset_visibility();
    scene.show_only(&["hero"]).unwrap();
    assert_eq!(visible_models(&scene), ["hero", "sword"]);
}

#[test]
fn a_hidden_node_hides_what_is_attached_later_but_showing_only_a_mesh_does_not() {
    let mut asset = triangle("hero");
    asset.nodes.push(Node { name: "arm".to_owned(), ..Node::default() });
    asset.nodes.push(Node { name: "slot".to_owned(), parent: Some(1), ..Node::default() });
    let hero = Scene::new(asset);
    let armed = |change: fn(&mut Scene) -> crate::Result<()>| {
        let mut scene = hero.clone();
        change(&mut scene).unwrap();
        scene.attach("slot", &walker("sword", &[]), &Placement::default()).unwrap();
        scene
    };
    assert_eq!(visible_models(&armed(|scene| scene.hide("slot"))), ["hero"]);
    assert_eq!(visible_models(&armed(|scene| scene.hide("arm"))), ["hero"]);
    assert_eq!(visible_models(&armed(|scene| scene.hide("body"))), ["sword"]);
    assert_eq!(visible_models(&armed(|scene| scene.show_only(&["body"]))), ["hero", "sword"]);
}

#[test]
fn a_saved_model_does_not_hide_the_group_that_holds_a_shown_attachment() {
    let mut asset = triangle("hero");
    let own_sword = |name: &str| Node { name: name.to_owned(), parent: Some(1), ..asset.nodes[0].clone() };
    let slot = Node { name: "slot".to_owned(), ..Node::default() };
    let added = [slot, own_sword("short"), own_sword("long")];
    asset.nodes.extend(added);
    let mut scene = Scene::new(asset);
    scene.hide("short").unwrap();
    scene.hide("long").unwrap();
    let hidden = |scene: &Scene| super::NodeTree::of(scene).patterns(scene)[1].clone();
    assert_eq!(hidden(&scene), ["slot"]);

    scene.attach("slot", &walker("staff", &[]), &Placement::default()).unwrap();
    assert_eq!(hidden(&scene.part(0..1)), ["short", "long"]);
}

#[test]
fn what_the_author_hid_shows_only_when_it_is_named() {
    let mut asset = triangle("a");
    asset.nodes[0].is_hidden = true;
    let mut scene = Scene::new(asset);
    assert!(visible_models(&scene).is_empty());

    scene.show("body").unwrap();
    assert_eq!(visible_models(&scene), ["a"]);
    scene.reset_visibility();
    assert!(visible_models(&scene).is_empty());
}

#[test]
fn setting_a_morph_again_replaces_its_weight() {
    let mut scene = together(walker("a", &[]), &walker("b", &[]));
    for step in 0..100_u8 {
        scene.set_morph("grow", step.into()).unwrap();
    }
    scene.set_morph("b/grow", 0.5).unwrap();

    let pose = scene.pose();
    let weights: Vec<f32> =
        pose.objects.iter().map(|each| each.deformation.as_ref().unwrap().morph_weights[0]).collect();
    assert_eq!(weights, [99.0, 0.5]);
    assert!(scene.instances.iter().all(|instance| instance.morphs.len() == 1));
}

#[test]
fn copies_go_on_sharing_a_swapped_texture_and_swaps_do_not_pile_up() {
    let tree = walker("tree", &[]);
    let mut scene = together(tree.clone(), &tree);
    for level in 0..10 {
        scene.set_texture("skin", Image::filled(1, 1, [level; 4])).unwrap();
    }

    let [first, second] = &scene.instances[..] else { panic!() };
    assert!(Arc::ptr_eq(&first.materials, &second.materials) && Arc::ptr_eq(&first.images, &second.images));
    assert_eq!(first.images.len(), 1);
    assert_eq!(first.images[first.materials[0].base_texture.unwrap().image].small.pixel(0, 0), [9; 4]);
    assert!(tree.instances[0].materials[0].base_texture.is_none());
}

#[test]
fn a_scene_file_reads_each_file_once_and_lists_them_all() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::write(path("a.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n").unwrap();
    Image::filled(1, 1, [255; 4]).save(path("a.png")).unwrap();
    std::fs::write(path("inner.toml"), "[[model]]\nfile = './a.obj'").unwrap();
    let textured = "[[model]]\nfile = 'a.obj'\ntextures = 'a.png'\n";
    std::fs::write(path("outer.toml"), format!("{textured}{textured}[[model]]\nfile = 'inner.toml'")).unwrap();

    let scene = Scene::load(path("outer.toml")).unwrap();
    assert_eq!(scene.assets().count(), 1);
    assert_eq!(scene.materials().count(), 2);
    for name in ["outer.toml", "inner.toml", "a.obj", "a.png"] {
        assert!(scene.sources().contains(&path(name)), "{name}");
    }
}

fn shot(scene: &Scene, view: &View) -> Shot {
    Shot::of([scene.clone()].into_iter(), &Style::default(), view).unwrap()
}

#[test]
fn a_kept_framing_holds_still_and_takes_in_the_whole_clip() {
    let mut scene = walker("a", &[("Walk", 4.0)]);
    scene.set_animation("Walk").unwrap();
    let automatic = View::new(64, 64);
    let mut kept = automatic.clone();
    kept.keep_framing(&scene, &Style::default()).unwrap();

    let mut later = scene.clone();
    later.set_time(3.0).unwrap();
    assert_ne!(shot(&scene, &automatic), shot(&later, &automatic));
    assert_eq!(shot(&scene, &kept), shot(&later, &kept));
    assert_eq!(shot(&scene, &kept).stage.max.x, 5.0);
}

#[test]
fn a_later_models_camera_is_found_where_the_model_stands() {
    let mut with_camera = triangle("b");
    with_camera.cameras.push(FileCamera {
        name: "shot".to_owned(),
        node: 0,
        lens: Lens::Perspective { tan_half_fov: 1.0 },
    });
    let mut scene = walker("a", &[]);
    scene.add(&Scene::new(with_camera), &Placement::at([1.0, 2.0, 3.0])).unwrap();

    let camera = Camera { from_file: Some("shot".to_owned()), ..Camera::default() };
    assert_eq!(shot(&scene, &View { camera, ..View::default() }).viewpoint.eye, DVec3::new(1.0, 2.0, 3.0));
}

#[test]
fn a_portrait_is_of_the_model_that_has_a_head() {
    let mut person = triangle("person");
    let mut head = Node { name: "head".to_owned(), ..Node::default() };
    head.rest.translation.y = 0.8;
    person.nodes.push(head);
    let person = Scene::new(person);

    let mut tower = walker("tower", &[]);
    tower.transform(&Placement { scale: [10.0; 3], ..Placement::default() }).unwrap();

    let points = |scene: &Scene| {
        let mut points = Vec::new();
        scene.visit_portrait(&mut |point| points.push(point));
        points
    };
    assert_eq!(points(&together(tower, &person)), points(&person));
}

#[test]
fn a_wrong_mesh_is_refused_with_its_cause() {
    let good = TriangleMesh::new(vec![[0.0; 3], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0]], vec![[0, 1, 2]]);
    assert_eq!(Scene::from_mesh(&good).unwrap().bounds(), Some([[0.0; 3], [1.0, 2.0, 0.0]]));

    let cause = |mesh: TriangleMesh| Scene::from_mesh(&mesh).unwrap_err().to_string();
    assert!(cause(TriangleMesh::default()).contains("no triangles"));
    assert!(cause(TriangleMesh { triangles: vec![[0, 1, 3]], ..good.clone() }).contains("uses vertex 3"));
    assert!(cause(TriangleMesh { uvs: vec![[0.0; 2]], ..good.clone() }).contains("3 positions but 1 uvs"));
    assert!(cause(TriangleMesh { positions: vec![[f32::NAN; 3]; 3], ..good }).contains("position 0"));
}
