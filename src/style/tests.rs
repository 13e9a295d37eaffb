use std::path::Path;

use super::presets::PRESETS;
use super::*;
use crate::{Color, ErrorKind};

fn parse(text: &str) -> Result<Style> {
    Style::from_toml(text, Path::new(""), Style::default)
}

#[test]
fn every_setting_of_every_preset_reads_back_what_it_prints() {
    for preset in &PRESETS {
        let style = Style::named(preset.name).unwrap();
        let mut copy = style.clone();
        for setting in Setting::all() {
            copy.set(setting.key, &style.get(setting.key).unwrap()).unwrap();
            assert!(setting.about().ends_with('.'), "{}", setting.key);
        }
        assert_eq!(copy, style, "{}", preset.name);
    }
    assert!(Style::default().settings.strip.ramp.texels.len() > 2);
}

#[test]
fn a_saved_style_opens_as_it_was() {
    let mut style = Style::named("comic").unwrap();
    for (key, value) in [
        ("background", "transparent"),
        ("toon.thresholds", "-0.25,0.5"),
        ("toon.colors", "0.1,0.2,0.3,#ffffff"),
        ("toon.ramp", "0.1,0.2,0.3"),
        ("strip.ramp", "black,white"),
        ("ink.width", "0.5%"),
        ("pattern.spacing", "6"),
        ("materials.Face.001.ink.creases", "false"),
        ("materials.*\"hair\"*.color", "red"),
        ("materials.eye.toon.thresholds", "none"),
    ] {
        style.set(key, value).unwrap();
    }
    assert_eq!(parse(&style.to_toml(Path::new(""))).unwrap(), style);
}

#[test]
fn overrides_reach_only_their_materials_and_follow_later_changes() {
    let mut style = parse("version = 1\n[materials.'face*']\nink.creases = false\nink.color = [1, 0, 0]").unwrap();
    style.set("cel.shades", "7").unwrap();
    let (face, body) = (style.for_material("Face.001"), style.for_material("Body"));
    assert_eq!((face.ink.creases, face.ink.color, face.cel.shades), (false, Color::hex(0xff0000), 7));
    assert!(body.ink.creases);
    for (pattern, shades) in [("*", "1"), ("body", "2"), ("*", "3")] {
        style.set(&format!("materials.{pattern}.cel.shades"), shades).unwrap();
    }
    assert_eq!(style.for_material("Body").cel.shades, 3);
    assert!(style.set("materials.face.samples", "1").unwrap_err().to_string().contains("whole picture"));
}

#[test]
fn wrong_values_name_the_setting_and_change_nothing() {
    let mut style = Style::default();
    for (key, value, expected) in [
        ("cel.shades", "0", "cel.shades: must be a whole number from 1 to 256, not `0`"),
        ("cel.shades", "2.5", "cel.shades: must be a whole number, not `2.5`"),
        ("glow.exponent", "NaN", "glow.exponent: must be a number from 0 to 32, not `NaN`"),
        ("cel.shade", "3", "unknown setting `cel.shade`; did you mean `cel.shades`?"),
        ("strip.source", "veiw", "strip.source: unknown choice `veiw`; did you mean `view`?"),
        ("materials.face.toon.thresholds", "0.5,0", "toon.thresholds: must be in rising order, not `0.5,0`"),
    ] {
        let error = style.set(key, value).unwrap_err();
        assert_eq!((error.to_string().as_str(), error.kind()), (expected, ErrorKind::Usage));
    }
    assert_eq!(style, Style::default());
}

#[test]
fn a_broken_file_is_told_by_line_and_cure() {
    let message = |text| parse(text).unwrap_err().to_string();
    assert!(message("version = 1\n[glow]\nexponent = 0,5").starts_with("line 3, `exponent = 0,5`"));
    assert!(message("color = #ff0000").ends_with("put the value in straight quotes"));
    assert!(message("\n").contains("no settings"));
    assert!(message("version = 2").contains("upgrade"));
}

#[test]
fn a_file_saved_by_notepad_is_the_same_style_and_finds_its_ramp() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("ramps")).unwrap();
    image::RgbImage::from_fn(2, 1, |x, _| image::Rgb([x as u8 * 200; 3]))
        .save(folder.path().join("ramps/é.png"))
        .unwrap();
    let text = "\u{feff}version = 1\r\nbase = 'strip'\r\n[strip]\r\nramp = 'ramps\\é.png'\r\n";
    let path = folder.path().join("look.toml");
    std::fs::write(&path, text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()).unwrap();
    let style = Style::load(&path).unwrap();
    assert_eq!(*style.settings.strip.ramp.texels, [[0, 0, 0, 255], [200, 200, 200, 255]]);
    assert!(style.to_toml(folder.path()).contains("ramp = \"ramps/é.png\""));
}
