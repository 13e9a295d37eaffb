use super::figures::*;
use super::*;
use crate::asset::avatar::{Avatar, Expression, MorphBind};
use crate::asset::secondary::*;
use crate::asset::{Node, Transform};

const HAIR_LENGTH: f64 = 0.2;

fn add_node(asset: &mut Asset, parent: usize, translation: DVec3) -> usize {
    asset.nodes.push(Node {
        parent: Some(parent),
        rest: Transform { translation, ..Transform::default() },
        ..Node::default()
    });
    asset.nodes.len() - 1
}

/// A figure with one bone of hair that sticks out to its left. The last two nodes are the hair's root and tip.
fn with_hair(stances: &[Stance], gravity: f64) -> Asset {
    let figure = Figure::new(&VROID, PLAIN);
    let mut asset = figure.asset(stances);
    let node = add_node(&mut asset, figure.node("head"), DVec3::ZERO);
    let tail = Some(add_node(&mut asset, node, DVec3::X * HAIR_LENGTH));
    let joint =
        SpringJoint { node, tail, stiffness: 1.0, gravity: DVec3::NEG_Y * gravity, drag: 0.2, hit_radius: 0.01 };
    asset.secondary.springs.push(Spring { joints: vec![joint], colliders: Vec::new(), center: None });
    asset
}

fn still() -> PoseOptions {
    PoseOptions { springs: true, ..PoseOptions::default() }
}

fn at(time: f64) -> PoseOptions {
    PoseOptions { clip: Some(ClipId::Listed(0)), time, ..still() }
}

/// From the hair's root to its tip.
fn hair(animator: &Animator, asset: &Asset, request: PoseOptions) -> DVec3 {
    let [.., root, tip] = animator.pose(asset, &request).node_to_file[..] else { unreachable!() };
    origin(tip) - origin(root)
}

fn shifted(shift: DVec3) -> Stance {
    Stance { turns: Vec::new(), shift }
}

#[test]
fn a_still_hangs_where_gravity_and_stiffness_balance_unless_springs_are_off() {
    let asset = with_hair(&[], 2.0);
    let animator = Animator::new(&asset);
    assert_near(hair(&animator, &asset, still()), DVec3::new(1.0, -2.0, 0.0).normalize() * HAIR_LENGTH);
    assert_near(hair(&animator, &asset, PoseOptions::default()), DVec3::X * HAIR_LENGTH);
}

#[test]
fn hair_rests_on_a_collider() {
    let below = DVec3::new(HAIR_LENGTH, -0.15, 0.0);
    let capsule =
        ColliderShape::Capsule { ends: [below - DVec3::Z, below + DVec3::Z], radius: 0.1, keeps_inside: false };
    let plane = ColliderShape::Plane { point: DVec3::NEG_Y * 0.05, normal: DVec3::Y };
    let tip_on = |shape| {
        let mut asset = with_hair(&[], 2.0);
        asset.secondary.colliders.push(Collider { node: Figure::new(&VROID, PLAIN).node("head"), shape });
        asset.secondary.springs[0].colliders.push(0);
        hair(&Animator::new(&asset), &asset, still())
    };
    // VRM restores the bone's length after the push, which leaves the tip a little inside.
    assert!((tip_on(capsule).distance(below) - 0.11).abs() < 5e-3, "{}", tip_on(capsule));
    assert!((tip_on(plane).y + 0.04).abs() < 5e-3, "{}", tip_on(plane));
}

#[test]
fn hair_without_gravity_stays_as_modelled_until_a_clip_plays() {
    let mut asset = with_hair(&[Stance::default()], 0.0);
    let shape = ColliderShape::Plane { point: DVec3::Y * 0.02, normal: DVec3::Y };
    asset.secondary.colliders.push(Collider { node: Figure::new(&VROID, PLAIN).node("head"), shape });
    asset.secondary.springs[0].colliders.push(0);
    let animator = Animator::new(&asset);
    assert_near(hair(&animator, &asset, still()), DVec3::X * HAIR_LENGTH);
    assert!(hair(&animator, &asset, at(0.0)).y > 0.025);
}

