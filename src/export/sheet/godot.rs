//! All pages of one layer as a Godot 4 `SpriteFrames` resource, in its text format.

use super::cells::{Layer, Map, Tag};
use super::contents::SpriteSheet;
use super::file_names::FileNames;
use super::packing::PlacedCell;
use crate::export::region::Region;
use crate::paths::file_name;

pub(super) fn sprite_frames(sheet: &SpriteSheet, layer: Layer, names: &FileNames) -> String {
    let cell_count: usize = sheet.pages.iter().map(|page| page.cells.len()).sum();
    let load_steps = 1 + sheet.pages.len() + cell_count;
    let mut sections = vec![format!("[gd_resource type=\"SpriteFrames\" load_steps={load_steps} format=3]")];

    for page in 0..sheet.pages.len() {
        let path = quoted(&file_name(&names.image(page, layer.plane(Map::Color))));
        sections.push(format!("[ext_resource type=\"Texture2D\" path={path} id=\"page_{page}\"]"));
    }
    for (page_index, page) in sheet.pages.iter().enumerate() {
        for placed in &page.cells {
            sections.push(atlas_texture(sheet, page_index, placed));
        }
    }
    sections.push(resource(sheet));
    sections.join("\n\n")
}

fn atlas_texture(sheet: &SpriteSheet, page: usize, placed: &PlacedCell) -> String {
    let [cell_width, cell_height] = sheet.cell_size;
    let Region { x, y, w, h } = placed.region;
    let kept = sheet.cell(placed).kept;
    let lines = [
        format!("[sub_resource type=\"AtlasTexture\" id=\"frame_{}_{}\"]", placed.tag, placed.frame),
        format!("atlas = ExtResource(\"page_{page}\")"),
        format!("region = Rect2({x}, {y}, {w}, {h})"),
        // A margin's size is all that trimming took, from both sides.
        format!("margin = Rect2({}, {}, {}, {})", kept.x, kept.y, cell_width - w, cell_height - h),
    ];
    lines.join("\n")
}

fn resource(sheet: &SpriteSheet) -> String {
    let animations: Vec<String> = sheet.tags.iter().enumerate().map(|(index, tag)| animation(index, tag)).collect();
    let animations = animations.join(", ");

    let [cell_width, cell_height] = sheet.cell_size.map(f64::from);
    let [pivot_x, pivot_y] = sheet.pivot.map(f64::from);
    let offset_x = cell_width / 2.0 - pivot_x;
    let offset_y = cell_height / 2.0 - pivot_y;
    format!("[resource]\nanimations = [{animations}]\nmetadata/offset = Vector2({offset_x}, {offset_y})\n")
}

fn animation(tag_index: usize, tag: &Tag) -> String {
    const SPEED_STEPS: f64 = 1e4;
    let mut frames = Vec::new();
    for frame in 0..tag.cells.len() {
        frames.push(format!("{{\n\"duration\": 1.0,\n\"texture\": SubResource(\"frame_{tag_index}_{frame}\")\n}}"));
    }

    let frames = frames.join(", ");
    let loops = tag.playback.loops;
    let name = quoted(&tag.name);
    let speed = (tag.playback.fps * SPEED_STEPS).round() / SPEED_STEPS;
    format!("{{\n\"frames\": [{frames}],\n\"loop\": {loops},\n\"name\": &{name},\n\"speed\": {speed:?}\n}}")
}

fn quoted(text: &str) -> String {
    let mut escaped = String::new();
    for letter in text.chars() {
        match letter {
            '"' | '\\' => escaped += &format!("\\{letter}"),
            _ if letter.is_control() => escaped += &format!("\\u{:04x}", u32::from(letter)),
            _ => escaped.push(letter),
        }
    }
    format!("\"{escaped}\"")
}
