//! Clips that start late, that move one object each, or that come with material and visibility keys.

use serde_json::{Value, json};

use crate::binary::Folder;
use crate::puppet::{GREEN, RED};

const FLAT: &str = "--style unlit --samples 1 --size 48 --azimuth 0 --elevation 0 --background transparent";

/// The numbers that the clips use, as accessors.
const TRIANGLE: usize = 0;
const FROM_0_TO_1: usize = 1;
const FROM_4_TO_5: usize = 2;
const RISE: usize = 3;
const STAY: usize = 4;
const RED_TO_GREEN: usize = 5;
const SHOWN_TO_HIDDEN: usize = 6;
const ACCESSORS: [(&str, usize, &[f32]); 7] = [
    ("VEC3", 3, &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0]),
    ("SCALAR", 2, &[0.0, 1.0]),
    ("SCALAR", 2, &[4.0, 5.0]),
    ("VEC3", 2, &[0.0, 0.0, 0.0, 0.0, 2.0, 0.0]),
    ("VEC3", 2, &[0.0; 6]),
    ("VEC4", 2, &[1.0, 0.0, 0.0, 1.0, 0.0, 1.0, 0.0, 1.0]),
    ("SCALAR", 2, &[1.0, 0.0]),
];

/// A clip of these channels, each a pointer and the accessors of its times and its values.
fn clip(name: &str, channels: &[(&str, usize, usize)]) -> Value {
    let mut clip = json!({"name": name, "channels": [], "samplers": []});
    for (index, &(pointer, input, output)) in channels.iter().enumerate() {
        let target = json!({"path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": pointer}}});
        clip["channels"].as_array_mut().unwrap().push(json!({"sampler": index, "target": target}));
        clip["samplers"].as_array_mut().unwrap().push(json!({"input": input, "output": output}));
    }
    clip
}