#[test]
fn a_loop_is_settled_has_no_seam_and_is_the_same_in_any_order() {
    let asset = with_hair(&[Stance::default(), shifted(DVec3::Z), Stance::default()], 0.0);
    let animator = Animator::new(&asset);
    let late = hair(&animator, &asset, at(1.7));
    let start = hair(&animator, &asset, at(0.0));
    // The body has been coming back along Z, and the hair trails it.
    assert!(start.z > 0.01);
    assert_near(hair(&animator, &asset, at(2.0)), start);
    assert_eq!(hair(&Animator::new(&asset), &asset, at(1.7)), late);
}

#[test]
fn a_loop_that_travels_is_not_jerked_back_at_its_seam() {
    let asset = with_hair(&[Stance::default(), shifted(DVec3::Z)], 0.0);
    let animator = Animator::new(&asset);
    let trailing = hair(&animator, &asset, at(0.5));
    assert!(trailing.z < -0.01);
    for time in [0.0, 0.02, 0.1, 0.99] {
        assert_near(hair(&animator, &asset, at(time)), trailing);
    }
}

#[test]
fn a_single_play_starts_from_rest_and_comes_to_rest() {
    let asset = with_hair(&[Stance::default(), shifted(DVec3::Z)], 0.0);
    let animator = Animator::new(&asset);
    let once = |time| hair(&animator, &asset, PoseOptions { plays_once: true, ..at(time) });
    assert_near(once(0.0), DVec3::X * HAIR_LENGTH);
    assert!(once(0.9).z < -0.01);
    assert_near(once(60.0), DVec3::X * HAIR_LENGTH);

    // A fall is no cycle, though nobody says so.
    let fallen = Stance { turns: vec![("hips", degrees(DVec3::X, -90.0))], shift: DVec3::ZERO };
    let asset = with_hair(&[Stance::default(), fallen], 0.0);
    assert_near(hair(&Animator::new(&asset), &asset, at(0.0)), DVec3::X * HAIR_LENGTH);
}

#[test]
fn a_spring_does_not_feel_its_center_move() {
    let mut asset = with_hair(&[Stance::default(), shifted(DVec3::Z * 3.0)], 0.0);
    asset.secondary.springs[0].center = Some(Figure::new(&VROID, PLAIN).node("hips"));
    assert_near(hair(&Animator::new(&asset), &asset, at(0.5)), DVec3::X * HAIR_LENGTH);
}

#[test]
fn constraints_copy_roll_and_aim_each_after_its_source() {
    let figure = Figure::new(&VROID, PLAIN);
    let hand_turn = degrees(DVec3::Z, 30.0) * degrees(DVec3::X, 80.0);
    let mut asset = figure.asset(&[Stance { turns: vec![("leftHand", hand_turn)], shift: DVec3::ZERO }]);
    let hand = figure.node("leftHand");
    let [second_copy, copy, roll, aim] = [(); 4].map(|()| add_node(&mut asset, 0, DVec3::ZERO));
    asset.secondary.constraints = vec![
        Constraint { node: second_copy, source: copy, kind: ConstraintKind::Rotation, weight: 1.0 },
        Constraint { node: copy, source: hand, kind: ConstraintKind::Rotation, weight: 1.0 },
        Constraint { node: roll, source: hand, kind: ConstraintKind::Roll { axis: DVec3::X }, weight: 0.5 },
        Constraint { node: aim, source: hand, kind: ConstraintKind::Aim { axis: DVec3::NEG_Z }, weight: 1.0 },
    ];
    let posed = Animator::new(&asset).pose(&asset, &at(0.0)).node_to_file;
    assert_turned(rotation(posed[second_copy]), hand_turn, "the copy of a copy");
    assert_turned(rotation(posed[roll]), degrees(DVec3::X, 40.0), "the roll");
    assert_near(rotation(posed[aim]) * DVec3::NEG_Z, origin(posed[hand]).normalize());
}

