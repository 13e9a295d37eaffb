//! Scene files, attachments and swapped textures, from the command line.

use serde_json::Value;

use crate::binary::Folder;
use crate::puppet::{BLUE, edges};

/// A unit square that faces +Z, with a corner at the origin.
const CARD: &str = "o card\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n";
const PAINT: [u8; 4] = [200, 120, 40, 255];
const FLAT: &str = "--style unlit --samples 1 --size 64 --azimuth 0 --elevation 0 --background transparent";

fn folder() -> Folder {
    let folder = Folder::with_puppet();
    folder.put("props/card.obj", CARD);
    image::RgbaImage::from_pixel(2, 2, image::Rgba(PAINT)).save(folder.path("props/paint.png")).unwrap();
    folder
}

fn info(folder: &Folder, arguments: &str) -> Value {
    serde_json::from_str(&folder.succeeds(&format!("info --json {arguments}"))).unwrap()
}

#[track_caller]
fn node<'a>(info: &'a Value, model: &str, name: &str) -> &'a Value {
    let model_name = |node: &Value| &info["models"][node["model"].as_u64().unwrap() as usize]["name"];
    let mut nodes = info["nodes"].as_array().unwrap().iter();
    nodes.find(|node| node["name"] == name && model_name(node) == model).expect("no such node")
}

#[track_caller]
fn assert_near(point: &Value, expected: [f64; 3]) {
    let is_near = (0..3).all(|axis| (point[axis].as_f64().unwrap() - expected[axis]).abs() < 1e-5);
    assert!(is_near, "{point} is not {expected:?}");
}

#[test]
fn a_stored_version_1_scene_keeps_its_meaning() {
    let folder = folder();
    folder.put("camp.scene.toml", include_str!("../stored/scene-1.scene.toml"));
    let info = info(&folder, "camp.scene.toml --time 0.5");

    // The hand is at (0.55, 1.5, 0) in its model. A quarter turn takes +X to -Z, and +Z to +X.
    assert_near(&node(&info, "hero", "hand")["position"], [1.0, 1.5, -0.55]);
    assert_near(&node(&info, "card", "card")["position"], [1.5, 1.5, -0.55]);
    // The giant has run 1.5 of its own units.
    assert_near(&node(&info, "flag", "card")["position"], [-2.9, 0.8, 3.0]);
    assert_eq!(node(&info, "hero", "nose")["hidden"], true);
    assert_eq!(node(&info, "giant", "nose")["hidden"], true);
    assert_eq!(node(&info, "giant", "hand")["hidden"], false);
    assert_eq!(info["triangles"], 4 * 12 + 2 * 2);

    let parent = node(&info, "card", "card")["parent"].as_u64().unwrap() as usize;
    assert_eq!(&info["nodes"][parent], node(&info, "hero", "hand"));
    assert!(folder.succeeds("info camp.scene.toml").contains("on giant/hand"));
}

#[test]
fn a_scene_file_is_read_however_it_was_saved() {
    let folder = folder();
    let text = "# Würfel\r\n[model]\r\nfile = 'props\\card.obj'\r\nposition = \"1, 2, 3\"\r\nscale = '2'\r\n";
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1: Vec<u8> = text.chars().map(|letter| letter as u8).collect();

    for bytes in [text.as_bytes(), &utf16, &latin1] {
        std::fs::write(folder.path("CARD.TOML"), bytes).unwrap();
        assert_near(&info(&folder, "CARD.TOML")["bounds"]["max"], [3.0, 4.0, 3.0]);
    }
}

