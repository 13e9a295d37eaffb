//! The `pixel` style: its colours, its noise, its steadiness and its files.

use std::collections::HashSet;

use acetate::{Scene, Style, View};
use image::{GenericImageView, RgbaImage};

use crate::binary::Folder;
use crate::sheet::Page;

/// Smooth gradients of several hues, such as a painted texture has.
const GRADIENTS: &str = "--style pixel --set toon.sky=1 --set toon.softness=1 --set light2.color=#c04000";
const UNFINISHED: &str = "--set pixel_art.colors=0 --set pixel_art.clean=false";

fn colors<'a>(pictures: impl IntoIterator<Item = &'a RgbaImage>) -> HashSet<[u8; 4]> {
    pictures.into_iter().flat_map(|picture| picture.pixels().map(|pixel| pixel.0)).collect()
}

/// Pixels that touch none of their own colour, even at a corner.
fn lone_pixels(picture: &RgbaImage) -> usize {
    let mut count = 0;
    for y in 1..picture.height() - 1 {
        for x in 1..picture.width() - 1 {
            let around = picture.view(x - 1, y - 1, 3, 3);
            if around.pixels().filter(|(.., pixel)| *pixel == picture[(x, y)]).count() == 1 {
                count += 1;
            }
        }
    }
    count
}

/// `None` unless the PNG is indexed.
fn png_palette(folder: &Folder, name: &str) -> Option<Vec<u8>> {
    let file = std::io::Cursor::new(std::fs::read(folder.path(name)).unwrap());
    let reader = png::Decoder::new(file).read_info().unwrap();
    reader.info().palette.as_ref().map(|palette| palette.to_vec())
}

#[test]
fn a_sheet_has_at_most_32_colours_and_hardly_a_lone_pixel() {
    let folder = Folder::new();
    let line = format!("sprites builtin:knot {GRADIENTS} --size 48");
    folder.succeeds(&format!("{line} {UNFINISHED} -o raw.png"));
    folder.succeeds(&format!("{line} --set pixel_art.clean=false -o noisy.png"));
    folder.succeeds(&format!("{line} --set pixel_art.colors=6 -o six.png"));
    folder.succeeds(&format!("{line} -o art.png"));
    let [raw, noisy, six, art] = ["raw.png", "noisy.png", "six.png", "art.png"].map(|name| folder.picture(name));

    assert!(colors([&raw]).len() > 500);
    assert!((7..=32).contains(&colors([&art]).len()), "{}", colors([&art]).len());
    assert_eq!(colors([&six]).len(), 6);
    assert!(lone_pixels(&noisy) > 100);
    assert!(lone_pixels(&art) * 20 < lone_pixels(&noisy), "{} of {}", lone_pixels(&art), lone_pixels(&noisy));
    assert!(png_palette(&folder, "raw.png").is_none() && png_palette(&folder, "art.png").is_some());
}

#[test]
fn every_page_and_layer_has_the_same_palette() {
    let folder = Folder::with_puppet();
    let line = format!("puppet.gltf {GRADIENTS} --size 32 --max-size 128x32 --layer glove=hand --normals");
    Page::render(&folder, &line);
    let palette = png_palette(&folder, "s.png").unwrap();
    assert!(palette.len() <= 3 * 32);
    for name in ["s-2.png", "s_glove.png", "s-2_glove.png"] {
        assert_eq!(png_palette(&folder, name).as_ref(), Some(&palette), "{name}");
    }
    assert!(png_palette(&folder, "s_normal.png").is_none());
}

