//! Sprite sheets, read back through their JSON as an engine would read them.

use image::{GenericImageView, RgbaImage};
use serde_json::json;

use crate::binary::Folder;
use crate::puppet::{BLUE, GREEN, PUPPET, RED, assert_unclipped, edges};
use crate::sheet::{Page, numbers};

const FLAT: &str = "puppet.gltf --style unlit --samples 1";

#[test]
fn each_clip_and_direction_has_a_tag_at_one_scale_and_pivot() {
    let folder = Folder::with_puppet();
    let clips = "--animation wave --animation F* --once Fall --fps 3";
    let page = Page::render(&folder, &format!("{FLAT} {clips} --view side --directions 2 --size 96x64"));
    assert_eq!(page.tags(), [("Wave_E", [0, 2]), ("Wave_W", [3, 5]), ("Fall_E", [6, 9]), ("Fall_W", [10, 13])]);
    assert_eq!(page.json["meta"]["size"], json!({ "w": 4 * 96, "h": 4 * 64 }));
    assert_eq!([0, 2].map(|tag| page.json["meta"]["frameTags"][tag]["repeat"].as_str()), [None, Some("1")]);
    assert_eq!(["0", "1", "2"].map(|frame| numbers(&page.json["frames"][frame], ["duration"])[0]), [333, 334, 333]);
    page.cells.iter().for_each(assert_unclipped);

    let ([x, y], scale) = (page.pivot(), page.json["meta"]["acetate"]["pixelsPerUnit"].as_f64().unwrap());
    assert_eq!(page.json["frames"]["13"]["pivot"], json!({ "x": 0.5, "y": f64::from(y) / 64.0 }));
    for standing in [0, 1, 2, 3, 4, 5, 6, 10] {
        let [left, top, right, bottom] = edges(&page.cells[standing], |pixel| pixel == BLUE);
        assert_eq!((left + right, bottom, bottom - top), (2 * x, y, (1.4 * scale).round() as u32));
    }
    let noses = [0, 3].map(|frame| edges(&page.cells[frame], |pixel| pixel == RED)[0]);
    assert!(noses[0] > x && noses[1] < x);
}

#[test]
fn the_views_have_their_angles_and_the_light_stays_with_the_camera() {
    let folder = Folder::new();
    // The cube's sides are 2 long.
    let views =
        [("side", "E", [40, 40]), ("top-down", "S", [40, 40]), ("isometric", "SW", [57, 65]), ("2:1", "SW", [57, 63])];
    for (view, facing, size) in views {
        let look = "--set ink.width=0 --set shadow.enabled=false";
        let page =
            Page::render(&folder, &format!("builtin:cube {look} --view {view} --pixels-per-unit 20 --directions 4"));
        let [left, top, right, bottom] = edges(&page.cells[0], |pixel| pixel[3] > 0);
        assert!((right - left).abs_diff(size[0]) <= 1 && (bottom - top).abs_diff(size[1]) <= 1, "{view}");
        assert_eq!(page.tags()[0].0, format!("rest_{facing}"));
        let face = |cell: &RgbaImage| cell[(left + 10, bottom - 25)];
        assert!(page.cells.iter().all(|cell| face(cell) == face(&page.cells[0])), "{view}");
    }
}

#[test]
fn a_model_that_does_not_stand_on_its_origin_turns_about_its_middle() {
    let folder = Folder::new();
    for [x, y, z] in [[0, 0, 0], [500, -70, 9]] {
        let corners =
            [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(east, south)| format!("v {} {y} {}\n", x + east, z + south));
        folder.put("tile.obj", &(corners.concat() + "f 4 3 2 1"));
        let page = Page::render(&folder, "tile.obj --style unlit --view top-down --directions 4 --size 32");
        assert_eq!(page.pivot(), [16, 16]);
        page.cells.iter().for_each(|cell| assert_eq!(edges(cell, |pixel| pixel[3] > 0), [1, 1, 31, 31]));
    }
}

