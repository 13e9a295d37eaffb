use super::figures::*;
use super::*;
use crate::geometry::Bounds;
use crate::geometry::mesh::{Mesh, Primitive};
use crate::motion::sample::twist_angle;

const LIMBS: [(&str, &str); 4] =
    [("UpperArm", "LowerArm"), ("LowerArm", "Hand"), ("UpperLeg", "LowerLeg"), ("LowerLeg", "Foot")];

fn stance(turns: &[(&'static str, DQuat)]) -> Stance {
    Stance { turns: turns.to_vec(), shift: DVec3::ZERO }
}

pub(super) fn lunge() -> Stance {
    stance(&[
        ("hips", degrees(DVec3::Y, 30.0)),
        ("chest", degrees(DVec3::X, 20.0)),
        ("head", degrees(DVec3::Y, -40.0)),
        ("leftUpperArm", degrees(DVec3::Z, -70.0) * degrees(DVec3::X, 25.0)),
        ("leftLowerArm", degrees(DVec3::Y, -80.0)),
        ("leftHand", degrees(DVec3::X, -50.0)),
        ("rightUpperArm", degrees(DVec3::Y, 60.0)),
        ("rightHand", degrees(DVec3::Z, -30.0)),
        ("leftUpperLeg", degrees(DVec3::X, -60.0)),
        ("leftLowerLeg", degrees(DVec3::X, 75.0)),
        ("rightUpperLeg", degrees(DVec3::X, 20.0) * degrees(DVec3::Y, -15.0)),
        ("rightFoot", degrees(DVec3::X, -20.0)),
    ])
}

/// A node's turn from the T-pose.
pub(super) fn turn(figure: &Figure, posed: &[DMat4], name: &str) -> DQuat {
    rotation(posed[figure.node(name)]) * figure.axes(figure.node(name)).inverse()
}

#[test]
fn every_family_takes_the_pose_of_every_other_whatever_its_rest_axes_and_unit() {
    // The other families' limbs hang on controls, which this test's arithmetic does not move.
    for family in [&MIXAMO, &KAYKIT, &UNREAL, &VROID, &BIPED, &CMU, &UNNAMED] {
        for (source_drop, target_drop) in [(0.0, 45.0), (50.0, 0.0)] {
            let source = Figure::new(family, Build { arm_drop: source_drop, roll: 0.4, unit: 100.0, ..PLAIN });
            let expected = source.posed(&lunge());
            for target_family in FAMILIES {
                let target =
                    Figure::new(target_family, Build { leg_length: 0.5, arm_drop: target_drop, roll: 1.1, ..PLAIN });
                let posed = play(&target.asset(&[]), source.asset(&[lunge()]), 0.0);

                for bone in ["hips", "head", "leftUpperArm", "leftHand", "rightHand", "rightUpperLeg", "rightFoot"] {
                    assert_turned(turn(&target, &posed, bone), expected[source.node(bone)].0, bone);
                }
                for side in ["left", "right"] {
                    for ends in LIMBS.map(|(from, to)| [format!("{side}{from}"), format!("{side}{to}")]) {
                        let [from, to] = ends.each_ref().map(|bone| origin(posed[target.node(bone)]));
                        let [source_from, source_to] = ends.each_ref().map(|bone| expected[source.node(bone)].1);
                        assert_near((to - from).normalize(), (source_to - source_from).normalize());
                    }
                }
            }
        }
    }
}

#[test]
fn a_hands_twist_is_shared_along_the_forearm() {
    let source = Figure::new(&MIXAMO, PLAIN);
    let twist_of = |family, name: &str| {
        let target = Figure::new(family, Build { roll: 0.9, leg_length: 0.6, ..PLAIN });
        let posed = play(&target.asset(&[]), source.asset(&[stance(&[("leftHand", degrees(DVec3::X, 120.0))])]), 0.0);
        twist_angle(turn(&target, &posed, name), DVec3::X).to_degrees().round()
    };
    assert_eq!(["leftUpperArm", "leftLowerArm", "leftHand"].map(|name| twist_of(&VROID, name)), [0.0, 60.0, 120.0]);
    assert_eq!(
        ["leftLowerArm", "lowerarm_twist_01_l", "leftHand"].map(|name| twist_of(&UNREAL, name)),
        [30.0, 60.0, 120.0]
    );
}

#[test]
fn feet_stay_on_the_floor_and_a_leap_is_scaled_by_the_legs() {
    let source = Figure::new(&MIXAMO, Build { unit: 100.0, ..PLAIN });
    // With the thighs at 60 degrees and the shins at 60 the other way, the legs are half as tall.
    let mut squat = Stance { turns: Vec::new(), shift: DVec3::NEG_Y * PLAIN.leg_length / 2.0 };
    for [thigh, shin, foot] in
        [["leftUpperLeg", "leftLowerLeg", "leftFoot"], ["rightUpperLeg", "rightLowerLeg", "rightFoot"]]
    {
        squat.turns.extend(
            [(thigh, -60.0), (shin, 120.0), (foot, -60.0)].map(|(bone, angle)| (bone, degrees(DVec3::X, angle))),
        );
    }
    let leap = Stance { turns: Vec::new(), shift: DVec3::new(0.0, 0.4, 1.6) };

    for family in FAMILIES {
        for leg_length in [0.3, 1.2] {
            let target = Figure::new(family, Build { leg_length, roll: 0.5, ..PLAIN });
            let ankle = |time: f64| {
                origin(
                    play(&target.asset(&[]), source.asset(&[squat.clone(), leap.clone()]), time)
                        [target.node("leftFoot")],
                )
            };
            assert_near(ankle(0.0), DVec3::new(0.1, ANKLE_HEIGHT, 0.0));
            assert_near(ankle(1.0), DVec3::new(0.1, ANKLE_HEIGHT + leg_length / 2.0, leg_length * 2.0));
        }
    }
}

#[test]
fn wide_hips_tilt_less_so_that_both_feet_stay_planted() {
    // The left hip is raised, and the right leg leans out just enough to make up for it.
    let tilt = 6.0_f64.to_radians();
    let lean = (1.0 - 2.0 * PLAIN.half_hips * tilt.sin() / PLAIN.leg_length).acos();
    let turns = [("hips", tilt), ("leftUpperLeg", -tilt), ("rightUpperLeg", -tilt - lean), ("rightFoot", lean)];
    let turns = turns.map(|(bone, angle)| (bone, DQuat::from_rotation_z(angle))).to_vec();
    let at_ease = Stance { turns, shift: DVec3::NEG_Y * PLAIN.half_hips * tilt.sin() };

    let target = Figure::new(&KAYKIT, Build { leg_length: 0.4, half_hips: 0.2, ..PLAIN });
    let posed = play(&target.asset(&[]), Figure::new(&MIXAMO, PLAIN).asset(&[at_ease]), 0.0);
    for foot in ["leftFoot", "rightFoot"] {
        assert!((origin(posed[target.node(foot)]).y - ANKLE_HEIGHT).abs() < 1e-3, "{foot}");
    }
}

#[test]
fn motion_capture_is_stood_on_the_floor_where_the_model_is() {
    let source = Figure::new(&CMU, PLAIN);
    let far_off = Stance { turns: Vec::new(), shift: DVec3::new(5.0, 3.0, -7.0) };
    let mut capture = source.asset(&[far_off.clone(), far_off]);
    capture.nodes[0].rest.translation = DVec3::ZERO;

    let target = Figure::new(&UNREAL, PLAIN);
    let posed = play(&target.asset(&[]), capture, 0.5);
    assert_near(origin(posed[target.node("rightFoot")]), DVec3::new(-0.1, ANKLE_HEIGHT, 0.0));
}

#[test]
fn a_model_keeps_its_own_front_and_a_clip_may_have_z_up() {
    let source = Figure::new(&MIXAMO, PLAIN);
    let step = Stance { turns: Vec::new(), shift: DVec3::Z };
    let lying = Asset { file_to_world: DMat4::from_quat(degrees(DVec3::X, 90.0)), ..source.asset(&[step]) };
    let target = Figure::new(&UNREAL, PLAIN);
    let facing_x = Asset { file_to_world: DMat4::from_quat(degrees(DVec3::Y, 90.0)), ..target.asset(&[]) };
    assert_near(origin(play(&facing_x, lying, 0.0)[target.node("leftFoot")]), DVec3::new(1.0, ANKLE_HEIGHT, -0.1));
}

#[test]
fn a_finger_that_the_clip_lacks_follows_its_neighbour() {
    let curled = stance(&[("leftIndexProximal", degrees(DVec3::Z, -70.0))]);
    let target = Figure::new(&MIXAMO, Build { roll: 0.8, arm_drop: 45.0, ..PLAIN });
    let posed = play(&target.asset(&[]), Figure::new(&UNREAL, PLAIN).asset(&[curled]), 0.0);
    for bone in ["leftIndexProximal", "leftIndexDistal", "leftLittleProximal"] {
        assert_turned(turn(&target, &posed, bone), degrees(DVec3::Z, -70.0), bone);
    }
    assert_turned(turn(&target, &posed, "rightLittleProximal"), DQuat::IDENTITY, "the other hand");
}

#[test]
fn on_the_same_rig_every_node_moves_as_in_the_clips_own_file() {
    let mut stretched = lunge();
    stretched.shift = DVec3::new(0.3, -0.5, 0.2);
    let target = Figure::new(&KAYKIT, Build { roll: 0.6, ..PLAIN });
    let expected = target.posed(&stretched);
    let other_axes = (Build { roll: 1.7, unit: 100.0, ..PLAIN }, degrees(DVec3::X, 90.0));
    let other_rest = (Build { roll: 0.6, unit: 0.01, arm_drop: 60.0, ..PLAIN }, DQuat::IDENTITY);

    for (build, axis_fix) in [other_axes, other_rest] {
        let mut source = Figure::new(&KAYKIT, build).asset(std::slice::from_ref(&stretched));
        source.file_to_world = DMat4::from_quat(axis_fix);
        for node in &mut source.nodes {
            node.name = format!("take1:Hero_{}", node.name.replace('.', "_"));
        }
        for (node, matrix) in play(&target.asset(&[]), source, 0.0).into_iter().enumerate() {
            assert_near(origin(matrix), expected[node].1);
            assert_near(matrix.transform_vector3(DVec3::ONE), expected[node].0 * target.axes(node) * DVec3::ONE);
        }
    }
}

#[test]
fn keeping_in_place_takes_away_a_retargeted_clips_travel() {
    let walk = [Stance::default(), Stance { turns: Vec::new(), shift: DVec3::Z * 2.0 }];
    let target = Figure::new(&UNREAL, PLAIN);
    let mut asset = target.asset(&[]);
    asset.meshes.push(Mesh::new("", Vec::new()));
    asset.nodes[target.node("head")].mesh = Some(0);
    let mut animator = Animator::new(&asset);
    animator.add_clips(&asset, clip_file("walk.fbx", Figure::new(&MIXAMO, PLAIN).asset(&walk))).unwrap();

    let request = PoseOptions { clip: Some(ClipId::Listed(0)), time: 0.25, in_place: true, ..PoseOptions::default() };
    assert_near(animator.pose(&asset, &request).travel, DVec3::Z * 0.5);
}

#[test]
fn any_humanoid_can_relax() {
    for family in FAMILIES {
        let figure = Figure::new(family, Build { roll: 0.5, arm_drop: 20.0, ..PLAIN });
        let asset = figure.asset(&[]);
        let posed = Animator::new(&asset).pose(&asset, &PoseOptions { relaxed: true, ..PoseOptions::default() });
        let [shoulder, elbow, wrist] =
            ["rightUpperArm", "rightLowerArm", "rightHand"].map(|bone| origin(posed.node_to_file[figure.node(bone)]));
        assert!((elbow - shoulder).normalize().y < -0.9 && elbow.x < shoulder.x && wrist.z > elbow.z);
    }
}

#[test]
fn legs_that_slide_under_still_hips_turn_the_hips() {
    let source = Figure::new(&KAYKIT, PLAIN);
    let mut sliding = source.asset(&[Stance::default()]);
    for (leg, z) in [("leftUpperLeg", -0.1), ("rightUpperLeg", 0.1)] {
        sliding.clips[0].channels[2 * source.node(leg)].values[2] = z;
    }
    let target = Figure::new(&MIXAMO, PLAIN);
    assert_turned(turn(&target, &play(&target.asset(&[]), sliding, 0.0), "hips"), degrees(DVec3::Y, 45.0), "the hips");
}

/// Hangs a box on a bone of a figure whose axes are the world's.
pub(super) fn add_box(asset: &mut Asset, node: usize, bounds: Bounds) {
    let positions = bounds.corners().map(|corner| corner.as_vec3()).to_vec();
    let primitive = Primitive { positions, indices: vec![0, 1, 2, 3, 4, 5, 5, 6, 7], ..Primitive::default() };
    asset.nodes[node].mesh = Some(asset.meshes.len());
    asset.meshes.push(Mesh::new("box", vec![primitive]));
}

#[test]
fn long_shoes_and_a_large_head_stay_out_of_the_floor() {
    let target = Figure::new(&KAYKIT, PLAIN);
    let mut asset = target.asset(&[]);
    let shoe = Bounds { min: DVec3::new(-0.05, -ANKLE_HEIGHT, -0.05), max: DVec3::new(0.05, 0.0, 0.5) };
    add_box(&mut asset, target.node("leftFoot"), shoe);
    add_box(&mut asset, target.node("rightFoot"), shoe);
    add_box(&mut asset, target.node("head"), Bounds { min: DVec3::splat(-0.4), max: DVec3::splat(0.4) });
    let source = Figure::new(&MIXAMO, PLAIN);

    let pointed = stance(&[("leftFoot", degrees(DVec3::X, 90.0)), ("rightFoot", degrees(DVec3::X, 90.0))]);
    let posed = play(&asset, source.asset(&[pointed]), 0.0);
    assert!((origin(posed[target.node("leftFoot")]).y - 0.5).abs() < 1e-4);

    let lying = Stance { turns: vec![("hips", degrees(DVec3::X, -90.0))], shift: DVec3::NEG_Y * 0.85 };
    let posed = play(&asset, source.asset(&[lying]), 0.0);
    assert!((origin(posed[target.node("head")]).y - 0.4).abs() < 1e-4);
}