#[test]
fn a_still_part_stays_still_while_another_moves() {
    let folder = Folder::with_puppet();
    let line = format!("render puppet.gltf {GRADIENTS} --size 64 --azimuth 0 --animation Wave --frames 6");
    folder.succeeds(&format!("{line} -o {{frame}}.png"));
    let frames: Vec<RgbaImage> = (0..6).map(|frame| folder.picture(&format!("{frame}.png"))).collect();

    // Seen from the front, the hand is in the right half.
    let half = |frame: &RgbaImage, x: u32| frame.view(x, 0, 32, 64).to_image();
    assert!(colors([&half(&frames[0], 0)]).len() > 3);
    assert!(frames.iter().all(|frame| half(frame, 0) == half(&frames[0], 0)));
    assert!(half(&frames[1], 32) != half(&frames[0], 32));
}

#[test]
fn a_clip_has_one_palette_and_its_shards_equal_one_run() {
    let folder = Folder::new();
    let line = format!("render builtin:knot {GRADIENTS} --size 32 --turntable --frames 30");
    folder.succeeds(&format!("{line} -o whole/{{frame}}.png"));
    for shard in 1..=2 {
        folder.succeeds(&format!("{line} --shard {shard}/2 -o parts/{{frame}}.png"));
    }
    assert!(folder.files_in("whole") == folder.files_in("parts"));

    let frames: Vec<RgbaImage> = (0..30).map(|frame| folder.picture(&format!("whole/{frame}.png"))).collect();
    assert!(colors(&frames).len() <= 32);
    folder.succeeds(&format!("{line} -o turn.apng"));
    assert_eq!(png_palette(&folder, "turn.apng").unwrap(), png_palette(&folder, "whole/7.png").unwrap());
    assert!(folder.picture("turn.apng") == frames[0]);
}

#[test]
fn the_library_draws_the_still_that_the_command_writes() {
    let folder = Folder::new();
    folder.succeeds("render builtin:knot --style pixel --set toon.sky=1 --background #336699 --size 48 -o still.png");
    let written = folder.picture("still.png");
    assert!(colors([&written]).len() <= 32);
    assert_eq!(written[(0, 0)].0, [0x33, 0x66, 0x99, 255]);

    let mut style = Style::named("pixel").unwrap();
    style.set("toon.sky", "1").unwrap();
    style.set("background", "#336699").unwrap();
    let scene = Scene::load("builtin:knot").unwrap();
    let drawn = crate::binary::validating_renderer().render(&scene, &style, &View::new(48, 48)).unwrap();
    assert!(drawn.as_bytes() == written.as_raw());
}

#[test]
fn a_palette_file_gives_the_only_colours_in_its_own_order() {
    let folder = Folder::new();
    let entries: [[u8; 3]; 4] = [[224, 248, 208], [8, 24, 32], [136, 192, 112], [52, 104, 86]];
    let decimal: String = entries.iter().map(|[red, green, blue]| format!("{red} {green} {blue}\n")).collect();
    folder.put("p.gpl", &format!("GIMP Palette\nName: Greens\n#\n{decimal}"));
    folder.put("p.PAL", &format!("JASC-PAL\n0100\n4\n{decimal}"));
    folder.put("p.hex", "e0f8d0\n081820\n88c070\n346856\n");

    for file in ["p.gpl", "p.PAL", "p.hex"] {
        folder.succeeds(&format!("sprites builtin:knot {GRADIENTS} --size 32 --set palette={file} -o s.png"));
        assert!(png_palette(&folder, "s.png").unwrap().starts_with(entries.as_flattened()), "{file}");
        let found = colors([&folder.picture("s.png")]);
        assert!(found.len() > 2, "{file}");
        assert!(found.iter().all(|&[red, green, blue, alpha]| alpha == 0 || entries.contains(&[red, green, blue])));
    }
}

#[test]
fn a_piped_picture_is_indexed_as_its_file_is() {
    let folder = Folder::new();
    let line = "render builtin:knot --style pixel --size 32";
    folder.succeeds(&format!("{line} -o a.png"));
    let piped = folder.command(&format!("{line} -o -")).output().unwrap();
    assert!(png_palette(&folder, "a.png").is_some());
    assert_eq!(piped.stdout, std::fs::read(folder.path("a.png")).unwrap());
}