#[test]
fn nothing_is_clipped_whatever_the_ink_and_the_shadow() {
    let folder = Folder::with_puppet();
    for look in [
        "--size 40x56 --set ink.width=7",
        "--pixels-per-unit 9 --set ink.width=9%",
        "--size 48 --set shadow.ground=true",
    ] {
        let page = Page::render(&folder, &format!("puppet.gltf --animation all --frames 2 --directions 3 {look}"));
        assert_eq!((page.cells.len(), page.tags()[4].0), (18, "Run_1"));
        page.cells.iter().for_each(assert_unclipped);
    }
}

#[test]
fn pixel_sprites_are_crisp_and_still_parts_do_not_shimmer() {
    let folder = Folder::with_puppet();
    let ink = "--set ink.tint=0 --set ink.color=#ff00ff --set pixel_art.clean=false";
    let page = Page::render(&folder, &format!("puppet.gltf --style pixel {ink} --size 48 --animation Wave --frames 4"));
    let is_ink = |pixel: [u8; 4]| pixel == [255, 0, 255, 255];
    for cell in &page.cells {
        assert_unclipped(cell);
        assert!(cell.pixels().all(|pixel| pixel[3] == 0 || pixel[3] == 255));
    }
    let bare = Page::render(
        &folder,
        &format!(
            "puppet.gltf --style pixel --set ink.width=0 --size 48 --animation Wave --frames 4 --pixels-per-unit {} --pivot {},{}",
            page.json["meta"]["acetate"]["pixelsPerUnit"],
            page.pivot()[0],
            page.pivot()[1]
        ),
    );
    for (inked, bare) in page.cells.iter().zip(&bare.cells) {
        for (x, y) in (1..47).flat_map(|x| (1..47).map(move |y| (x, y))).filter(|&at| bare[at][3] == 0) {
            let is_beside = [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)].iter().any(|&at| bare[at][3] > 0);
            assert_eq!((is_ink(inked[(x, y)].0), inked[(x, y)][3] > 0), (is_beside, is_beside));
        }
    }
    // Seen from the front, the hand is in the right half.
    let [left, right] =
        [0, 24].map(|x| page.cells[..4].iter().map(|cell| cell.view(x, 0, 24, 48).to_image()).collect::<Vec<_>>());
    assert!(left.iter().all(|half| *half == left[0]) && right[1] != right[0]);
}

#[test]
fn in_place_and_a_fixed_scale_and_pivot_make_separate_sheets_agree() {
    let folder = Folder::with_puppet();
    let fixed = format!("{FLAT} --view side --directions 1 --size 64 --pixels-per-unit 20 --pivot 30,60");
    let rest = Page::render(&folder, &fixed);
    let run = Page::render(&folder, &format!("{fixed} --animation Run --frames 3 --in-place"));
    assert!(run.cells.len() == 3 && run.cells.iter().all(|cell| *cell == rest.cells[0]));
    assert_eq!(edges(&rest.cells[0], |pixel| pixel == BLUE), [26, 32, 34, 60]);
    let hand = Page::render(&folder, &format!("{fixed} --only hand --animation Wave --time 0.5"));
    let [_, top, _, bottom] = edges(&hand.cells[0], |pixel| pixel == GREEN);
    assert!((top + bottom).abs_diff(2 * (60 - 30)) <= 1, "the hand is 1.5 above the ground");
    folder.fails(&format!("sprites {fixed} --animation Run -o s.png"), 2, "do not fit a cell of 64x64");
}

#[test]
fn trimmed_pages_hold_the_same_cells_and_godot_gets_them_all() {
    let folder = Folder::with_puppet();
    let line = format!("{FLAT} --animation Wave --frames 3 --size 40");
    let whole = Page::render(&folder, &line);
    let first = Page::render(&folder, &format!("{line} --trim --padding 2 --max-size 100x80 --godot"));
    let names = first.json["meta"]["acetate"]["pages"].as_array().unwrap();
    assert_eq!(names[..2], ["s.json", "s-2.json"]);
    let pages: Vec<Page> =
        names.iter().map(|name| Page::read(&folder, name.as_str().unwrap(), "/meta/image")).collect();
    assert!(pages.iter().flat_map(|page| &page.cells).eq(&whole.cells));
    assert!(pages.iter().flat_map(Page::tags).map(|tag| tag.0).eq(whole.tags().iter().map(|tag| tag.0)));
    let [left, top, right, bottom] = edges(&whole.cells[0], |pixel| pixel[3] > 0);
    let (w, h) = (right - left, bottom - top);
    assert_eq!(numbers(&first.json["frames"]["1"]["frame"], ["x"]), [w + 2]);

    let resource = std::fs::read_to_string(folder.path("s.tres")).unwrap();
    let count = |text: &str| resource.matches(text).count();
    assert_eq!([count("[ext_resource"), count("[sub_resource"), count("SubResource(")], [pages.len(), 24, 24]);
    assert!(resource.contains(&format!(
        "Rect2(0, 0, {w}, {h})\nmargin = Rect2({left}, {top}, {}, {})",
        40 - w,
        40 - h
    )));
    assert!(resource.contains("\"loop\": true,\n\"name\": &\"Wave_SE\",\n\"speed\": 3.0\n"));
    folder.fails(&format!("sprites {line} --directions 1 --max-size 80x40 -o s.png"), 0, "Wave_S is split over pages");
}

