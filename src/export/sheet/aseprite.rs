//! One page as the JSON that Aseprite exports: a hash of frames, named by their numbers as Phaser needs them.

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::{Layer, Names, Placed, SpriteSheet, reference};
use crate::export::Region;
use crate::{Error, Result};

/// Of what is under `meta.acetate`.
const VERSION: u32 = 1;

#[derive(Serialize)]
struct Document {
    #[serde(serialize_with = "numbered")]
    frames: Vec<Value>,
    meta: Value,
}

/// Some readers go by the order of the keys, and a JSON map would sort "10" before "2".
fn numbered<S: Serializer>(frames: &[Value], serializer: S) -> std::result::Result<S::Ok, S::Error> {
    serializer.collect_map(frames.iter().enumerate())
}

pub(super) fn json(sheet: &SpriteSheet, index: usize, names: &Names) -> Result<Vec<u8>> {
    let (page, [width, height], [pivot_x, pivot_y]) = (&sheet.pages[index], sheet.cell_size, sheet.pivot);
    let whole = Region { x: 0, y: 0, w: width, h: height };
    let frame = |placed: &Placed| {
        let kept = sheet.cell(placed).kept;
        json!({
            "frame": placed.region,
            "rotated": false,
            "trimmed": kept != whole,
            "spriteSourceSize": kept,
            "sourceSize": { "w": width, "h": height },
            "duration": sheet.tags[placed.tag].playback.ticks(placed.frame as u32, 1000.0).max(1),
            "pivot": { "x": f64::from(pivot_x) / f64::from(width), "y": f64::from(pivot_y) / f64::from(height) },
        })
    };

    let (mut tags, mut from) = (Vec::new(), 0);
    for run in page.cells.chunk_by(|a, b| a.tag == b.tag) {
        let tag = &sheet.tags[run[0].tag];
        let mut entry = json!({
            "name": tag.name, "from": from, "to": from + run.len() - 1, "direction": "forward", "color": "#000000ff",
        });
        if !tag.playback.loops {
            entry["repeat"] = "1".into();
        }
        tags.push(entry);
        from += run.len();
    }

    let pages: Vec<String> = (0..sheet.pages.len()).map(|page| reference(&names.path(page, ".json"))).collect();
    let mut own = json!({ "version": VERSION, "pixelsPerUnit": sheet.pixels_per_unit, "pages": pages });
    if sheet.layers.contains(&Layer::Normal) {
        own["normalImage"] = reference(&names.picture(index, Layer::Normal)).into();
    }
    if sheet.layers.contains(&Layer::Depth) {
        own["depthImage"] = reference(&names.picture(index, Layer::Depth)).into();
        own["depthRange"] = json!({ "black": sheet.depth_range[0], "white": sheet.depth_range[1] });
    }
    let pivot = json!({ "frame": 0, "bounds": whole, "pivot": { "x": pivot_x, "y": pivot_y } });
    let meta = json!({
        "app": env!("CARGO_PKG_NAME"),
        "version": env!("CARGO_PKG_VERSION"),
        "image": reference(&names.picture(index, Layer::Color)),
        "format": "RGBA8888",
        "size": { "w": page.size[0], "h": page.size[1] },
        "scale": "1",
        "frameTags": tags,
        "layers": [{ "name": "model", "opacity": 255, "blendMode": "normal" }],
        "slices": [{ "name": "pivot", "color": "#0000ffff", "keys": [pivot] }],
        "acetate": own,
    });
    let document = Document { frames: page.cells.iter().map(frame).collect(), meta };
    Ok((serde_json::to_string_pretty(&document).map_err(Error::output)? + "\n").into_bytes())
}
