//! One page as the JSON that Aseprite exports: a hash of frames, named by their numbers as Phaser needs them.

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::cells::{Layer, Map};
use super::contents::SpriteSheet;
use super::file_names::FileNames;
use super::packing::{Page, PlacedCell};
use crate::export::region::Region;
use crate::paths::file_name;
use crate::{Error, Result};

/// The version of our own fields, which are under `meta.acetate`.
const VERSION: u32 = 1;
const MILLISECONDS_PER_SECOND: f64 = 1000.0;

#[derive(Serialize)]
struct AsepriteJson {
    #[serde(serialize_with = "numbered")]
    frames: Vec<Value>,
    meta: Value,
}

/// Some readers go by the order of the keys, and a JSON map would sort "10" before "2".
fn numbered<S: Serializer>(frames: &[Value], serializer: S) -> std::result::Result<S::Ok, S::Error> {
    serializer.collect_map(frames.iter().enumerate())
}

pub(super) fn json(sheet: &SpriteSheet, page_index: usize, names: &FileNames) -> Result<String> {
    let page = &sheet.pages[page_index];
    let [pivot_x, pivot_y] = sheet.pivot;
    let pivot_key = json!({ "frame": 0, "bounds": whole_cell(sheet), "pivot": { "x": pivot_x, "y": pivot_y } });
    let meta = json!({
        "app": env!("CARGO_PKG_NAME"),
        "version": env!("CARGO_PKG_VERSION"),
        "image": file_name(&names.image(page_index, Layer::Main.plane(Map::Color))),
        "format": "RGBA8888",
        "size": { "w": page.size[0], "h": page.size[1] },
        "scale": "1",
        "frameTags": frame_tags(sheet, page),
        "layers": [{ "name": "model", "opacity": 255, "blendMode": "normal" }],
        "slices": [{ "name": "pivot", "color": "#0000ffff", "keys": [pivot_key] }],
        "acetate": own_fields(sheet, page_index, names),
    });

    let frames = page.cells.iter().map(|placed| frame(sheet, placed)).collect();
    let text = serde_json::to_string_pretty(&AsepriteJson { frames, meta }).map_err(Error::output)?;
    Ok(text + "\n")
}

fn whole_cell(sheet: &SpriteSheet) -> Region {
    let [w, h] = sheet.cell_size;
    Region { x: 0, y: 0, w, h }
}

fn frame(sheet: &SpriteSheet, placed: &PlacedCell) -> Value {
    let cell = sheet.cell(placed);
    let [width, height] = sheet.cell_size;
    let [pivot_x, pivot_y] = sheet.pivot.map(f64::from);
    let duration = sheet.tags[placed.tag].playback.ticks(placed.frame as u32, MILLISECONDS_PER_SECOND);
    let mut frame = json!({
        "frame": placed.region,
        "rotated": false,
        "trimmed": cell.kept != whole_cell(sheet),
        "spriteSourceSize": cell.kept,
        "sourceSize": { "w": width, "h": height },
        "duration": duration.max(1),
        "pivot": { "x": pivot_x / f64::from(width), "y": pivot_y / f64::from(height) },
    });

    if !cell.layer_order.is_empty() {
        frame["layerOrder"] = cell.layer_order.iter().map(|&layer| sheet.layer_names[layer].as_str()).collect();
    }
    for (name, &[x, y]) in sheet.bone_names.iter().zip(&cell.bone_positions) {
        frame["bones"][name] = json!({ "x": to_hundredths(x), "y": to_hundredths(y) });
    }
    frame
}

fn to_hundredths(pixels: f64) -> f64 {
    (pixels * 100.0).round() / 100.0
}

fn frame_tags(sheet: &SpriteSheet, page: &Page) -> Vec<Value> {
    let mut entries = Vec::new();
    let mut first_frame = 0;
    for run in page.cells.chunk_by(|a, b| a.tag == b.tag) {
        let tag = &sheet.tags[run[0].tag];
        let mut entry = json!({
            "name": tag.name,
            "from": first_frame,
            "to": first_frame + run.len() - 1,
            "direction": "forward",
            "color": "#000000ff",
        });
        if !tag.playback.loops {
            entry["repeat"] = "1".into();
        }
        entries.push(entry);
        first_frame += run.len();
    }
    entries
}

/// What Aseprite's format has no place for.
fn own_fields(sheet: &SpriteSheet, page_index: usize, names: &FileNames) -> Value {
    let pages: Vec<String> = (0..sheet.pages.len()).map(|page| file_name(&names.json(page))).collect();
    let mut fields = json!({ "version": VERSION, "pixelsPerUnit": sheet.pixels_per_unit, "pages": pages });

    let mut layers: Vec<Value> = sheet.layer_names.iter().map(|name| json!({ "name": name })).collect();
    for &plane in &sheet.planes {
        let image = Value::from(file_name(&names.image(page_index, plane)));
        let key = match plane.map {
            Map::Color => "image",
            Map::Normal => "normalImage",
            Map::Depth => "depthImage",
        };
        match plane.layer {
            Layer::Main if plane.map == Map::Color => {}
            Layer::Main => fields[key] = image,
            Layer::Named(index) => layers[index][key] = image,
            Layer::GroundShadow => fields["shadowImage"] = image,
        }
    }
    if !layers.is_empty() {
        fields["layers"] = layers.into();
    }

    if sheet.plane_index(Layer::Main, Map::Depth).is_some() {
        let [black, white] = sheet.depth_range;
        fields["depthRange"] = json!({ "black": black, "white": white });
    }
    fields
}