#[test]
fn normal_and_depth_sheets_cover_the_same_pixels_outline_and_all() {
    let folder = Folder::with_puppet();
    for look in ["--style pixel", "--set ink.width=5 --trim"] {
        let color = Page::render(&folder, &format!("puppet.gltf {look} --size 48 --elevation 0 --normals --depth"));
        let [normal, depth] =
            ["normal", "depth"].map(|map| Page::read(&folder, "s.json", &format!("/meta/acetate/{map}Image")));
        for map in [&normal, &depth] {
            let alphas =
                |page: &Page| Vec::from_iter(page.cells.iter().flat_map(|cell| cell.pixels().map(|pixel| pixel[3])));
            assert!(alphas(map) == alphas(&color));
        }
        assert!(depth.cells.iter().flat_map(|cell| cell.pixels()).all(|pixel| pixel[3] == 0 || pixel[0] > 40));
        // Turned an eighth, the body's front faces left, and so does the outline under it.
        let [x, y] = color.pivot();
        for at in [(x - 4, y - 3), (x - 4, y)] {
            assert!(
                normal.cells[1][at].0.iter().zip([37, 128, 218]).all(|(found, wanted)| found.abs_diff(wanted) <= 1)
            );
        }
        let [black, white] =
            ["black", "white"].map(|end| color.json["meta"]["acetate"]["depthRange"][end].as_f64().unwrap());
        let front = black + (white - black) * f64::from(depth.cells[0][(x, y - 3)][0]) / 255.0;
        assert!((front - 0.2).abs() < 0.01, "{front}");
    }
}

#[test]
fn what_cannot_apply_is_refused() {
    let folder = Folder::with_puppet();
    for (arguments, expected) in [
        ("--animation Wvae", "did you mean `Wave`?"),
        ("--animation Jump*", "unknown animation"),
        ("--frames 4", "choose an animation"),
        ("--in-place", "choose an animation"),
        ("--animation Wave --once Fall", "choose it as an animation too"),
        ("--animation Wave --time 1 --frames 2", "one instant"),
        ("--directions 0", "from 1 to 360"),
        ("--view iso", "did you mean `isometric`?"),
        ("--elevation 91", "from -90 to 90"),
        ("--pixels-per-unit 0", "above 0"),
        ("--pixels-per-unit 1e30", "larger than a page"),
        ("--pixels-per-unit 100 --size 32", "it needs"),
        ("--size 2", "make the cell larger"),
        ("--pivot 0,500", "move the pivot"),
        ("--size 64 --max-size 32", "larger than a page"),
        ("--trim --background red", "transparent background"),
        ("-o s.jpg", ".png or .webp"),
    ] {
        folder.fails(&format!("sprites puppet.gltf -o s.png {arguments}"), 2, expected);
    }
    assert_eq!(folder.names(), ["puppet.gltf"]);
}

