//! Pictures for print, and animated WebP.

use std::fs::File;
use std::io::BufReader;

use image::codecs::webp::WebPDecoder;
use image::{AnimationDecoder, ImageDecoder};

use crate::binary::Folder;

fn reader(folder: &Folder, name: &str) -> BufReader<File> {
    BufReader::new(File::open(folder.path(name)).unwrap())
}

#[test]
fn the_dpi_is_written_where_each_format_keeps_it() {
    let folder = Folder::new();
    let render = "render builtin:cube --style unlit --size 16 --dpi 254";
    for name in ["a.png", "a.jpg", "a.webp", "a.apng --turntable --frames 2"] {
        folder.succeeds(&format!("{render} -o {name}"));
    }
    for name in ["a.png", "a.apng"] {
        let dimensions = png::Decoder::new(reader(&folder, name)).read_info().unwrap().info().pixel_dims.unwrap();
        assert_eq!((dimensions.xppu, dimensions.yppu, dimensions.unit), (10_000, 10_000, png::Unit::Meter));
    }
    let jpeg = std::fs::read(folder.path("a.jpg")).unwrap();
    // After JFIF's version come the unit, 1 for the inch, and both densities.
    assert_eq!((&jpeg[6..11], &jpeg[13..18]), (&b"JFIF\0"[..], &[1, 0, 254, 0, 254][..]));
    let exif = WebPDecoder::new(reader(&folder, "a.webp")).unwrap().exif_metadata().unwrap().unwrap();
    let offset = usize::from(exif[18]);
    assert_eq!((&exif[10..12], &exif[offset..offset + 8]), (&[0x1a, 0x01][..], &[254, 0, 0, 0, 1, 0, 0, 0][..]));

    folder.succeeds("render builtin:cube --size 60x40 --dpi 254 -o a.svg");
    let svg = std::fs::read_to_string(folder.path("a.svg")).unwrap();
    assert!(svg.contains(r#"width="6mm" height="4mm" viewBox="0 0 60 40""#), "{svg}");
    assert!(svg.contains(r#"<image width="60" height="40""#), "{svg}");

    folder.fails(&format!("{render} -o a.gif"), 2, "no place for a dpi");
    folder.fails("render builtin:cube --dpi 0 -o a.png", 2, "from 1 to 65535");
}

#[test]
fn an_animated_webp_holds_every_frame_exactly() {
    let folder = Folder::new();
    for background in ["transparent", "teal"] {
        let render =
            format!("render builtin:teapot:12 --size 61x47 --turntable --frames 3 --fps 8 --background {background}");
        folder.succeeds(&format!("{render} -o turn.webp"));
        folder.succeeds(&format!("{render} -o {{frame}}.png"));

        let frames = WebPDecoder::new(reader(&folder, "turn.webp")).unwrap().into_frames().collect_frames().unwrap();
        assert_eq!(frames.len(), 3);
        for (number, frame) in frames.iter().enumerate() {
            assert_eq!(frame.delay().numer_denom_ms(), (125, 1));
            assert!(*frame.buffer() == folder.picture(&format!("{number}.png")), "frame {number} on {background}");
        }
    }
}

#[test]
fn a_png_past_the_devices_limit_is_written_in_bands() {
    let folder = Folder::new();
    let options = "builtin:sphere:24 --style unlit --samples 1 --background transparent --dpi 300";
    folder.succeeds(&format!("render {options} --size 60x40000 -o tall.png"));
    let picture = folder.picture("tall.png");
    assert_eq!(picture.dimensions(), (60, 40_000));
    let covered: Vec<u32> = (0..40_000).filter(|&y| picture.get_pixel(30, y)[3] == 255).collect();
    // The sphere is as high as it is wide, and lies in the middle.
    assert!((54..=57).contains(&covered.len()) && covered[covered.len() / 2].abs_diff(20_000) <= 1, "{covered:?}");
    assert_eq!(folder.names(), ["tall.png"]);
}

#[test]
fn a_sample_count_that_the_device_lacks_still_gives_a_picture() {
    let folder = Folder::new();
    for samples in [2, 8, 16] {
        folder.succeeds(&format!(
            "render builtin:sphere:24 --style unlit --size 32 --background transparent --samples {samples} -o a.png"
        ));
        assert!(folder.picture("a.png").pixels().any(|pixel| (1..255).contains(&pixel.0[3])));
    }
}
