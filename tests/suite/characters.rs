//! Characters with clips from other files, from the command line.

use serde_json::{Value, json};

use crate::binary::Folder;

const FLAT: &str =
    "--style unlit --samples 1 --size 64 --azimuth 0 --elevation 0 --orthographic --background transparent";

/// A limb's bones, each with its offset from the one before, for the left side.
type Limb = [(&'static str, [f64; 3]); 3];

/// A figure of rigid boxes in a T-pose, 2 m tall, with Unreal's names and a tuft of hair that swings.
fn hero() -> Value {
    let mut nodes = vec![
        json!({"name": "pelvis", "translation": [0, 1, 0], "children": [1]}),
        json!({"name": "spine_01", "translation": [0, 0.2, 0], "children": [2]}),
        json!({"name": "head", "translation": [0, 0.4, 0], "children": [3]}),
        json!({"name": "tuft", "translation": [0, 0.2, 0], "children": [4]}),
        json!({"name": "tuft_tip", "translation": [0, 0, 0.2]}),
    ];
    let add = |nodes: &mut Vec<Value>, parent: usize, mut node: Value| {
        let index = nodes.len();
        node["children"] = json!([]);
        nodes.push(node);
        nodes[parent]["children"].as_array_mut().unwrap().push(index.into());
        index
    };
    let part =
        |centre: [f64; 3], size: [f64; 3]| json!({"name": "part", "mesh": 0, "translation": centre, "scale": size});
    add(&mut nodes, 1, part([0.0, 0.1, 0.0], [0.3, 0.5, 0.2]));
    add(&mut nodes, 2, part([0.0, 0.2, 0.0], [0.3, 0.4, 0.3]));
    add(&mut nodes, 3, part([0.0, 0.0, 0.2], [0.1, 0.1, 0.1]));

    // The arms are as high as the chin, as a cartoon's often are.
    let arm: Limb = [("upperarm", [0.2, 0.4, 0.0]), ("lowerarm", [0.3, 0.0, 0.0]), ("hand", [0.3, 0.0, 0.0])];
    let leg: Limb = [("thigh", [0.1, 0.0, 0.0]), ("calf", [0.0, -0.45, 0.0]), ("foot", [0.0, -0.45, 0.0])];
    for (side, sign) in [("l", 1.0), ("r", -1.0)] {
        for (mut parent, limb, size) in [(1, arm, [0.3, 0.1, 0.1]), (0, leg, [0.1, 0.2, 0.1])] {
            for (name, [x, y, z]) in limb {
                parent =
                    add(&mut nodes, parent, json!({"name": format!("{name}_{side}"), "translation": [x * sign, y, z]}));
                add(&mut nodes, parent, part([0.0; 3], size));
            }
        }
    }
    let springs = json!({"springs": [{"joints": [{"node": 3, "gravityPower": 1, "dragForce": 0.1}, {"node": 4}]}]});
    json!({
        "asset": {"version": "2.0"},
        "extensions": {"VRMC_springBone": springs},
        "nodes": nodes,
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "mode": 5}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 14}],
        "bufferViews": [{"buffer": 0, "byteLength": 168}],
        "buffers": [{"uri": "cube.bin", "byteLength": 168}],
    })
}

/// A unit cube as one triangle strip.
fn cube() -> Vec<u8> {
    let corners = [6, 7, 4, 5, 1, 7, 3, 6, 2, 4, 0, 1, 2, 3].into_iter().rev();
    let coordinates = corners.flat_map(|corner: u8| [0, 1, 2].map(|axis| f32::from(corner >> axis & 1) - 0.5));
    coordinates.flat_map(f32::to_le_bytes).collect()
}

/// Mixamo's names, in centimetres, with legs twice as long as the hero's. In a second it walks two legs' lengths,
/// with its left arm straight up half way.
fn walk() -> String {
    let chain = |bones: &[(String, [i32; 3])]| {
        let open = |(name, [x, y, z]): &(String, [i32; 3])| {
            format!("JOINT {name}\n{{\nOFFSET {x} {y} {z}\nCHANNELS 1 Zrotation\n")
        };
        bones.iter().map(open).collect::<String>() + &"}\n".repeat(bones.len())
    };
    let limbs = |bones: [(&str, [i32; 3]); 3]| {
        let side =
            |side: &str, sign: i32| chain(&bones.map(|(name, [x, y, z])| (format!("{side}{name}"), [x * sign, y, z])));
        side("Left", 1) + &side("Right", -1)
    };
    let arms = limbs([("Arm", [20, 50, 0]), ("ForeArm", [30, 0, 0]), ("Hand", [30, 0, 0])]);
    let legs = limbs([("UpLeg", [10, 0, 0]), ("Leg", [0, -90, 0]), ("Foot", [0, -90, 0])]);
    let frame = |z: i32, arm: i32| format!("{z} {arm}{}\n", " 0".repeat(11));
    format!(
        "HIERARCHY\nROOT Hips\n{{\nOFFSET 0 190 0\nCHANNELS 1 Zposition\n{arms}{legs}}}\nMOTION\nFrames: 3\nFrame Time: 0.5\n{}",
        frame(0, 0) + &frame(180, 90) + &frame(360, 0)
    )
}

