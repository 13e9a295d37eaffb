//! Layers of a sprite sheet, stacked as a game would stack them, and the places of bones.

use image::{Rgba, RgbaImage};
use serde_json::json;

use crate::binary::Folder;
use crate::puppet::{GREEN, RED, edges};
use crate::sheet::Page;

/// At a fixed scale and pivot, so that sheets of other parts line up.
const WAVE: &str = "puppet.gltf --animation Wave --frames 3 --size 96 --pixels-per-unit 20 --pivot 48,64";
const LAYERS: &str = "--layer glove=hand --layer mask=no*";
const BACKDROP: Rgba<u8> = Rgba([200, 180, 140, 255]);

fn layer(folder: &Folder, json: &str, index: usize) -> Page {
    Page::read(folder, json, &format!("/meta/acetate/layers/{index}/image"))
}

/// The cells laid over a backdrop, from the bottom up.
fn stacked(cells: &[&RgbaImage]) -> RgbaImage {
    let mut picture = RgbaImage::from_pixel(cells[0].width(), cells[0].height(), BACKDROP);
    for cell in cells {
        for (below, above) in picture.pixels_mut().zip(cell.pixels()) {
            let alpha = f32::from(above[3]) / 255.0;
            for channel in 0..3 {
                let level = f32::from(above[channel]) * alpha + f32::from(below[channel]) * (1.0 - alpha);
                below[channel] = level.round() as u8;
            }
        }
    }
    picture
}

/// Each frame of one page with all its layers, in the order that the JSON gives.
fn stack_page(folder: &Folder, json: &str) -> Vec<RgbaImage> {
    let main = Page::read(folder, json, "/meta/image");
    let own = &main.json["meta"]["acetate"];
    let shadow = own.get("shadowImage").map(|_| Page::read(folder, json, "/meta/acetate/shadowImage"));
    let listed = own["layers"].as_array().unwrap();
    let layers: Vec<Page> = (0..listed.len()).map(|index| layer(folder, json, index)).collect();

    let mut pictures = Vec::new();
    for frame in 0..main.cells.len() {
        let mut cells: Vec<&RgbaImage> = shadow.iter().map(|shadow| &shadow.cells[frame]).collect();
        cells.push(&main.cells[frame]);
        for name in main.json["frames"][frame.to_string()]["layerOrder"].as_array().unwrap() {
            let index = listed.iter().position(|layer| layer["name"] == *name).unwrap();
            cells.push(&layers[index].cells[frame]);
        }
        pictures.push(stacked(&cells));
    }
    pictures
}

/// The share of the pixels that `whole` covers in which `found` is visibly different.
fn share_wrong(found: &[RgbaImage], whole: &Page) -> f64 {
    const VISIBLE: u8 = 12;
    assert_eq!(found.len(), whole.cells.len());
    let mut wrong = 0;
    let mut covered = 0;
    for (found, cell) in found.iter().zip(&whole.cells) {
        covered += cell.pixels().filter(|pixel| pixel[3] > 0).count();
        for (a, b) in found.pixels().zip(stacked(&[cell]).pixels()) {
            if (0..3).any(|channel| a[channel].abs_diff(b[channel]) > VISIBLE) {
                wrong += 1;
            }
        }
    }
    f64::from(wrong) / covered as f64
}

#[test]
fn the_layers_stack_to_the_whole_picture() {
    let folder = Folder::with_puppet();
    // Two layers neither shade each other nor share a line, so thick ink and shadows are exact only with one.
    for (look, layers) in [
        ("--style pixel", LAYERS),
        ("--background white", LAYERS),
        ("--set ink.width=2", "--layer gear=hand,no*"),
        ("--set shadow.ground=true", "--layer gear=hand,no*"),
        ("--set shadow.ground=true", "--layer gear=hand,no* --shadow-layer"),
    ] {
        let whole = Page::render(&folder, &format!("{WAVE} {look}"));
        let main = Page::render(&folder, &format!("{WAVE} {look} {layers}"));
        let wrong = share_wrong(&stack_page(&folder, "s.json"), &whole);
        let main_alone: Vec<RgbaImage> = main.cells.iter().map(|cell| stacked(&[cell])).collect();
        let wrong_without_layers = share_wrong(&main_alone, &whole);
        assert!(
            wrong < 0.005 && wrong < wrong_without_layers / 10.0,
            "{look} {layers}: {wrong}, {wrong_without_layers}"
        );
    }
}

