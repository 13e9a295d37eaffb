use glam::DVec3;

use super::*;

pub(super) const WAVE: &str = "HIERARCHY
ROOT Hüfte
{
\tOFFSET 7 7 7
\tCHANNELS 6 Xposition Yposition Zposition Zrotation Xrotation Yrotation
\tJOINT Upper Arm
\t{
\t\tOFFSET 0 2 0
\t\tCHANNELS 3 Zrotation Xrotation Yrotation
\t\tEnd Site
\t\t{
\t\t\tOFFSET 1.5 0 0
\t\t}
\t}
}
MOTION
Frames: 2
Frame Time: 0.5
0 1 0 0 0 0 0 0 0
4 1 0 0 0 0 90 0 0
";

/// Where the last node is at a time of the clip.
fn tip(scene: &Scene, time: f64) -> DVec3 {
    let mut scene = scene.with_clip(Some(0));
    scene.set_time(time).unwrap();
    scene.pose().instances[0].node_to_world.last().unwrap().w_axis.truncate()
}

#[track_caller]
fn assert_tip(scene: &Scene, time: f64, expected: [f64; 3]) {
    assert!(tip(scene, time).distance(expected.into()) < 1e-5, "{} is not {expected:?}", tip(scene, time));
}

#[test]
fn joints_follow_their_frames() {
    let scene = load("wave.bvh", WAVE);
    let names: Vec<&str> = scene.asset().nodes.iter().map(|node| node.name.as_str()).collect();
    assert_eq!(names, ["Hüfte", "Upper Arm", "Upper Arm_end"]);
    assert_eq!(scene.animations().collect::<Vec<_>>(), [("wave", 0.5)]);
    assert_tip(&scene, 0.0, [1.5, 3.0, 0.0]);
    assert_tip(&scene, 0.5, [4.0, 4.5, 0.0]);
}

#[test]
fn rotations_nest_in_the_order_of_their_channels() {
    // A quarter turn about each axis, worked by hand from the last listed to the first.
    let orders = [
        ("XYZ", [3.0, -2.0, 1.0]),
        ("XZY", [-2.0, 1.0, 3.0]),
        ("YXZ", [1.0, -3.0, 2.0]),
        ("YZX", [2.0, 1.0, -3.0]),
        ("ZXY", [-1.0, 3.0, 2.0]),
        ("ZYX", [3.0, 2.0, -1.0]),
    ];
    for (order, [x, y, z]) in orders {
        let [a, b, c] = [0, 1, 2].map(|index| &order[index..=index]);
        let channels = format!("5 {a}rotation Zposition {b}rotation Xposition {c}rotation");
        let text = format!(
            "HIERARCHY\nROOT a\n{{\nOFFSET 0 5 0\nCHANNELS {channels}\nEnd Site\n{{\nOFFSET 1 2 3\n}}\n}}\n\
             MOTION\nFrames: 1\nFrame Time: 0\n90 30 90 10 90"
        );
        assert_tip(&load("a.bvh", text), 0.0, [x + 10.0, y + 5.0, z + 30.0]);
    }
}

#[test]
fn text_is_read_however_it_was_saved() {
    let retyped = [
        ("lower case", WAVE.to_lowercase().replace("hüfte", "Hüfte")),
        ("braces on the joints' lines", WAVE.replace("\n{", " {").replace("\n\t{", "{")),
        ("decimal commas", WAVE.replace('.', ",")),
        ("other spacing", WAVE.replace("Frames: ", "Frames :\t").replace("Time: ", "time:").replace('\n', " \n\n")),
        ("a comment", format!("# made by hand\n{WAVE}")),
        ("wrapped rows", WAVE.replace("0 0 90", "0 0\n90")),
    ];
    for (how, bytes) in resaved(WAVE).into_iter().chain(retyped.map(|(how, text)| (how, text.into_bytes()))) {
        let scene = load("upload", bytes);
        assert_eq!(scene.asset().nodes[0].name, "Hüfte", "{how}");
        assert_tip(&scene, 0.5, [4.0, 4.5, 0.0]);
    }
}

#[test]
fn faults_are_named_with_their_line() {
    let refused = |from: &str, to: &str, cause: &str| assert_refused("a.bvh", WAVE.replace(from, to), cause);
    refused("Frames: 2", "Frames: 3", "2 of its 3 frames");
    refused("0 1 0 0 0 0 0 0 0", "0 1 0 0 0 0 0 0 0 0", "line 19: a frame does not have one number for each");
    refused("0 1 0 0 0 0 0 0 0", "0 1 0 0 0 0 0 0", "one number for each of the 9 channels");
    refused("90", "nan", "line 20: a number is not finite");
    refused("3 Zrotation", "3 Wrotation", "line 9: `Wrotation` is not a channel");
    refused("Time: 0.5", "Time: 0", "frame time must be above 0");
    refused("}\nMOTION", "MOTION", "`Hüfte` has no closing brace");
    assert_refused("a.bvh", &WAVE[..WAVE.find("MOTION").unwrap()], "cut off");
    assert_warns(&load("a.bvh", WAVE.replace("Frames: 2", "Frames: 1")), "more than the 1 frames");
}

#[test]
fn input_past_the_limits_is_refused() {
    assert_refused("a.bvh", WAVE.replace("Frames: 2", "Frames: 4000000000"), "limit of 1000000");
    assert_refused("a.bvh", WAVE.replace("CHANNELS 3", "CHANNELS 300"), "0 to 9 channels");
    assert_refused("a.bvh", format!("HIERARCHY ROOT a {{{}", " JOINT b {".repeat(20_000)), "limit of 10000");
}