fn look_at(uses_expressions: bool) -> Option<LookAtRig> {
    let range = |output: f64| GazeRange { input: 90.0, output: if uses_expressions { 1.0 } else { output } };
    Some(LookAtRig {
        offset: DVec3::ZERO,
        uses_expressions,
        inner: range(10.0),
        outer: range(20.0),
        down: range(10.0),
        up: range(10.0),
    })
}

/// Looking at a point that lies 45 degrees to the left of the head.
fn looking_left(figure: &Figure) -> PoseOptions {
    let head = figure.posed(&Stance::default())[figure.node("head")].1;
    PoseOptions { look_at: Some(head + DVec3::new(2.0, 0.0, 2.0)), ..PoseOptions::default() }
}

#[test]
fn eyes_follow_a_point_within_their_ranges_and_a_head_without_eyes_turns() {
    let figure = Figure::new(&VROID, PLAIN);
    let head = figure.node("head");
    let mut asset = figure.asset(&[]);
    let posed = Animator::new(&asset).pose(&asset, &looking_left(&figure)).node_to_file;
    assert_turned(rotation(posed[head]), degrees(DVec3::Y, 45.0), "the head");

    let eyes = ["LeftEye", "RightEye"].map(|name| {
        let eye = add_node(&mut asset, head, DVec3::Z * 0.1);
        asset.nodes[eye].name = name.into();
        eye
    });
    asset.secondary.look_at = look_at(false);
    let posed = Animator::new(&asset).pose(&asset, &looking_left(&figure)).node_to_file;
    assert_turned(rotation(posed[head]), DQuat::IDENTITY, "the head");
    assert_turned(rotation(posed[eyes[0]]), degrees(DVec3::Y, 10.0), "the outer eye");
    assert_turned(rotation(posed[eyes[1]]), degrees(DVec3::Y, 5.0), "the inner eye");

    let glint = add_node(&mut asset, head, DVec3::ZERO);
    let kind = ConstraintKind::Rotation;
    asset.secondary.constraints.push(Constraint { node: glint, source: eyes[0], kind, weight: 1.0 });
    let posed = Animator::new(&asset).pose(&asset, &looking_left(&figure)).node_to_file;
    assert_turned(rotation(posed[glint]), degrees(DVec3::Y, 10.0), "what is constrained to an eye");
}

#[test]
fn a_vrm_animation_sets_expressions_and_the_gaze() {
    let figure = Figure::new(&VROID, PLAIN);
    let expression = |name: &str| Expression {
        name: name.into(),
        morphs: vec![MorphBind { node: 0, target: 0, weight: 1.0 }],
        ..Expression::default()
    };
    let mut avatar = figure.asset(&[]);
    avatar.avatar =
        Some(Avatar { expressions: ["happy", "lookLeft", "lookRight"].map(expression).to_vec(), ..Avatar::default() });
    avatar.secondary.look_at = look_at(true);

    let mut animation = Figure::new(&MIXAMO, PLAIN).asset(&[Stance::default()]);
    let happy = add_node(&mut animation, 0, DVec3::X * 0.75);
    let gaze = add_node(&mut animation, 0, DVec3::ZERO);
    animation.nodes[gaze].rest.rotation = degrees(DVec3::Y, -22.5);
    animation.secondary.expression_nodes.push(("happy".into(), happy));
    animation.secondary.gaze_node = Some(gaze);

    let mut animator = Animator::new(&avatar);
    animator.add_clips(&avatar, clip_file("smile.vrma", animation)).unwrap();
    assert_eq!(animator.pose(&avatar, &at(0.0)).expressions, [0.75, 0.0, 0.25]);
    assert_eq!(
        animator.pose(&avatar, &PoseOptions { clip: Some(ClipId::Listed(0)), ..looking_left(&figure) }).expressions,
        [0.75, 0.5, 0.0]
    );
}
