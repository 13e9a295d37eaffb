//! Every writer on a disk that fails. To cover a new format, add a line to `WRITERS`.

use std::fs;
use std::path::Path;

use super::sheet::{Cell, Layer, Map, Packing, Tag};
use super::sink::failing_disk;
use super::*;
use crate::lines::Strokes;
use crate::sources::Sources;
use crate::{Image, Result};

/// Writes a small sample to a path, on the calling thread.
type Writer = fn(&Path) -> Result<()>;

/// Video is not here, as ffmpeg writes its files. `tests/suite/video.rs` limits their size.
const WRITERS: &[(&str, Writer)] = &[
    ("still.png", still),
    ("still.jpg", still),
    ("still.webp", still),
    ("still.gif", still),
    ("film.apng", film),
    ("film.gif", film),
    ("film.webp", film),
    ("bands.png", bands),
    ("still.exr", still),
    ("bands.exr", bands),
    ("layers.psd", layers),
    ("layers.ora", layers),
    ("drawing.svg", drawing),
    ("sheet.png", sheet),
    ("report.json", |path| write_file(path, b"{ \"version\": 1 }")),
];

const SIZE: [u32; 2] = [24, 16];
const PLAYBACK: Playback = Playback { frames: 2, fps: 10.0, loops: true };

fn picture(number: u32) -> Image {
    Image::from_fn(SIZE[0], SIZE[1], |x, y| [(x * y * 37) as u8, (x * 91 + number * 50) as u8, (y * 53) as u8, 255])
}

fn still(path: &Path) -> Result<()> {
    picture(0).save(path)
}

fn stream(mut file: StreamedFile) -> Result<()> {
    file.add(picture(0))?;
    file.add(picture(1))?;
    file.finish()
}

fn film(path: &Path) -> Result<()> {
    stream(StreamedFile::animation(
        path,
        Header { size: SIZE, color: PngColor::Rgb, dpi: None, meaning: Meaning::Colors },
        PLAYBACK,
    )?)
}

fn bands(path: &Path) -> Result<()> {
    stream(StreamedFile::banded(
        path,
        Header { size: [SIZE[0], 2 * SIZE[1]], color: PngColor::Rgb, dpi: None, meaning: Meaning::Colors },
    )?)
}

fn layers(path: &Path) -> Result<()> {
    let mut file = LayeredFile::new(path, SIZE, None, vec![LayerInfo::new("Flats", &[], Blending::Normal)])?;
    file.add(vec![picture(0)], picture(1))?;
    file.finish()
}

fn drawing(path: &Path) -> Result<()> {
    let drawing = Drawing {
        title: String::new(),
        size: SIZE,
        dpi: None,
        backdrop: Backdrop::Picture(picture(0)),
        strokes: Strokes::default(),
        warnings: Vec::new(),
        sources: Sources::default(),
    };
    drawing.save_svg(path)
}

/// Two pages, their JSON and a Godot resource.
fn sheet(path: &Path) -> Result<()> {
    let cell = |number| Cell {
        kept: Region::whole(&picture(number)),
        images: vec![picture(number)],
        layer_order: Vec::new(),
        bone_positions: Vec::new(),
    };
    let tags = vec![Tag { name: "walk".to_owned(), playback: PLAYBACK, cells: vec![cell(0), cell(1)] }];
    let sheet = SpriteSheet {
        pages: Packing { max_size: SIZE, padding: 0, tight: false }.pages(&tags),
        tags,
        planes: vec![Layer::Main.plane(Map::Color)],
        layer_names: Vec::new(),
        bone_names: Vec::new(),
        cell_size: SIZE,
        pivot: [0; 2],
        pixels_per_unit: 1.0,
        depth_range: [0.0; 2],
        palette: None,
        godot: true,
        sources: Sources::default(),
    };
    sheet.save(path).map(drop)
}

#[test]
fn a_write_that_fails_at_any_byte_is_reported_and_leaves_only_the_old_file() {
    for (name, write) in WRITERS {
        let scratch = tempfile::tempdir().unwrap();
        let (outcome, length) = failing_disk::run(None, || write(&scratch.path().join(name)));
        outcome.unwrap();
        assert!(length > 0, "{name} was not written through a sink");

        // An encoder's closing chunks lie in its last few bytes, and it may write them apart.
        for failing_byte in [0, length / 2, length - 13, length - 1] {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join(name);
            fs::write(&path, "old").unwrap();

            let (outcome, _) = failing_disk::run(Some(failing_byte), || write(&path));
            let case = format!("{name} at byte {failing_byte} of {length}");
            assert!(outcome.expect_err(&case).to_string().contains("the disk is full"), "{case}");
            assert_eq!(fs::read(&path).unwrap(), b"old", "{case}");
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1, "{case}");
        }
    }
}
