//! Styles on a material that declares MToon with an outline of its own.

use serde_json::json;

use crate::binary::Folder;

/// `outlined.gltf` and `plain.gltf`: one tetrahedron, with a wide MToon outline and with none.
fn with_avatars() -> Folder {
    let folder = Folder::new();
    let corners: [[f32; 3]; 4] = [[-1.0, 0.0, 1.0], [1.5, 0.0, 0.5], [0.0, 0.0, -1.0], [0.2, 1.6, 0.0]];
    let positions = [0, 1, 3, 1, 2, 3, 2, 0, 3, 0, 2, 1].map(|corner| corners[corner]);
    let bytes: Vec<u8> = positions.as_flattened().iter().flat_map(|number| number.to_le_bytes()).collect();
    std::fs::write(folder.path("positions.bin"), &bytes).unwrap();

    for (name, outline_mode) in [("outlined.gltf", "worldCoordinates"), ("plain.gltf", "none")] {
        let mtoon = json!({ "specVersion": "1.0", "outlineWidthMode": outline_mode, "outlineWidthFactor": 0.3 });
        let gltf = json!({
            "asset": { "version": "2.0" },
            "scenes": [{ "nodes": [0] }],
            "nodes": [{ "mesh": 0 }],
            "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 }, "material": 0 }] }],
            "materials": [{ "name": "skin", "extensions": { "VRMC_materials_mtoon": mtoon } }],
            "accessors": [{ "bufferView": 0, "componentType": 5126, "count": positions.len(), "type": "VEC3" }],
            "bufferViews": [{ "buffer": 0, "byteLength": bytes.len() }],
            "buffers": [{ "uri": "positions.bin", "byteLength": bytes.len() }],
        });
        std::fs::write(folder.path(name), gltf.to_string()).unwrap();
    }
    folder
}

fn picture(folder: &Folder, line: &str) -> image::RgbaImage {
    folder.succeeds(&format!("{line} -o out.png"));
    folder.picture("out.png")
}

#[test]
fn ink_of_the_default_width_is_drawn_when_it_is_asked_for() {
    let folder = with_avatars();
    std::fs::write(folder.path("inked.toml"), "ink.width = '0.3%'").unwrap();
    let render = |options: &str| picture(&folder, format!("render outlined.gltf --size 96 {options}").trim());

    // Neither 0.3% nor 0.31% of this picture is more than the least width of one pixel.
    let inked = render("--set ink.width=0.31% --set ink.color=red");
    assert!(inked != render("--set ink.color=red"));
    for options in ["--set ink.width=0.3%", "--set materials.skin.ink.width=0.3%", "--style inked.toml"] {
        assert!(render(&format!("{options} --set ink.color=red")) == inked, "{options}");
    }
}

#[test]
fn sprites_make_room_only_for_an_outline_that_is_drawn() {
    let folder = with_avatars();
    let sheet =
        |model: &str, options: &str| picture(&folder, &format!("sprites {model} --size 48 --directions 1 {options}"));

    for options in ["--set shading=cel", "--set materials.skin.shading=cel", "--style cel --set mtoon.declared=true"] {
        assert!(sheet("outlined.gltf", options) == sheet("plain.gltf", options), "{options}");
    }

    let outlined = sheet("outlined.gltf", "--style mtoon");
    assert!(outlined != sheet("plain.gltf", "--style mtoon"));
    let is_on_edge = |x: u32, y: u32| x == 0 || y == 0 || x == outlined.width() - 1 || y == outlined.height() - 1;
    assert!(outlined.enumerate_pixels().all(|(x, y, pixel)| !is_on_edge(x, y) || pixel[3] == 0));
}
