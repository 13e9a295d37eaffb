use std::collections::BTreeMap;

use super::figures::*;
use super::*;
use crate::motion::Bone;

fn found_map(asset: &Asset) -> BTreeMap<String, usize> {
    Animator::new(asset).skeleton_map(asset).iter().map(|(bone, node)| (bone.name(), node)).collect()
}

fn expected_map(figure: &Figure) -> BTreeMap<String, usize> {
    figure.bones().map(|(bone, node)| (bone.to_owned(), node)).collect()
}

#[test]
fn every_family_is_mapped_bone_for_bone() {
    for family in FAMILIES {
        let figure = Figure::new(family, Build { arm_drop: 40.0, roll: 0.7, unit: 100.0, ..PLAIN });
        let asset = figure.asset(&[]);
        assert_eq!(found_map(&asset), expected_map(&figure), "{}", family.chains);
        assert!(Animator::new(&asset).is_humanoid(&asset));
    }
}

#[test]
fn the_empty_node_of_a_dropped_head_mesh_is_no_bone() {
    let figure = Figure::new(&KAYKIT, PLAIN);
    let mut asset = figure.asset(&[]);
    asset.skins.clear();
    asset.nodes.push(crate::asset::Node { name: "Knight_Head".to_owned(), ..Default::default() });
    assert_eq!(found_map(&asset), expected_map(&figure));
}

#[test]
fn the_toes_tell_the_sides_of_a_nameless_figure_that_faces_away() {
    let figure = Figure::new(&UNNAMED, PLAIN);
    let asset = Asset { file_to_world: DMat4::from_quat(degrees(DVec3::Y, 180.0)), ..figure.asset(&[]) };
    assert_eq!(found_map(&asset), expected_map(&figure));
}

#[test]
fn an_animal_with_human_names_is_no_humanoid() {
    let figure = Figure::new(&MIXAMO, PLAIN);
    let mut asset = figure.asset(&[]);
    asset.nodes[figure.node("spine")].rest.rotation = degrees(DVec3::X, 90.0);
    assert!(!Animator::new(&asset).is_humanoid(&asset));
}

#[test]
fn a_correction_makes_a_humanoid_and_rebinds_its_clips() {
    let figure = Figure::new(&KAYKIT, PLAIN);
    let asset = figure.asset(&[]);
    let bent = Stance { turns: vec![("leftHand", degrees(DVec3::Z, 50.0))], ..Stance::default() };
    let mut animator = Animator::new(&asset);
    animator.add_clips(&asset, clip_file("a.fbx", Figure::new(&MIXAMO, PLAIN).asset(&[bent]))).unwrap();
    let wrist = figure.node("wrist.l");
    let wrist_turn = |animator: &Animator| {
        rotation(
            animator
                .pose(&asset, &PoseOptions { clip: Some(ClipId::Listed(0)), ..PoseOptions::default() })
                .node_to_file[wrist],
        )
    };
    assert_turned(wrist_turn(&animator), DQuat::IDENTITY, "the wrist");

    animator.correct_map(&asset, Bone::named("LEFTHAND").unwrap(), Some(wrist)).unwrap();
    assert_turned(wrist_turn(&animator), degrees(DVec3::Z, 50.0), "the wrist");
    assert!(Bone::named("leftHnad").unwrap_err().to_string().contains("did you mean `leftHand`"));
}

#[test]
fn a_model_that_was_saved_in_mid_stride_is_measured_in_its_bind_pose() {
    let figure = Figure::new(&MIXAMO, Build { roll: 0.3, ..PLAIN });
    let mut asset = figure.asset(&[]);
    add_skin(&mut asset, 0, DMat4::IDENTITY);
    for bone in ["spine", "head", "leftFoot"] {
        asset.nodes[figure.node(bone)].rest.rotation *= degrees(DVec3::X, 25.0);
    }

    let posed = play(&asset, Figure::new(&UNREAL, PLAIN).asset(&[Stance::default()]), 0.0);
    for bone in ["spine", "head", "leftFoot"] {
        assert_turned(rotation(posed[figure.node(bone)]), figure.axes(figure.node(bone)), bone);
    }
}
