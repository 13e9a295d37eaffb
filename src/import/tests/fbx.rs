use super::samples::fbx::{ascii, binary, rig};
use super::samples::{TRIANGLE, is_red, red_png};
use super::*;

#[test]
fn units_axes_skin_blend_shape_and_take_are_converted() {
    for bytes in [ascii(&rig()).into_bytes(), binary(&rig())] {
        let mut scene = Folder::new().write("a.fbx", bytes).write("skin.png", red_png()).load("a.fbx");
        assert!(scene.warnings().is_empty() && is_red(&scene.asset().images), "{:?}", scene.warnings());
        assert!(scene.asset().nodes.iter().any(|node| node.name == "Würfel"));
        assert_corners(&scene, &TRIANGLE);
        assert_eq!(scene.animations().collect::<Vec<_>>(), [("Nod", 1.0)]);
        scene.set_animation("Nod").unwrap();
        scene.set_time(0.25).unwrap();
        assert_corners(&scene, &[[0.0; 3], [1.25, 0.0, 0.0], [0.0, 1.0, 0.5]]);
        scene.set_morph("Wide", 1.0).unwrap();
        assert_corners(&scene, &[[0.0; 3], [2.0, 0.0, 0.0], [0.0, 1.0, 0.5]]);
    }
}

#[test]
fn the_up_option_replaces_the_axes_but_not_the_unit() {
    let options = LoadOptions { up: Some(crate::Axis::PositiveY), ..LoadOptions::default() };
    let scene = Folder::new().write("a.fbx", binary(&rig())).load_with("a.fbx", &options).unwrap();
    assert_corners(&scene, &[[0.0; 3], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0]]);
}

#[test]
fn the_colour_stands_in_for_a_missing_texture() {
    let scene = load("a.fbx", binary(&rig()));
    assert_warns(&scene, "Skin.PNG");
    assert!(scene.asset().materials[0].base_color.abs_diff_eq(glam::Vec4::new(1.0, 0.214, 0.0, 1.0), 1e-3));
}

#[test]
fn resaved_text_gives_the_same_model() {
    let text = ascii(&rig());
    for (how, bytes) in resaved(&text) {
        assert_eq!(contents(&load("a.fbx", bytes)), contents(&load("a.fbx", &text)), "{how}");
    }
}

#[test]
fn bad_files_are_refused() {
    let (text, bytes) = (ascii(&rig()), binary(&rig()));
    assert_refused("a.fbx", &bytes[..bytes.len() / 2], "cut off");
    assert_refused("a.fbx", &text[..text.find("Connections").unwrap()], "cut off");
    assert_refused("a.fbx", text.replace("a: 0,1,-3", "a: 0,7,-3"), "out of range");
    assert_refused("a.fbx", text.replace("a: 0,0,0,100,", "a: 0,0,0,1e999,"), "not a finite number");
}