fn folder() -> Folder {
    let folder = Folder::new();
    folder.put("hero.gltf", &hero().to_string());
    std::fs::write(folder.path("cube.bin"), cube()).unwrap();
    folder.put("moves/walk.bvh", &walk());
    folder
}

fn info(folder: &Folder, arguments: &str) -> Value {
    serde_json::from_str(&folder.succeeds(&format!("info --json {arguments}"))).unwrap()
}

#[track_caller]
fn assert_at(info: &Value, name: &str, expected: [f64; 3]) {
    let position = &info["nodes"].as_array().unwrap().iter().find(|node| node["name"] == name).unwrap()["position"];
    let is_near = (0..3).all(|axis| (position[axis].as_f64().unwrap() - expected[axis]).abs() < 1e-3);
    assert!(is_near, "{name} is at {position}, not {expected:?}");
}

#[test]
fn a_clip_is_retargeted_however_it_is_named() {
    let folder = folder();
    folder.put("a.scene.toml", "[[model]]\nfile = 'hero.gltf'\nclips = ['moves']\nanimation = 'walk'");
    folder.put("b.scene.toml", "[[model]]\nfile = 'hero.gltf'\nanimation = 'moves/walk.bvh'");
    for arguments in [
        "hero.gltf --clips moves --animation walk",
        "hero.gltf --clips moves/walk.bvh",
        "hero.gltf --animation moves/walk.bvh",
        "a.scene.toml",
        "b.scene.toml",
    ] {
        let info = info(&folder, &format!("{arguments} --time 0.5 --attach leftHand=builtin:cube"));
        assert_eq!(info["clips"], json!([{"name": "walk", "seconds": 1.0}]));
        assert_at(&info, "foot_r", [-0.1, 0.1, 0.9]);
        assert_at(&info, "cube", [0.2, 2.2, 0.9]);
    }
}

#[test]
fn a_misspelt_bone_is_offered_by_its_humanoid_name() {
    folder().fails("info hero.gltf --attach rigthHand=builtin:cube", 2, "did you mean `rightHand`?");
}

#[test]
fn info_prints_the_map_and_a_scene_file_corrects_it() {
    let folder = folder();
    assert_eq!(info(&folder, "hero.gltf")["skeleton"]["leftLowerLeg"], "calf_l");
    let text = folder.succeeds("info hero.gltf");
    assert!(text.lines().any(|line| line.split_whitespace().eq(["rightHand", "hand_r"])), "{text}");

    folder.put("a.scene.toml", include_str!("../stored/scene-1-character.scene.toml"));
    let stored = info(&folder, "a.scene.toml");
    assert_eq!(stored["models"][0]["animation"], "walk");
    assert_at(&stored, "tuft_tip", [0.12, 1.8, 0.16]);
    let skeleton = &stored["skeleton"];
    assert_eq!((&skeleton["jaw"], &skeleton["spine"]), (&json!("tuft"), &Value::Null));
    folder.put("a.scene.toml", "[[model]]\nfile = 'hero.gltf'\nskeleton = { hip = 'pelvis' }");
    folder.fails("info a.scene.toml", 1, "did you mean `hips`");
}

#[test]
fn wrong_uses_of_clips_are_explained() {
    let folder = folder();
    folder.fails("info builtin:cube --clips moves", 1, "no place for `Hips`, `LeftArm`");
    folder.fails("info hero.gltf --clips hero.gltf", 1, "holds no clips");
    folder.fails("info hero.gltf --animation gone.fbx", 2, "no such file");
    assert!(folder.run("info moves/walk.bvh").stderr.contains("--clips moves/walk.bvh"));

    folder.put("moves/cut.bvh", &walk()[..200]);
    assert!(folder.run("info hero.gltf --clips moves").stderr.contains("cut.bvh"));
    assert_eq!(info(&folder, "hero.gltf --clips moves")["clips"][0]["name"], "walk");
    folder.fails("info hero.gltf --clips moves --strict", 1, "cut.bvh");

    folder.put("inside/card.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3");
    for clips in ["--clips moves", "--clips moves/walk.bvh", "--animation moves/walk.bvh"] {
        folder.fails(&format!("info inside/card.obj --asset-root inside {clips}"), 1, "outside the asset root");
    }
}

