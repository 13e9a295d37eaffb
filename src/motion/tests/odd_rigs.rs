//! Rigs and clips that were saved in awkward ways, against their plain twins.

use super::figures::*;
use super::retargeting::{add_box, lunge, turn};
use super::*;
use crate::geometry::Bounds;

fn lunging(family: &Family) -> Asset {
    Figure::new(family, PLAIN).asset(&[lunge()])
}

#[track_caller]
fn assert_same_pose(found: &[DMat4], expected: &[DMat4]) {
    for (found, expected) in found.iter().zip(expected) {
        assert_near(origin(*found), origin(*expected));
        assert_near(found.transform_vector3(DVec3::ONE), expected.transform_vector3(DVec3::ONE));
    }
}

#[test]
fn a_quantised_skin_stands_where_a_plain_one_does() {
    let figure = Figure::new(&UNREAL, Build { roll: 0.3, ..PLAIN });
    let skinned = |mesh_to_file: DMat4, saved_bend: f64| {
        let mut asset = figure.asset(&[]);
        add_skin(&mut asset, 0, mesh_to_file);
        asset.nodes[figure.node("spine")].rest.rotation *= degrees(DVec3::X, saved_bend);
        asset
    };
    for family in [&MIXAMO, &UNREAL] {
        let expected = play(&skinned(DMat4::IDENTITY, 0.0), lunging(family), 0.0);
        for (scale, saved_bend) in [(0.95, 0.0), (1.0, 0.0), (0.95, 25.0), (1.0 / 16383.0, 25.0)] {
            let dequantise =
                DMat4::from_translation(DVec3::new(0.1, 0.9, 0.0)) * DMat4::from_scale(DVec3::splat(scale));
            assert_same_pose(&play(&skinned(dequantise, saved_bend), lunging(family), 0.0), &expected);
        }
    }
}

/// Adds the first `count` nodes of a figure as an armature with a skin, and returns the index of its root.
fn add_armature(asset: &mut Asset, figure: &Figure, count: usize, name: &str, offset: DVec3) -> usize {
    let first = asset.nodes.len();
    for mut node in figure.asset(&[]).nodes.into_iter().take(count) {
        node.name = name.replace('*', &node.name);
        node.parent = node.parent.map(|parent| first + parent);
        asset.nodes.push(node);
    }
    asset.nodes[first].rest.translation += offset;
    add_skin(asset, first, DMat4::IDENTITY);
    first
}

#[test]
fn clothes_on_a_copy_of_the_skeleton_move_with_the_body() {
    let figure = Figure::new(&UNREAL, PLAIN);
    let whole = figure.asset(&[]).nodes.len();
    let to_the_elbow = figure.node("leftHand");
    for (count, name) in [(whole, "*"), (whole, "*.001"), (whole, "Coat_*"), (to_the_elbow, "*")] {
        let mut asset = Asset { nodes: Vec::new(), ..figure.asset(&[]) };
        let coat = add_armature(&mut asset, &figure, count, name, DVec3::ZERO);
        let body = add_armature(&mut asset, &figure, whole, "*", DVec3::ZERO);

        for family in [&MIXAMO, &UNREAL] {
            let expected = play(&figure.asset(&[]), lunging(family), 0.0);
            let posed = play(&asset, lunging(family), 0.0);
            assert_same_pose(&posed[body..body + whole], &expected);
            assert_same_pose(&posed[coat..coat + count], &expected);
        }
        let relaxed = Animator::new(&asset).pose(&asset, &PoseOptions { relaxed: true, ..PoseOptions::default() });
        assert_same_pose(&relaxed.node_to_file[coat..coat + count], &relaxed.node_to_file[body..]);
    }
}

#[test]
fn a_neighbour_or_a_double_with_keys_of_its_own_is_no_copy() {
    let figure = Figure::new(&UNREAL, PLAIN);
    let pair = |offset: DVec3| {
        let mut asset = lunging(&UNREAL);
        let count = asset.nodes.len();
        add_skin(&mut asset, 0, DMat4::IDENTITY);
        let second = add_armature(&mut asset, &figure, count, "*", offset);
        (asset, second)
    };
    let (side_by_side, second) = pair(DVec3::X);
    assert_same_pose(&play(&side_by_side, lunging(&MIXAMO), 0.0)[second..], &side_by_side.rest_matrices()[second..]);

    let (mut doubles, second) = pair(DVec3::ZERO);
    let stands_still = crate::asset::clip::Channel { node: second, ..doubles.clips[0].channels[0].clone() };
    doubles.clips[0].channels.push(stands_still);
    let request = PoseOptions { clip: Some(ClipId::Listed(0)), ..PoseOptions::default() };
    let posed = Animator::new(&doubles).pose(&doubles, &request).node_to_file;
    assert_same_pose(&posed[second..], &doubles.rest_matrices()[second..]);
}

