//! The pose pass.

use glam::{DVec3, Quat, Vec4};

use super::*;
use crate::Light;
use crate::asset::clip::{Channel, Clip, Interpolation, Property};
use crate::asset::{Joint, Skin};
use crate::geometry::mesh::{Influences, MorphTarget};

const TURN: f32 = 0.9;

/// A quad whose top follows a joint at (0, 0.2) that turns about a slanted axis, and whose morph widens it.
pub(super) fn bendy_strip() -> Asset {
    let mut primitive = quad([-0.2, -0.7], [0.2, 0.7], 0.0, 0);
    let weighted = |top: f32| Influences { joints: [0, 1, 0, 0], weights: [1.0 - top, top, 0.0, 0.0] };
    primitive.influence_sets = vec![[0.0, 0.0, 1.0, 1.0].map(weighted).into()];
    let positions = primitive.positions.iter().map(|position| Vec3::X * position.x).collect();
    primitive.morph_targets = vec![MorphTarget { positions, normals: vec![Vec3::X; 4], ..MorphTarget::default() }];
    let mut model = model(vec![primitive], vec![Material::default()]);
    model.meshes[0].morph_names = vec!["wide".into()];
    (model.nodes[0].skin, model.nodes[0].morph_weights) = (Some(0), vec![0.0]);
    model.nodes.extend([Node::default(), Node { parent: Some(1), ..Node::default() }]);
    model.nodes[2].rest.translation = DVec3::Y * 0.2;
    let joints =
        [(1, 0.0), (2, -0.2)].map(|(node, y)| Joint { node, mesh_to_joint: DMat4::from_translation(DVec3::Y * y) });
    model.skins = vec![Skin { joints: joints.into() }];
    let values = [Quat::IDENTITY, turn(2.0)].map(|rotation| rotation.to_array()).concat();
    let channel = Channel {
        node: 2,
        property: Property::Rotation,
        interpolation: Interpolation::Linear,
        times: vec![0.0, 2.0],
        values,
    };
    model.clips = vec![Clip { name: "bend".into(), duration: 2.0, channels: vec![channel], ..Clip::default() }];
    model
}

fn turn(seconds: f32) -> Quat {
    Quat::from_axis_angle(Vec3::new(0.6, 0.0, 0.8), TURN * seconds)
}

#[test]
fn every_pass_sees_a_skinned_and_morphed_mesh_as_if_it_were_modelled_so() {
    let mut posed = Scene::new(bendy_strip());
    posed.set_animation("bend").unwrap();
    posed.set_time(1.0).unwrap();
    posed.set_morph("wide", 0.5).unwrap();
    let mut modelled = quad([-0.3, -0.7], [0.3, 0.7], 0.0, 0);
    modelled.normals.fill(Vec3::new(0.5, 0.0, 1.0).normalize());
    for top in [2, 3] {
        modelled.positions[top] = turn(1.0) * (modelled.positions[top] - Vec3::Y * 0.2) + Vec3::Y * 0.2;
        modelled.normals[top] = turn(1.0) * modelled.normals[top];
    }
    let modelled = Scene::new(model(vec![modelled], vec![Material::default()]));
    let view = View { light: Light::Direction([0.3, 1.0, 0.6]), ..View::new(96, 96) };
    with_renderer(|renderer| {
        for description in ["normals", "strip", "toon shadow.ground=true ink.width=3"] {
            let [posed, modelled, rest] = [&posed, &modelled, &Scene::new(bendy_strip())]
                .map(|scene| renderer.render(scene, &style(description), &view).unwrap());
            assert!(share_that_differs(&posed, &modelled, 4) < 0.003, "{description}");
            assert!(share_that_differs(&posed, &rest, 4) > 0.05, "{description}");
        }
    });
}

#[test]
fn morphs_move_uvs_and_change_colours() {
    let mut primitive = quad([-1.0; 2], [1.0; 2], 0.0, 0);
    primitive.uvs[0].fill(Vec2::new(0.25, 0.5));
    primitive.colors = vec![Vec4::ONE; 4];
    primitive.morph_targets = vec![
        MorphTarget { uvs: [vec![Vec2::X; 4], Vec::new()], ..MorphTarget::default() },
        MorphTarget { colors: vec![Vec4::NEG_Z * 2.0; 4], ..MorphTarget::default() },
    ];
    let mut model =
        model(vec![primitive], vec![Material { base_texture: Some(Texture::new(0)), ..Material::default() }]);
    let magenta_and_cyan = Image::from_fn(2, 1, |x, _| [[255, 0, 255, 255], [0, 255, 255, 255]][x as usize]);
    model.images = vec![crate::asset::TextureImage::new(magenta_and_cyan, None).into()];
    model.meshes[0].morph_names = vec!["slide".into(), "no blue".into()];
    model.nodes[0].morph_weights = vec![0.0; 2];

    let mut scene = Scene::new(model);
    with_renderer(|renderer| {
        for (slide, no_blue, expected) in
            [(0.5, 0.0, [0, 255, 255, 255]), (0.0, 0.0, [255, 0, 255, 255]), (0.5, 1.0, [0, 255, 0, 255])]
        {
            scene.set_morph("slide", slide).unwrap();
            scene.set_morph("no blue", no_blue).unwrap();
            assert_near(at(&renderer.render(&scene, &style("unlit"), &front_view(8)).unwrap(), 0.0, 0.0), expected);
        }
    });
}

#[test]
fn the_pass_is_skipped_while_the_pose_holds() {
    let mut scene = Scene::new(bendy_strip());
    scene.set_animation("bend").unwrap();
    with_renderer(|renderer| {
        let ran = [0.5, 0.5, 0.6].map(|seconds| {
            scene.set_time(seconds).unwrap();
            renderer.render(&scene, &style("unlit"), &View::new(8, 8)).unwrap();
            renderer.timings().passes.iter().any(|pass| pass.name == "pose")
        });
        assert_eq!(ran, [true, false, true]);
    });
}

#[test]
fn hiding_takes_a_nodes_descendants_too() {
    let mut model = shape("cube", DMat4::IDENTITY);
    let node = |name: &str, parent| Node { name: name.into(), parent, mesh: Some(0), ..Node::default() };
    model.nodes = vec![node("Arm", None), node("Sword", Some(0)), node("Leg", None)];
    let shown = |scene: &Scene| scene.pose().objects.iter().map(|object| object.node).collect::<Vec<_>>();
    let mut only = Scene::new(model);
    let mut hidden = only.clone();
    hidden.hide("a?m").unwrap();
    assert_eq!(shown(&hidden), [2]);
    only.show_only(&["sw*", "leg"]).unwrap();
    assert_eq!(shown(&only), [1, 2]);
    assert!(only.hide("Swrod").unwrap_err().to_string().contains("did you mean `Sword`"));
}
