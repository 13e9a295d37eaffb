//! Animations and sprite sheets of a scene whose models each play a clip of their own.

use image::{GenericImageView, RgbaImage};

use crate::binary::Folder;
use crate::puppet::{GREEN, PUPPET, assert_unclipped, edges};
use crate::sheet::Page;

const CAST: &str = r#"version = 1
[[model]]
file = "puppet.gltf"
position = [-2, 0, 0]
animation = "Wave"
[[model]]
file = "slow.gltf"
position = [2, 0, 0]
animation = "Slow"
"#;

/// The left puppet waves in 1 second, and the right one in 1.75.
fn folder_with_cast() -> Folder {
    let mut slow: serde_json::Value = serde_json::from_str(PUPPET).unwrap();
    slow["animations"][0]["name"] = "Slow".into();
    slow["animations"][0]["samplers"][0]["input"] = 6.into();
    let times = serde_json::json!({ "bufferView": 6, "componentType": 5126, "count": 3, "type": "SCALAR" });
    slow["accessors"].as_array_mut().unwrap().push(times);
    slow["bufferViews"].as_array_mut().unwrap().push(serde_json::json!({ "buffer": 1, "byteLength": 12 }));
    slow["buffers"].as_array_mut().unwrap().push(serde_json::json!({ "byteLength": 12, "uri": "times.bin" }));

    let folder = Folder::with_puppet();
    std::fs::write(folder.path("times.bin"), [0.0_f32, 0.875, 1.75].map(f32::to_le_bytes).as_flattened()).unwrap();
    folder.put("slow.gltf", &slow.to_string());
    folder.put("cast.scene.toml", CAST);
    folder
}

/// How far the hand in one half of each frame is above where it starts, from 0 to 4.
fn hand_heights(frames: &[RgbaImage], half: u32) -> Vec<u32> {
    let mut tops = Vec::new();
    for frame in frames {
        let width = frame.width() / 2;
        let part = frame.view(half * width, 0, width, frame.height()).to_image();
        tops.push(f64::from(edges(&part, |pixel| pixel == GREEN)[1]));
    }
    let highest = tops.iter().copied().fold(f64::MAX, f64::min);
    tops.iter().map(|top| (4.0 * (tops[0] - top) / (tops[0] - highest)).round() as u32).collect()
}

#[track_caller]
fn assert_both_loop(frames: &[RgbaImage]) {
    assert_eq!(hand_heights(frames, 0), [0, 2, 4, 2, 0, 2, 4, 2]);
    assert_eq!(hand_heights(frames, 1), [0, 1, 2, 3, 4, 3, 2, 1]);
}

#[test]
fn each_clip_loops_a_whole_number_of_times_within_the_longest() {
    let folder = folder_with_cast();
    let look = "--style unlit --samples 1 --size 192x96 --elevation 0 --frames 8";
    folder.succeeds(&format!("render cast.scene.toml {look} --azimuth 0 --orthographic -o {{frame}}.png"));
    let frames: Vec<RgbaImage> = (0..8).map(|frame| folder.picture(&format!("{frame}.png"))).collect();
    assert_both_loop(&frames);

    folder.succeeds("render cast.scene.toml --size 32 -o cast.apng");
    let file = std::io::Cursor::new(std::fs::read(folder.path("cast.apng")).unwrap());
    let animation = png::Decoder::new(file).read_info().unwrap().info().animation_control.unwrap();
    assert_eq!(animation.num_frames, 44, "1.75 seconds at 25 a second");

    let page = Page::render(&folder, &format!("cast.scene.toml {look} --directions 1"));
    assert_eq!(page.tags(), [("scene_S", [0, 7])]);
    assert_both_loop(&page.cells);
    for cell in &page.cells {
        assert_unclipped(cell);
    }
}

#[test]
fn a_folder_of_models_takes_in_its_scene_files_and_tells_what_it_cannot_read() {
    let folder = folder_with_cast();
    folder.put("source.blend", "BLENDER");
    folder.fails("render . --size 16 -o out/{model}.png", 0, "passed over 1 file(s)");
    assert_eq!(folder.names_in("out"), ["cast.png", "puppet.png", "slow.png"]);
}
