//! A small model with no symmetry, for the tests that rewrite, rename or animate one.

use serde_json::json;

/// A GLB of one colour, with a clip `Slide` that takes two seconds.
pub fn glb([red, green, blue]: [f32; 3]) -> Vec<u8> {
    let corners: [[f32; 3]; 4] = [[-1.0, 0.0, 1.0], [1.5, 0.0, 0.5], [0.0, 0.0, -1.0], [0.2, 1.6, 0.0]];
    let positions = [0, 1, 3, 1, 2, 3, 2, 0, 3, 0, 2, 1].map(|corner| corners[corner]);
    let numbers = [positions.as_flattened(), &[0.0, 2.0], &[0.0, 0.0, 0.0, 3.0, 0.0, 0.0]].concat();
    let binary: Vec<u8> = numbers.into_iter().flat_map(f32::to_le_bytes).collect();
    let floats = |offset: u32, count: u32, kind: &str| json!({ "bufferView": 0, "byteOffset": offset, "componentType": 5126, "count": count, "type": kind });
    let channels = json!([{ "sampler": 0, "target": { "node": 0, "path": "translation" } }]);
    let mut text = json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 }, "material": 0 }] }],
        "materials": [{ "name": "paint", "pbrMetallicRoughness": { "baseColorFactor": [red, green, blue, 1] } }],
        "animations": [{ "name": "Slide", "samplers": [{ "input": 1, "output": 2 }], "channels": channels }],
        "accessors": [floats(0, 12, "VEC3"), floats(144, 2, "SCALAR"), floats(152, 2, "VEC3")],
        "bufferViews": [{ "buffer": 0, "byteLength": binary.len() }],
        "buffers": [{ "byteLength": binary.len() }],
    })
    .to_string()
    .into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let word = |number: usize| (number as u32).to_le_bytes();
    let header = [*b"glTF", word(2), word(28 + text.len() + binary.len()), word(text.len()), *b"JSON"];
    [header.as_flattened(), &text, &word(binary.len()), b"BIN\0", &binary].concat()
}