/// Swaps `Left` and `Right` in the names that hold one of `parts`.
fn with_swapped_names(mut asset: Asset, parts: &[&str]) -> Asset {
    for node in asset.nodes.iter_mut().filter(|node| parts.iter().any(|part| node.name.contains(part))) {
        node.name = node.name.replace("Left", "#").replace("Right", "Left").replace('#', "Right");
    }
    asset
}

#[test]
fn the_toes_tell_the_sides_whatever_the_names_say() {
    let figure = Figure::new(&MIXAMO, PLAIN);
    let expected = play(&figure.asset(&[]), lunging(&UNREAL), 0.0);
    for parts in [&[""][..], &["Leg", "Foot", "Toe"], &["Shoulder", "Arm", "Hand"]] {
        assert_same_pose(&play(&with_swapped_names(figure.asset(&[]), parts), lunging(&UNREAL), 0.0), &expected);
    }

    let same_rig = play(&with_swapped_names(figure.asset(&[]), &[""]), lunging(&MIXAMO), 0.0);
    assert_near(origin(same_rig[figure.node("leftFoot")]), origin(expected[figure.node("leftFoot")]));

    let other = Figure::new(&UNREAL, PLAIN).asset(&[]);
    let swapped_clip = with_swapped_names(lunging(&MIXAMO), &[""]);
    assert_same_pose(&play(&other, swapped_clip, 0.0), &play(&other, lunging(&MIXAMO), 0.0));
}

#[test]
fn shoes_tell_the_sides_of_a_figure_without_toes() {
    let figure = Figure::new(&MIXAMO, PLAIN);
    let shod = || {
        let mut asset = figure.asset(&[]);
        for (foot, toes) in [("leftFoot", "leftToes"), ("rightFoot", "rightToes")] {
            asset.nodes[figure.node(toes)].name.clear();
            let shoe = Bounds { min: DVec3::new(-0.05, -ANKLE_HEIGHT, -0.05), max: DVec3::new(0.05, 0.0, 0.2) };
            add_box(&mut asset, figure.node(foot), shoe);
        }
        asset
    };
    let swapped = play(&with_swapped_names(shod(), &[""]), lunging(&UNREAL), 0.0);
    assert_same_pose(&swapped, &play(&shod(), lunging(&UNREAL), 0.0));
}

/// The left leg kicks with its foot pointed, while the trunk and the head turn. Most of the time both feet are flat.
fn kick() -> Vec<Stance> {
    let mut turns = lunge().turns;
    turns.retain(|(bone, _)| !bone.starts_with("right") && *bone != "hips");
    turns.push(("leftFoot", degrees(DVec3::X, 35.0)));
    let mut stances = vec![Stance::default(); 6];
    stances[0].turns = turns;
    stances
}

#[track_caller]
fn assert_plays_the_kick(source: impl Fn() -> Asset) {
    let target = Figure::new(&UNREAL, Build { leg_length: 0.6, roll: 0.5, ..PLAIN });
    for time in [0.0, 3.0] {
        let expected = play(&target.asset(&[]), Figure::new(&MIXAMO, PLAIN).asset(&kick()), time);
        let posed = play(&target.asset(&[]), source(), time);
        for bone in ["hips", "chest", "head", "leftUpperLeg", "leftLowerLeg", "leftFoot", "rightFoot", "leftToes"] {
            assert_turned(turn(&target, &posed, bone), turn(&target, &expected, bone), bone);
        }
        let foot = target.node("rightFoot");
        assert!(origin(posed[foot]).distance(origin(expected[foot])) < 0.01);
    }
}

#[test]
fn a_wait_before_the_first_key_does_not_weigh_on_the_stance() {
    let target = Figure::new(&UNREAL, PLAIN).asset(&[]);
    let kick_after = |wait: f32| {
        let mut stances = kick();
        stances[0].turns.push(("rightFoot", degrees(DVec3::X, 60.0)));
        let mut source = Figure::new(&MIXAMO, PLAIN).asset(&stances);
        for channel in &mut source.clips[0].channels {
            channel.apply(0.0, &mut source.nodes[channel.node].rest, &mut []);
            for time in &mut channel.times {
                *time += wait;
            }
        }
        source.clips[0].duration += f64::from(wait);
        play(&target, source, f64::from(wait) + 3.0)
    };
    assert_same_pose(&kick_after(64.0), &kick_after(0.0));
}

#[test]
fn a_clip_that_rests_in_one_of_its_frames_plays_as_from_the_t_pose() {
    assert_plays_the_kick(|| {
        let mut source = Figure::new(&MIXAMO, PLAIN).asset(&kick());
        for channel in &source.clips[0].channels {
            channel.apply(0.0, &mut source.nodes[channel.node].rest, &mut []);
        }
        source
    });
}

#[test]
fn a_clip_whose_rest_has_every_bone_along_one_axis_plays_as_from_the_t_pose() {
    assert_plays_the_kick(|| {
        let mut source = Figure::new(&MIXAMO, Build { roll: ALONG_BONES, ..PLAIN }).asset(&kick());
        for node in &mut source.nodes {
            node.rest.rotation = DQuat::IDENTITY;
        }
        source
    });
}