#[test]
fn springs_hang_unless_they_are_off_and_shards_equal_one_run() {
    let folder = folder();
    let drop = 0.2 * 0.5_f64.sqrt();
    assert_at(&info(&folder, "hero.gltf"), "tuft_tip", [0.0, 1.8 - drop, drop]);
    assert_at(&info(&folder, "hero.gltf --no-springs"), "tuft_tip", [0.0, 1.8, 0.2]);

    let render = "render hero.gltf --animation moves/walk.bvh --in-place --frames 4 --size 64 --azimuth 90";
    folder.succeeds(&format!("{render} -o whole/{{frame}}.png"));
    for shard in ["2/2", "1/2"] {
        folder.succeeds(&format!("{render} --shard {shard} -o parts/{{frame}}.png"));
    }
    assert_eq!(folder.files_in("parts"), folder.files_in("whole"));

    folder.succeeds(&format!("{render} --once -o once/{{frame}}.png"));
    assert_ne!(folder.picture("once/0.png"), folder.picture("whole/0.png"));
}

#[test]
fn a_sheet_of_all_clips_has_no_single_poses() {
    let folder = folder();
    let still = walk().replace("Frames: 3", "Frames: 1");
    folder.put("moves/stand.bvh", &still[..still.rfind("180 90").unwrap()]);
    folder.succeeds("sprites hero.gltf --clips moves --animation all --directions 1 --frames 2 --size 32 -o a.png");
    let sheet: Value = serde_json::from_slice(&std::fs::read(folder.path("a.json")).unwrap()).unwrap();
    let [tag] = &sheet["meta"]["frameTags"].as_array().unwrap()[..] else { panic!("{sheet}") };
    assert!(tag["name"].as_str().unwrap().starts_with("walk"));
}

#[test]
fn a_portrait_leaves_out_the_arms_with_a_rig_or_without() {
    let folder = folder();
    let mut statue = hero();
    for node in statue["nodes"].as_array_mut().unwrap() {
        node["name"] = "stone".into();
    }
    folder.put("statue.gltf", &statue.to_string());

    for model in ["hero", "statue"] {
        folder.succeeds(&format!("render {model}.gltf {FLAT} --framing portrait -o {model}.png"));
        let picture = folder.picture(&format!("{model}.png"));
        // The head is 0.3 m wide, and the picture about 0.7 m. The arms span 1.9 m.
        let head_width = (0..64).filter(|&x| picture.get_pixel(x, 12)[3] > 0).count();
        assert!((22..34).contains(&head_width), "{model}: {head_width}");
    }
}

#[test]
fn a_character_looks_at_the_camera() {
    let folder = folder();
    assert_at(&info(&folder, "hero.gltf --no-springs --look-at 3,1.6,4"), "tuft_tip", [0.12, 1.8, 0.16]);

    let render = format!("render hero.gltf {} --no-springs", FLAT.replace("--azimuth 0", "--azimuth 45"));
    let head_width = |gaze: &str| {
        folder.succeeds(&format!("{render} {gaze} -o a.png"));
        let picture = folder.picture("a.png");
        (0..64).filter(|&x| picture.get_pixel(x, 4)[3] > 0).count() as f64
    };
    // A cube seen along its diagonal is wider than one seen square on.
    assert!(head_width("") > 1.25 * head_width("--look-at camera"));
}

#[test]
fn info_lists_a_material_once_though_some_of_its_faces_lose_their_backs() {
    let folder = Folder::new();
    let vertices = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1";
    folder.put("a.obj", &format!("{vertices}\nusemtl front\nf 1 2 3\nf 1 4 2\nusemtl back\nf 3 2 1"));
    folder.put("a.mtl", "newmtl front\nKd 1 0 0\nnewmtl back\nKd 0 0 1");
    let info = info(&folder, "a.obj");
    let names: Vec<&Value> = info["materials"].as_array().unwrap().iter().map(|material| &material["name"]).collect();
    assert_eq!(names, ["front", "back"]);
}
