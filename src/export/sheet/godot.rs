//! All pages as one Godot 4 `SpriteFrames` resource, in its text format.

use super::{Layer, Names, SpriteSheet, reference};
use crate::export::Region;

pub(super) fn sprite_frames(sheet: &SpriteSheet, names: &Names) -> String {
    let [width, height] = sheet.cell_size;
    let cells =
        || sheet.pages.iter().enumerate().flat_map(|(index, page)| page.cells.iter().map(move |cell| (index, cell)));
    let steps = 1 + sheet.pages.len() + cells().count();
    let mut sections = vec![format!("[gd_resource type=\"SpriteFrames\" load_steps={steps} format=3]")];
    for page in 0..sheet.pages.len() {
        let path = quoted(&reference(&names.picture(page, Layer::Color)));
        sections.push(format!("[ext_resource type=\"Texture2D\" path={path} id=\"page_{page}\"]"));
    }
    for (page, placed) in cells() {
        let (Region { x, y, w, h }, kept) = (placed.region, sheet.cell(placed).kept);
        // A margin's size is all that trimming took, from both sides.
        let margin = format!("Rect2({}, {}, {}, {})", kept.x, kept.y, width - w, height - h);
        sections.push(format!(
            "[sub_resource type=\"AtlasTexture\" id=\"frame_{}_{}\"]\natlas = ExtResource(\"page_{page}\")\n\
             region = Rect2({x}, {y}, {w}, {h})\nmargin = {margin}",
            placed.tag, placed.frame
        ));
    }
    let animations = sheet.tags.iter().enumerate().map(|(index, tag)| {
        let frame = |frame| format!("{{\n\"duration\": 1.0,\n\"texture\": SubResource(\"frame_{index}_{frame}\")\n}}");
        let frames = (0..tag.cells.len()).map(frame).collect::<Vec<_>>().join(", ");
        let (loops, name, speed) = (tag.playback.loops, quoted(&tag.name), (tag.playback.fps * 1e4).round() / 1e4);
        format!("{{\n\"frames\": [{frames}],\n\"loop\": {loops},\n\"name\": &{name},\n\"speed\": {speed:?}\n}}")
    });
    let [x, y] = [0, 1].map(|axis| f64::from(sheet.cell_size[axis]) / 2.0 - f64::from(sheet.pivot[axis]));
    let animations = animations.collect::<Vec<_>>().join(", ");
    sections.push(format!("[resource]\nanimations = [{animations}]\nmetadata/offset = Vector2({x}, {y})\n"));
    sections.join("\n\n")
}

fn quoted(text: &str) -> String {
    let escape = |letter: char| match letter {
        '"' | '\\' => format!("\\{letter}"),
        _ if letter.is_control() => format!("\\u{:04x}", u32::from(letter)),
        _ => letter.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