/// Two red triangles, `left` and `right`, with these clips.
fn toy(clips: &[Value]) -> Value {
    let mut accessors = Vec::new();
    let mut length = 0;
    for (kind, count, numbers) in ACCESSORS {
        accessors
            .push(json!({"bufferView": 0, "byteOffset": length, "componentType": 5126, "type": kind, "count": count}));
        length += 4 * numbers.len();
    }
    json!({
        "asset": {"version": "2.0"},
        "nodes": [{"name": "left", "mesh": 0}, {"name": "right", "mesh": 0}, {"translation": [2, 0, 0], "children": [1]}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": TRIANGLE}, "material": 0}]}],
        "materials": [{"name": "paint", "pbrMetallicRoughness": {"baseColorFactor": [1, 0, 0, 1]}}],
        "animations": clips,
        "accessors": accessors,
        "bufferViews": [{"buffer": 0, "byteLength": length}],
        "buffers": [{"uri": "toy.bin", "byteLength": length}],
    })
}

fn folder_with(files: &[(&str, Value)]) -> Folder {
    let folder = Folder::new();
    let bytes: Vec<u8> = ACCESSORS.iter().flat_map(|accessor| accessor.2).flat_map(|each| each.to_le_bytes()).collect();
    std::fs::write(folder.path("toy.bin"), bytes).unwrap();
    for (name, gltf) in files {
        folder.put(name, &gltf.to_string());
    }
    folder
}

/// How far `left` and `right` have risen.
fn heights(folder: &Folder, arguments: &str) -> [f64; 2] {
    let info: Value = serde_json::from_str(&folder.succeeds(&format!("info --json {arguments}"))).unwrap();
    ["left", "right"].map(|name| {
        let node = info["nodes"].as_array().unwrap().iter().find(|node| node["name"] == name).unwrap();
        node["position"][1].as_f64().unwrap()
    })
}

const LEFT: &str = "/nodes/0/translation";
const RIGHT: &str = "/nodes/1/translation";

#[test]
fn films_and_sheets_skip_a_lead_in_and_a_time_keeps_the_files_clock() {
    let rising = |times| toy(&[clip("Rise", &[(LEFT, times, RISE)])]);
    let folder = folder_with(&[("late.gltf", rising(FROM_4_TO_5)), ("early.gltf", rising(FROM_0_TO_1))]);
    for name in ["late", "early"] {
        folder.succeeds(&format!("render {name}.gltf --animation Rise --fps 4 {FLAT} -o {name}/{{frame}}.png"));
        folder
            .succeeds(&format!("sprites {name}.gltf --animation Rise --fps 4 --directions 1 --size 32 -o {name}.png"));
    }
    assert_eq!(folder.names_in("late").len(), 4);
    assert!(folder.files_in("late") == folder.files_in("early"));
    assert!(folder.picture("late.png") == folder.picture("early.png"));

    assert_eq!(heights(&folder, "late.gltf --time 0.5"), [0.0, 0.0]);
    assert_eq!(heights(&folder, "late.gltf --time 4.5"), [1.0, 0.0]);
}

#[test]
fn all_plays_every_clip_at_once_on_one_clock() {
    let left = clip("A", &[(LEFT, FROM_0_TO_1, RISE), (RIGHT, FROM_0_TO_1, STAY)]);
    let right = clip("B", &[(LEFT, FROM_0_TO_1, STAY), (RIGHT, FROM_4_TO_5, RISE)]);
    let only_right = clip("B", &[(RIGHT, FROM_4_TO_5, RISE)]);
    let folder = folder_with(&[
        ("both.gltf", toy(&[left.clone(), right])),
        ("left.gltf", toy(&[left])),
        ("right.gltf", toy(&[only_right])),
        ("bare.gltf", toy(&[])),
    ]);
    folder.put("a.scene.toml", "[[model]]\nfile = 'both.gltf'\nanimation = 'all'");

    for arguments in [
        "both.gltf --animation all",
        "both.gltf --animation both/all",
        "a.scene.toml",
        "bare.gltf --clips both.gltf --animation all",
        "bare.gltf --clips left.gltf --clips right.gltf --animation all",
        "left.gltf --clips right.gltf --animation all",
    ] {
        assert_eq!(heights(&folder, &format!("{arguments} --time 0.5")), [1.0, 0.0], "{arguments}");
        assert_eq!(heights(&folder, &format!("{arguments} --time 4.5")), [2.0, 1.0], "{arguments}");
    }
    folder.fails("info bare.gltf --animation all", 2, "unknown animation `all`");

    folder.succeeds(&format!("render both.gltf --animation all --fps 1 {FLAT} -o frames/{{frame}}.png"));
    assert_eq!(folder.names_in("frames").len(), 5);
}

#[test]
fn a_note_points_to_all_only_where_each_clip_moves_another_object() {
    let rise = |name, pointer| clip(name, &[(pointer, FROM_0_TO_1, RISE)]);
    let folder = folder_with(&[
        ("apart.gltf", toy(&[rise("A", LEFT), rise("B", RIGHT)])),
        ("takes.gltf", toy(&[rise("A", LEFT), rise("B", LEFT)])),
    ]);
    let has_note = |arguments: &str| {
        let outcome = folder.run(&format!("render {arguments} --time 0.5 {FLAT} -o a.png"));
        assert_eq!(outcome.status, 0, "{}", outcome.stderr);
        outcome.stderr.contains("--animation all")
    };
    assert_eq!(["apart.gltf", "apart.gltf --animation all", "takes.gltf"].map(has_note), [true, false, false]);
}

#[test]
fn an_added_clip_keeps_its_material_and_visibility_keys() {
    let color = ("/materials/1/pbrMetallicRoughness/baseColorFactor", FROM_0_TO_1, RED_TO_GREEN);
    let visibility = ("/nodes/0/extensions/KHR_node_visibility/visible", FROM_0_TO_1, SHOWN_TO_HIDDEN);
    let reordered = |channels: &[(&str, usize, usize)]| {
        let mut gltf = toy(&[clip("Fade", channels)]);
        gltf["materials"] = json!([{"name": "other"}, {"name": "paint"}]);
        gltf["nodes"] = json!([{"name": "right"}, {"name": "left"}]);
        gltf
    };
    let folder = folder_with(&[
        ("toy.gltf", toy(&[])),
        ("paint.gltf", reordered(&[color])),
        ("vanish.gltf", reordered(&[visibility])),
    ]);
    // Whether a colour shows in the left half of the picture, and in the right.
    let shows = |clip: &str, time: u32, color: [u8; 4]| {
        let camera = "--camera-position 1.5,0.5,8 --camera-target 1.5,0.5,0";
        let flat = "--style unlit --samples 1 --size 48";
        folder.succeeds(&format!("render toy.gltf --animation {clip} --time {time} {flat} {camera} -o a.png"));
        let picture = folder.picture("a.png");
        [0..24, 24..48]
            .map(|half| picture.enumerate_pixels().any(|(x, _, pixel)| half.contains(&x) && pixel.0 == color))
    };
    assert_eq!(shows("paint.gltf", 0, RED), [true, true]);
    assert_eq!(shows("paint.gltf", 1, GREEN), [true, true]);
    assert_eq!(shows("vanish.gltf", 1, RED), [true, false]);
}
