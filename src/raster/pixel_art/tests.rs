//! Pixel art from small drawings, in which each letter is a colour.

use std::collections::HashSet;

use super::oklab::{self, Rgba};
use super::*;
use crate::Image;

const CLEAR: Rgba = [0; 4];
const INK: Rgba = [29, 22, 38, 255];
const SKIN: Rgba = [250, 196, 155, 255];
const SKIN_SHADE: Rgba = [200, 140, 110, 255];
const IRIS: Rgba = [20, 90, 200, 255];

fn drawing(rows: &str) -> Image {
    let rows: Vec<&str> = rows.split_whitespace().collect();
    Image::from_fn(rows[0].len() as u32, rows.len() as u32, |x, y| match rows[y as usize].as_bytes()[x as usize] {
        b'#' => INK,
        b'o' => SKIN,
        b's' => SKIN_SHADE,
        b'e' => IRIS,
        _ => CLEAR,
    })
}

fn finished(mut image: Image, most_colors: usize) -> Image {
    let options =
        PixelArtOptions { given_palette: [].into(), most_colors, clean: true, background: CLEAR, ink: Some(INK) };
    let mut histogram = Histogram::default();
    histogram.add(&image);
    PixelArt::new(options, &histogram).apply(&mut image);
    image
}

#[track_caller]
fn assert_becomes(before: &str, after: &str) {
    assert_eq!(finished(drawing(before), 32).pixels, drawing(after).pixels);
}

#[test]
fn oklab_has_its_published_values() {
    let red = oklab::point([255, 0, 0, 255]);
    assert!((red.x - 0.628).abs() < 1e-3 && (red.y / 1.5 - 0.225).abs() < 1e-3 && (red.z / 1.5 - 0.126).abs() < 1e-3);
    assert!((oklab::distance([0, 0, 0, 255], [255; 4]) - 1.0).abs() < 1e-3);
}

#[test]
fn a_stray_shade_goes_and_an_eye_stays() {
    assert_becomes("ooooooo osoeo#o ooooooo", "ooooooo oooeo#o ooooooo");
    assert_becomes("ooooo oo##o ooo#o ooooo", "ooooo oo##o ooo#o ooooo");
    assert_becomes("oo... oo.o. oo...", "oo... oo... oo...");
}

#[test]
fn a_doubled_corner_is_thinned_unless_it_closes_the_outline() {
    assert_becomes("ooooo ###oo oo#oo oo#oo", "ooooo ##ooo oo#oo oo#oo");
    assert_becomes("..... ###.. oo#.. oo#..", "..... ##... oo#.. oo#..");
    assert_becomes("..... ###oo oo#oo oo#oo", "..... ###oo oo#oo oo#oo");
}

#[test]
fn a_bump_on_a_straight_edge_is_flattened_and_a_spike_is_kept() {
    assert_becomes("..#.. ##o## ooooo", "..... ##### ooooo");
    assert_becomes("..#.. .#o#. .#o#. #ooo#", "..#.. .#o#. .#o#. #ooo#");
}

#[test]
fn two_pixels_of_an_eye_win_an_entry_among_thousands_of_tones() {
    let gradients = Image::from_fn(64, 64, |x, y| match (x, y) {
        (30, 30..=31) => IRIS,
        _ => [120 + 2 * x as u8, 60 + 2 * y as u8, 40, 255],
    });
    let image = finished(gradients, 8);
    assert!(image.pixels.iter().collect::<HashSet<_>>().len() <= 8);
    assert_eq!(image.pixel(30, 30), IRIS);
}

#[test]
fn two_flat_bands_of_a_dark_colour_stay_apart() {
    let bands = Image::from_fn(8, 8, |x, _| if x < 4 { [90, 90, 90, 255] } else { [74, 74, 74, 255] });
    assert_eq!(finished(bands.clone(), 32).pixels, bands.pixels);
}

#[test]
fn fair_hair_and_skin_do_not_share_an_entry() {
    let head = Image::from_fn(8, 128, |_, y| match y as u8 {
        row @ ..64 => [232, 190 + row % 8, 130 + row / 8, 255],
        row => [250, 190 + row % 8, 152 + row / 8, 255],
    });
    let image = finished(head, 32);
    assert_ne!(image.pixel(4, 32), image.pixel(4, 96));
}