#[test]
fn a_folder_gets_a_sheet_for_each_model_and_a_bad_one_stops_no_other() {
    let folder = Folder::with_puppet();
    folder.put("cast/a.gltf", PUPPET);
    folder.put("cast/broken.gltf", "{");
    folder.put("cast/deep/c.gltf", PUPPET);
    let options = "--size 24 --animation Wave --frames 2";
    folder.fails(&format!("sprites cast {options} -o out/{{model}}.png"), 1, "1 of 3 models failed");
    assert_eq!(folder.names_in("out"), ["a.json", "a.png", "c.json", "c.png"]);

    folder.succeeds(&format!("sprites puppet.gltf {options} -o {{one}}.png"));
    assert!(folder.picture("out/c.png") == folder.picture("{one}.png"));

    folder.put("out/a.png", "kept");
    folder.succeeds(&format!("sprites cast/a.gltf puppet.gltf {options} --skip-existing -o out/{{model}}.png"));
    assert_eq!(std::fs::read(folder.path("out/a.png")).unwrap(), b"kept");
    folder.succeeds(&format!("sprites cast {options} --shard 3/3 -o part/{{model}}.png"));
    assert_eq!(folder.names_in("part"), ["c.json", "c.png"]);

    folder.fails("sprites cast -o s.png", 2, "put {model} in the output's name");
    folder.fails("sprites cast -o {model}{frame}.png", 2, "take {frame} out");
}

#[test]
fn one_models_second_page_is_not_replaced_by_anothers_first() {
    let folder = Folder::new();
    folder.put("orc.gltf", PUPPET);
    folder.put("orc-2.gltf", PUPPET);
    let line = "sprites orc.gltf orc-2.gltf --size 16 --directions 2 --max-size 16 -o {model}.png";
    folder.fails(line, 1, "orc-2.png was just written for orc.gltf");
    assert_eq!(Page::read(&folder, "orc-2.json", "/meta/image").tags()[0].0, "rest_N");
}

#[test]
fn pages_in_memory_are_what_saving_writes() {
    let folder = Folder::with_puppet();
    let scene = acetate::Scene::load(folder.path("puppet.gltf")).unwrap();
    let mut options = acetate::SpriteOptions::default();
    options.size = Some([24, 24]);
    options.max_size = [96, 24];
    options.normals = true;
    options.shadow_layer = true;
    options.layers.push(acetate::SpriteLayer::new("glove", ["hand"]));
    let mut renderer = crate::binary::validating_renderer();
    let sheet = renderer.render_sprites(&scene, &acetate::Style::default(), &options, |_| {}).unwrap();
    sheet.save(folder.path("s.png")).unwrap();

    let pages = sheet.pages("s.png").unwrap();
    assert_eq!(pages.len(), 2);
    let page = &pages[1];
    assert_eq!(page.json, std::fs::read_to_string(folder.path("s-2.json")).unwrap());
    assert!(page.depth.is_none() && page.layers[0].name == "glove");
    for (image, name) in [
        (&page.image, "s-2.png"),
        (page.normals.as_ref().unwrap(), "s-2_normal.png"),
        (page.shadow.as_ref().unwrap(), "s-2_shadow.png"),
        (&page.layers[0].image, "s-2_glove.png"),
        (page.layers[0].normals.as_ref().unwrap(), "s-2_glove_normal.png"),
    ] {
        assert!(image.as_bytes() == folder.picture(name).as_raw(), "{name}");
    }
}

#[test]
fn clear_pixels_beside_a_sprite_hold_its_colour() {
    let folder = Folder::new();
    let red = image::RgbImage::from_pixel(1, 1, image::Rgb([255, 0, 0]));
    red.save(folder.path("red.png")).unwrap();
    for (options, name) in [("", "s.png"), ("--trim --padding 3", "s.png"), ("", "s.webp")] {
        folder.succeeds(&format!(
            "sprites builtin:sphere:12 --texture red.png --style unlit --size 24 {options} -o {name}"
        ));
        let page = folder.picture(name);

        let mut edge_pixels = 0;
        for (x, y, pixel) in page.enumerate_pixels().filter(|(.., pixel)| pixel[3] == 0) {
            let around = image::imageops::crop_imm(&page, x.saturating_sub(1), y.saturating_sub(1), 3, 3).to_image();
            if around.pixels().any(|neighbour| neighbour[3] > 0) {
                assert!(pixel[0] > 250 && pixel[1] < 5 && pixel[2] < 5, "{options} {name}: {pixel:?} at {x}, {y}");
                edge_pixels += 1;
            }
        }
        assert!(edge_pixels > 100);
    }
}