#[test]
fn the_main_sheet_has_no_hole_or_shadow_where_gear_was() {
    let folder = Folder::with_puppet();
    let look = "--set shadow.ground=true";
    let bare = Page::render(&folder, &format!("{WAVE} {look} --hide hand --hide nose"));
    let main = Page::render(&folder, &format!("{WAVE} {look} {LAYERS}"));
    let cells: Vec<RgbaImage> = main.cells.iter().map(|cell| stacked(&[cell])).collect();
    let wrong = share_wrong(&cells, &bare);
    // Hiding changes the bounds that the shadow map is fitted to, and so a few pixels at the shadow's edge.
    assert!(wrong < 0.02, "{wrong}");

    let flat = format!("{WAVE} --style unlit --samples 1");
    let bare = Page::render(&folder, &format!("{flat} --hide hand --hide nose"));
    assert!(Page::render(&folder, &format!("{flat} {LAYERS}")).cells == bare.cells);
}

#[test]
fn gear_is_hidden_by_the_body_and_by_no_other_layer() {
    let folder = Folder::with_puppet();
    let line = format!("{WAVE} --style unlit --samples 1 --elevation 0 --directions 4");
    Page::render(&folder, &format!("{line} --layer mask=nose"));
    let mask = layer(&folder, "s.json", 0);
    assert!(mask.cells[0].pixels().any(|pixel| pixel.0 == RED));
    assert!(mask.cells.iter().flat_map(|cell| cell.pixels()).all(|pixel| pixel.0 == RED || pixel[3] == 0));
    assert!(mask.cells[6].pixels().all(|pixel| pixel[3] == 0), "from behind, the body hides the nose");

    let page = Page::render(&folder, &format!("{line} --layer mask=nose --layer armour=body"));
    assert!(layer(&folder, "s.json", 0).cells[6].pixels().any(|pixel| pixel.0 == RED));
    assert_eq!(page.json["frames"]["0"]["layerOrder"], json!(["armour", "mask"]));
    assert_eq!(page.json["frames"]["6"]["layerOrder"], json!(["mask", "armour"]));
}

#[test]
fn trimmed_pages_maps_and_godot_cover_every_layer() {
    let folder = Folder::with_puppet();
    let line = format!("{WAVE} {LAYERS} --shadow-layer");
    Page::render(&folder, &line);
    let untrimmed = stack_page(&folder, "s.json");

    let first = Page::render(&folder, &format!("{line} --trim --max-size 160x96 --normals --depth --godot"));
    let pages = first.json["meta"]["acetate"]["pages"].as_array().unwrap();
    assert!(pages.len() > 1);
    assert!(pages.iter().flat_map(|name| stack_page(&folder, name.as_str().unwrap())).eq(untrimmed));

    let alphas =
        |page: Page| -> Vec<u8> { page.cells.iter().flat_map(|cell| cell.pixels().map(|pixel| pixel[3])).collect() };
    for map in ["normalImage", "depthImage"] {
        let map = Page::read(&folder, "s-2.json", &format!("/meta/acetate/layers/1/{map}"));
        assert!(alphas(map) == alphas(layer(&folder, "s-2.json", 1)));
    }

    let resource = |name: &str| std::fs::read_to_string(folder.path(name)).unwrap();
    for name in ["glove", "shadow"] {
        assert_eq!(resource(&format!("s_{name}.tres")), resource("s.tres").replace(".png", &format!("_{name}.png")));
    }
}

#[test]
fn a_bone_is_where_its_mesh_is_drawn() {
    let folder = Folder::with_puppet();
    let line = format!("{WAVE} --style unlit --samples 1 --only hand --trim --bone hand --bone root");
    let page = Page::render(&folder, &line);
    for (frame, cell) in page.cells.iter().enumerate() {
        let bones = &page.json["frames"][frame.to_string()]["bones"];
        assert_eq!(bones["root"], json!({ "x": 48.0, "y": 64.0 }));
        let [left, top, right, bottom] = edges(cell, |pixel| pixel == GREEN).map(f64::from);
        assert!((bones["hand"]["x"].as_f64().unwrap() - left.midpoint(right)).abs() < 0.75, "{frame}");
        assert!((bones["hand"]["y"].as_f64().unwrap() - top.midpoint(bottom)).abs() < 0.75, "{frame}");
    }
}

#[test]
fn a_layer_that_cannot_be_made_is_refused() {
    let folder = Folder::with_puppet();
    for (arguments, expected) in [
        ("--layer hand", "NAME=PATTERN"),
        ("--layer glove=hnad", "did you mean `hand`?"),
        ("--layer ../glove=hand", "use letters"),
        ("--layer Normal=hand", "is kept for"),
        ("--layer a=hand --layer A=nose", "given twice"),
        ("--layer a=hand --hide hand", "would be empty"),
        ("--shadow-layer --background red", "transparent background"),
        ("--bone hnad", "did you mean `hand`?"),
    ] {
        folder.fails(&format!("sprites puppet.gltf -o s.png {arguments}"), 2, expected);
    }
    assert_eq!(folder.names(), ["puppet.gltf"]);
}