#[test]
fn a_wrong_scene_file_is_refused_with_its_cause() {
    let folder = folder();
    let puppet = "[[model]]\nfile = 'puppet.gltf'\n";
    let cases = [
        (String::new(), "it holds no models"),
        (format!("version = 2\n{puppet}"), "version 2 scene"),
        ("[ink]\nwidth = 2".to_owned(), "not a scene file; a style file goes after --style"),
        ("[[models]]\nfile = 'a'".to_owned(), "did you mean `model`?"),
        ("file = 'puppet.gltf'".to_owned(), "write [[model]] on the line above it"),
        ("[[model]]\nname = 'a'".to_owned(), "model 1 (a): it names no file"),
        ("[[model]]\nfile = 'gone.glb'".to_owned(), "gone.glb: there is no such file"),
        (format!("{puppet}postion = [0, 0, 0]"), "did you mean `position`?"),
        (format!("{puppet}position = [0, 0]"), "position: write three numbers"),
        (format!("{puppet}position = 1,5"), "line 3"),
        (format!("{puppet}position = [nan, 0, 0]"), "finite"),
        (format!("{puppet}scale = 0"), "the scale must be"),
        (format!("{puppet}animation = 'Wav'"), "did you mean `Wave`?"),
        (format!("{puppet}{puppet}attach = 'hnad'"), "model 2 (puppet): attach: puppet: unknown node `hnad`"),
        (format!("{puppet}{puppet}attach = 'pupet/hand'"), "did you mean `puppet`?"),
        (format!("{puppet}{puppet}attach = 'puppet/hand'"), "2 models are called `puppet`"),
        (format!("{puppet}attach = 'hand'"), "attached to itself"),
        (format!("{puppet}name = 'a'\nattach = 'b/hand'\n{puppet}name = 'b'\nattach = 'hand'"), "by way of `b`"),
        ("[[model]]\nfile = 'props/../wrong.scene.toml'".to_owned(), "cannot hold itself"),
    ];
    for (text, cause) in cases {
        folder.put("wrong.scene.toml", &text);
        folder.fails("info wrong.scene.toml", 1, cause);
    }
}

#[test]
fn scene_files_that_multiply_or_nest_without_end_are_refused() {
    let folder = folder();
    folder.put("wide0.toml", "[[model]]\nfile = 'builtin:cube'");
    folder.put("deep0.toml", "[[model]]\nfile = 'builtin:cube'");
    for level in 1..=16 {
        folder.put(&format!("wide{level}.toml"), &format!("[[model]]\nfile = 'wide{}.toml'\n", level - 1).repeat(50));
        folder.put(&format!("deep{level}.toml"), &format!("[[model]]\nfile = 'deep{}.toml'\n", level - 1));
    }

    assert_eq!(info(&folder, "wide2.toml")["triangles"], 50 * 50 * 12);
    folder.fails("info wide9.toml", 1, "limit of 100000 models");
    folder.succeeds("info deep15.toml");
    folder.fails("info deep16.toml", 1, "deeper than the limit of 16");
}

#[test]
fn nothing_outside_the_asset_root_is_read() {
    let folder = folder();
    folder.put("upload/card.obj", CARD);
    folder.put("upload/inside.toml", "[[model]]\nfile = 'card.obj'");
    folder.put("upload/model.toml", "[[model]]\nfile = '../puppet.gltf'");
    folder.put("upload/missing.toml", "[[model]]\nfile = '../missing.gltf'");
    folder.put("upload/nested.toml", "[[model]]\nfile = 'model.toml'");
    folder.put("upload/texture.toml", "[[model]]\nfile = 'card.obj'\ntextures = '../props/paint.png'");

    folder.succeeds("info upload/inside.toml --asset-root upload");
    let outside = [
        "model.toml",
        "missing.toml",
        "nested.toml",
        "texture.toml",
        "card.obj --attach card=puppet.gltf",
        "card.obj --texture props/paint.png",
    ];
    for arguments in outside {
        folder.fails(&format!("info upload/{arguments} --asset-root upload"), 1, "outside the asset root");
    }
}

#[test]
fn a_scene_file_stands_inside_another_and_as_an_attachment() {
    let folder = folder();
    folder.put("props/sign.scene.toml", "[[model]]\nfile = 'card.obj'\nposition = [0, 1, 0]");
    let on_a_later_model = "[[model]]\nfile = 'props/sign.scene.toml'\nattach = 'puppet/hand'\n";
    folder.put("camp.toml", &format!("{on_a_later_model}[[model]]\nfile = 'puppet.gltf'\nposition = [0, 0, 5]"));

    let nested = info(&folder, "camp.toml");
    assert_near(&node(&nested, "sign", "card")["position"], [0.55, 1.4, 5.0]);
    let attached = info(&folder, "puppet.gltf --attach hand=props/sign.scene.toml");
    assert_near(&node(&attached, "card", "card")["position"], [0.55, 1.4, 0.0]);
}

