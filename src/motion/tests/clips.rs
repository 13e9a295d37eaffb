use super::figures::*;
use super::*;
use crate::asset::Node;
use crate::asset::clip::{Channel, Clip, Interpolation, Property};
use crate::geometry::mesh::Mesh;

/// A figure with clips of those names and lengths, in which it steps forwards.
fn with_clips(clips: &[(&str, f64)]) -> Asset {
    let figure = Figure::new(&MIXAMO, PLAIN);
    let step = figure.clip(&[Stance::default(), Stance { turns: Vec::new(), shift: DVec3::Z }]);
    let clips = clips.iter().map(|&(name, duration)| Clip { name: name.into(), duration, ..step.clone() });
    Asset { clips: clips.collect(), ..figure.asset(&[]) }
}

fn names(animator: &Animator) -> Vec<&str> {
    animator.clips().iter().map(|clip| clip.name.as_str()).collect()
}

#[test]
fn a_files_only_clip_takes_its_name_and_still_answers_to_its_own() {
    let asset = with_clips(&[]);
    let mut animator = Animator::new(&asset);
    animator.add_clips(&asset, clip_file("a/Samba Dancing.fbx", with_clips(&[("mixamo.com", 1.0)]))).unwrap();
    animator
        .add_clips(&asset, clip_file("run.fbx", with_clips(&[("Root|0.Pose", 0.04), ("Root|Sprint", 1.0)])))
        .unwrap();
    assert_eq!(names(&animator), ["Samba Dancing", "run"]);
    assert_eq!(["run.fbx", "Root|Sprint", "sprint"].map(|name| animator.playlist().known_as(&asset, name)), [[1]; 3]);
}

#[test]
fn a_default_take_in_which_nothing_moves_is_no_second_clip() {
    let asset = with_clips(&[]);
    let mut download = with_clips(&[("mixamo.com", 1.0)]);
    let held = Figure::new(&MIXAMO, PLAIN).clip(&[Stance::default(), Stance::default()]);
    download.clips.insert(0, Clip { name: "Armature|Take 001|BaseLayer".into(), ..held });
    let mut animator = Animator::new(&asset);
    animator.add_clips(&asset, clip_file("Jog.fbx", download)).unwrap();
    assert_eq!(names(&animator), ["Jog"]);
}

#[test]
fn an_added_clip_wins_over_the_models_own_and_no_added_clip_is_lost() {
    let asset = with_clips(&[("Idle", 9.0), ("Walk", 9.0)]);
    let mut animator = Animator::new(&asset);
    let pack = || with_clips(&[("Walk", 1.0), ("Run", 1.0)]);
    assert_eq!(animator.add_clips(&asset, clip_file("a.glb", pack())).unwrap(), [1, 2]);
    assert_eq!(animator.add_clips(&asset, clip_file("b.glb", pack())).unwrap(), [3, 4]);
    assert_eq!(animator.add_clips(&asset, clip_file("b.glb", pack())).unwrap(), [3, 4]);
    assert_eq!(names(&animator), ["Idle", "Walk", "Run", "b.glb|Walk", "b.glb|Run"]);
    assert_eq!(animator.clips()[1].end, 1.0);
    assert_eq!(animator.playlist().first(&asset), Some(1));
}

#[test]
fn all_leaves_out_single_poses_once_clips_are_added() {
    let asset = with_clips(&[("mixamo.com", 0.03), ("Wave", 2.0)]);
    let mut animator = Animator::new(&asset);
    assert_eq!(animator.playlist().all(&asset), [0, 1]);

    let mut pack = with_clips(&[("Walk", 1.0), ("Run", 1.0)]);
    let held = Figure::new(&MIXAMO, PLAIN).clip(&[Stance::default(), Stance::default()]);
    pack.clips.insert(0, Clip { name: "A_TPose".into(), ..held });
    animator.add_clips(&asset, clip_file("pack.glb", pack)).unwrap();
    assert_eq!(names(&animator), ["mixamo.com", "Wave", "A_TPose", "Walk", "Run"]);
    assert_eq!(animator.playlist().all(&asset), [1, 3, 4]);
}

#[test]
fn a_clip_that_fits_nothing_is_refused_with_its_bones() {
    let crate_model = Asset { name: "crate.glb".into(), nodes: vec![Node::default()], ..Asset::default() };
    let error =
        Animator::new(&crate_model).add_clips(&crate_model, clip_file("walk.fbx", with_clips(&[("Walk", 1.0)])));
    let message = error.unwrap_err().to_string();
    for part in ["walk.fbx", "crate.glb", "`rig:Hips`, `rig:Spine`", "more", "no hips, leftUpperArm"] {
        assert!(message.contains(part), "{message} lacks {part}");
    }
}

#[test]
fn morphs_are_bound_by_their_names() {
    let face = |names: [&str; 2]| Asset {
        nodes: vec![Node { name: "Face".into(), mesh: Some(0), morph_weights: vec![0.0; 2], ..Node::default() }],
        meshes: vec![Mesh { morph_names: names.map(String::from).to_vec(), ..Mesh::new("", Vec::new()) }],
        ..Asset::default()
    };
    let keys = Channel {
        node: 0,
        property: Property::MorphWeights,
        interpolation: Interpolation::Linear,
        times: vec![0.0],
        values: vec![0.25, 0.75],
    };
    let source = Asset { clips: vec![Clip { channels: vec![keys], ..Clip::default() }], ..face(["smile", "frown"]) };
    let target = face(["blink", "smile"]);
    let mut animator = Animator::new(&target);
    animator.add_clips(&target, clip_file("smile.glb", source)).unwrap();
    let posed = animator.pose(&target, &PoseOptions { clip: Some(ClipId::Listed(0)), ..PoseOptions::default() });
    assert_eq!(posed.morph_weights, [[0.0, 0.25]]);
}
