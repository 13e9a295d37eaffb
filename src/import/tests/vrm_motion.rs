use glam::DVec3;
use serde_json::json;

use super::samples::gltf::{self, Gltf};
use super::*;
use crate::asset::secondary::{ColliderShape, ConstraintKind, GazeRange};

/// Both nodes of the rig swing, and its camera's node is a collider.
pub(super) fn springs_0() -> Gltf {
    let group = json!({
        "bones": [2, 2, 99], "center": -1, "colliderGroups": [0, 7], "stiffiness": 2, "dragForce": 0.25, "hitRadius": 0.5,
        "gravityPower": 4, "gravityDir": {"x": 0, "y": 0, "z": 1},
    });
    let colliders = json!([{"node": 3, "colliders": [{"radius": 0.25, "offset": {"x": 1, "y": 2, "z": 3}}]}]);
    let first_person = json!({"lookAtTypeName": "BlendShape", "lookAtVerticalUp": {"xRange": 30, "yRange": 0.5}});
    gltf::vrm_0()
        .with("extensions/VRM/secondaryAnimation", json!({"boneGroups": [group], "colliderGroups": colliders}))
        .with("extensions/VRM/firstPerson", first_person)
}

pub(super) fn springs_1() -> Gltf {
    let plane = json!({"VRMC_springBone_extended_collider": {"shape": {"plane": {"normal": [0, 1, 0]}}}});
    let springs = json!({
        "colliders": [
            {"node": 99, "shape": {"sphere": {}}},
            {"node": 3, "shape": {"capsule": {"offset": [1, 0, 0], "tail": [0, 0, 3], "radius": 0.5}}},
            {"node": 3, "shape": {"sphere": {"radius": 1000}}, "extensions": plane},
        ],
        "colliderGroups": [{"colliders": [0, 2]}],
        "springs": [{"joints": [{"node": 2, "gravityPower": 2}, {"node": 1}], "colliderGroups": [0], "center": 3}],
    });
    let aim = json!({"constraint": {"aim": {"source": 1, "aimAxis": "NegativeZ", "weight": 0.5}}});
    gltf::vrm_1()
        .with("extensions/VRMC_springBone", springs)
        .with("nodes/3/extensions/VRMC_node_constraint", aim)
        .with("extensions/VRMC_vrm/lookAt", json!({"type": "bone", "offsetFromHeadBone": [0, 0.5, 0]}))
        .with("extensionsRequired", json!(["VRMC_springBone", "VRMC_node_constraint"]))
}

fn node(scene: &Scene, name: &str) -> usize {
    scene.asset().nodes.iter().position(|node| node.name == name).unwrap()
}

#[test]
fn a_vrm_0_spring_takes_in_all_below_its_root_and_leaves_unitys_space() {
    let scene = load("a.vrm", springs_0().glb());
    let motion = &scene.asset().secondary;
    let [spring] = &motion.springs[..] else { panic!("{:?}", motion.springs) };
    let bones: Vec<_> = spring.joints.iter().map(|joint| (joint.node, joint.tail)).collect();
    assert_eq!(bones, [(node(&scene, "Hips"), Some(node(&scene, "Head"))), (node(&scene, "Head"), None)]);
    let joint = spring.joints[0];
    assert_eq!((joint.stiffness, joint.drag, joint.hit_radius, joint.gravity), (2.0, 0.25, 0.5, DVec3::NEG_Z * 4.0));
    assert_eq!((spring.center, &spring.colliders[..]), (None, &[0][..]));

    let sphere = ColliderShape::Capsule { ends: [DVec3::new(1.0, 2.0, -3.0); 2], radius: 0.25, keeps_inside: false };
    assert_eq!(motion.colliders[0].shape, sphere);
    let look_at = motion.look_at.unwrap();
    assert!(look_at.uses_expressions);
    assert_eq!(look_at.up, GazeRange { input: 30.0, output: 0.5 });
}

#[test]
fn a_vrm_1_has_springs_colliders_constraints_and_a_gaze() {
    let scene = load("a.vrm", springs_1().glb());
    let motion = &scene.asset().secondary;
    let spring = &motion.springs[0];
    let [joint] = spring.joints[..] else { panic!("{:?}", spring.joints) };
    assert_eq!((joint.node, joint.tail), (node(&scene, "Hips"), Some(node(&scene, "Head"))));
    assert_eq!((joint.stiffness, joint.drag, joint.gravity), (1.0, 0.5, DVec3::NEG_Y * 2.0));
    assert_eq!((spring.center, &spring.colliders[..]), (Some(node(&scene, "Eye")), &[1][..]));

    let capsule = ColliderShape::Capsule { ends: [DVec3::X, DVec3::Z * 3.0], radius: 0.5, keeps_inside: false };
    let plane = ColliderShape::Plane { point: DVec3::ZERO, normal: DVec3::Y };
    assert_eq!(motion.colliders.iter().map(|collider| collider.shape).collect::<Vec<_>>(), [capsule, plane]);
    let constraint = motion.constraints[0];
    assert_eq!((constraint.node, constraint.source), (node(&scene, "Eye"), node(&scene, "Head")));
    assert_eq!((constraint.kind, constraint.weight), (ConstraintKind::Aim { axis: DVec3::NEG_Z }, 0.5));
    assert_eq!(motion.look_at.unwrap().offset, DVec3::Y * 0.5);
}

#[test]
fn a_vrm_animation_names_its_bones_expressions_and_gaze() {
    let animation = json!({
        "humanoid": {"humanBones": {"hips": {"node": 2}}},
        "expressions": {"preset": {"happy": {"node": 1}}},
        "lookAt": {"node": 3},
    });
    let scene = load("a.vrma", gltf::rig().with("extensions/VRMC_vrm_animation", animation).glb());
    let asset = scene.asset();
    assert_eq!(asset.avatar.as_ref().unwrap().bones["hips"], node(&scene, "Hips"));
    assert_eq!(asset.secondary.expression_nodes, [("happy".to_owned(), node(&scene, "Head"))]);
    assert_eq!(asset.secondary.gaze_node, Some(node(&scene, "Eye")));
}

#[test]
fn too_many_colliders_are_refused() {
    let crowded = springs_1().with("extensions/VRMC_springBone/colliders", json!(vec![json!({}); 1025]));
    assert_refused("a.vrm", crowded.glb(), "limit of 1024");
}

#[test]
fn a_mesh_for_the_first_person_is_not_drawn() {
    let drawn = |gltf: Gltf| load("a.vrm", gltf.glb()).pose().objects.len();
    for (flag, expected) in [("firstPersonOnly", 0), ("thirdPersonOnly", 1), ("auto", 1)] {
        let annotations = json!([{"node": 0, "type": flag}, {"node": 99, "type": "firstPersonOnly"}]);
        assert_eq!(drawn(gltf::vrm_1().with("extensions/VRMC_vrm/firstPerson/meshAnnotations", annotations)), expected);
    }
    let annotations = json!([{"mesh": 0, "firstPersonFlag": "FirstPersonOnly"}]);
    assert_eq!(drawn(gltf::vrm_0().with("extensions/VRM/firstPerson/meshAnnotations", annotations)), 0);
}

#[test]
fn an_expressions_morphs_start_from_zero() {
    let mut scene = load("a.vrm", gltf::vrm_1().with("meshes/0/weights", [1]).glb());
    let weight = |scene: &Scene| scene.pose().objects[0].deformation.as_ref().unwrap().morph_weights[0];
    assert_eq!(weight(&scene), 0.0);
    scene.set_expression("happy", 1.0).unwrap();
    assert_eq!(weight(&scene), 0.5);
}