#[test]
fn flags_reach_an_attachment_only_by_a_name_that_the_model_lacks() {
    let folder = folder();
    let armed = "puppet.gltf --attach hand=props/card.obj";

    let spared = info(&folder, "puppet.gltf --attach nose=props/card.obj --hide *d");
    assert_eq!(node(&spared, "puppet", "hand")["hidden"], true);
    assert_eq!(node(&spared, "card", "card")["hidden"], false);
    assert_eq!(node(&info(&folder, &format!("{armed} --hide hand")), "card", "card")["hidden"], true);
    assert_eq!(node(&info(&folder, &format!("{armed} --hide card")), "card", "card")["hidden"], true);

    folder.fails(&format!("info {armed} --hide crad"), 2, "did you mean `card`?");
    folder.fails("info puppet.gltf --attach hnad=props/card.obj", 2, "did you mean `hand`?");
    folder.fails("info puppet.gltf --attach props/card.obj", 2, "BONE=MODEL");
}

#[test]
fn a_texture_shows_untinted_on_a_material_that_had_none() {
    let folder = folder();
    folder.succeeds(&format!("render props/card.obj --texture props/paint.png {FLAT} -o card.png"));
    assert_eq!(folder.picture("card.png").get_pixel(32, 32).0, PAINT);

    folder.fails("info props/card.obj --texture skin=props/paint.png", 2, "unknown material `skin`");
    folder.fails("info puppet.gltf --texture props/paint.png --strict", 1, "no texture coordinates");
}

#[test]
fn an_attachment_is_drawn_where_its_bone_is() {
    let folder = folder();
    let armed = "puppet.gltf --attach hand=props/card.obj --texture card/*=props/paint.png";
    folder.succeeds(&format!("render {armed} {FLAT} --orthographic -o armed.png"));

    // The body is 1.4 high. The card is 1 high, and starts 0.4 above the ground.
    let picture = folder.picture("armed.png");
    let [_, body_top, body_right, ground] = edges(&picture, |pixel| pixel == BLUE).map(f64::from);
    let [card_left, card_top, _, card_bottom] = edges(&picture, |pixel| pixel == PAINT).map(f64::from);
    let pixels_per_unit = (ground - body_top) / 1.4;
    assert!((card_top - body_top).abs() <= 1.0);
    assert!((ground - card_bottom - 0.4 * pixels_per_unit).abs() <= 1.5);
    assert!((card_left - body_right - 0.25 * pixels_per_unit).abs() <= 1.5);
}

fn has_colour(picture: &image::RgbaImage, colour: [u8; 4]) -> bool {
    picture.pixels().any(|pixel| pixel.0 == colour)
}

#[test]
fn a_scene_file_plays_its_own_clips_in_every_command() {
    let folder = folder();
    folder.put("camp.scene.toml", include_str!("../stored/scene-1.scene.toml"));
    folder.put("look.toml", "[ink]\nwidth = 2");

    folder.succeeds(&format!("render camp.scene.toml {FLAT} -o frames/{{frame}}.png"));
    let frames = folder.files_in("frames");
    assert_eq!(frames.len(), 25);
    assert_ne!(frames[0].1, frames[1].1);

    folder.succeeds(&format!("render . {FLAT} -o stills/{{model}}.png"));
    assert_eq!(folder.names_in("stills"), ["camp.png", "card.png", "puppet.png"]);

    // The painted card is edge-on from the south and the north.
    folder.succeeds("sprites camp.scene.toml --style unlit --directions 4 --frames 3 --size 64 -o sheet.png");
    let sheet: Value = serde_json::from_slice(&std::fs::read(folder.path("sheet.json")).unwrap()).unwrap();
    assert_eq!(sheet["frames"].as_object().unwrap().len(), 4 * 3);
    assert!(has_colour(&folder.picture("sheet.png"), PAINT));

    let report = folder.succeeds("bench camp.scene.toml --style cel --size 16 --frames 1 --instances 3 --json -");
    let report: Value = serde_json::from_str(&report).unwrap();
    assert_eq!(report["results"][0]["triangles"], 3 * (4 * 12 + 2 * 2));
}
