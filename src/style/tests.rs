use std::path::Path;

use super::presets::PRESETS;
use super::settings::Shading;
use super::value::{Length, Value};
use super::{Key, Setting, Style};
use crate::asset::material::{MToon, Material, OutlineWidth};
use crate::{Color, ErrorKind};

/// A material of an avatar, with an outline of its own.
fn outlined(name: &str) -> Material {
    let mtoon = MToon { outline: OutlineWidth::World(0.25), ..MToon::default() };
    Material { name: name.to_owned(), mtoon: Some(Box::new(mtoon)), ..Material::default() }
}

fn with_setting(mut style: Style, key: &str, value: &str) -> Style {
    style.set(key, value).unwrap();
    style
}

fn saved_and_opened(style: &Style) -> Style {
    Style::from_toml(&style.to_toml(Path::new(""))).unwrap()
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
        assert_eq!(copy.settings, style.settings, "{}", preset.name);
        assert_eq!(saved_and_opened(&copy), copy, "{}", preset.name);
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
    assert_eq!(saved_and_opened(&style), style);
}

#[test]
fn overrides_reach_only_their_materials_and_follow_later_changes() {
    let mut style =
        Style::from_toml("version = 1\n[materials.'face*']\nink.creases = false\nink.color = [1, 0, 0]").unwrap();
    style.set("cel.shades", "7").unwrap();
    let face = style.with_overrides("Face.001");
    let body = style.with_overrides("Body");
    assert_eq!((face.ink.creases, face.ink.color, face.cel.shades), (false, Color::hex(0xff0000), 7));
    assert!(body.ink.creases);
    for (pattern, shades) in [("*", "1"), ("body", "2"), ("*", "3")] {
        style.set(&format!("materials.{pattern}.cel.shades"), shades).unwrap();
    }
    assert_eq!(style.with_overrides("Body").cel.shades, 3);
    assert!(style.set("materials.face.samples", "1").unwrap_err().to_string().contains("whole picture"));
}

#[test]
fn wrong_values_name_the_setting_and_change_nothing() {
    let mut style = Style::default();
    for (key, value, expected) in [
        ("cel.shades", "0", "cel.shades: must be a whole number from 1 to 256, not `0`"),
        ("cel.shades", "2.5", "cel.shades: must be a whole number, not `2.5`"),
        ("glow.exponent", "NaN", "glow.exponent: must be a number from 0 to 32, not `NaN`"),
        ("samples", "3", "samples: must be one of 1, 2, 4, 8, 16, not `3`"),
        ("toon.thresholds", "0,high", "toon.thresholds: must be numbers from -1 to 1, not `high`"),
        ("ink.width", "20%", "ink.width: must be a percentage from 0 to 10, not `20%`"),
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
    let message = |text| Style::from_toml(text).unwrap_err().to_string();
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

#[test]
fn a_value_that_equals_the_default_still_counts_on_an_avatar() {
    let hair = outlined("Hair");
    let untouched = Style::default().resolve(&hair).into_owned();
    assert_eq!(untouched.shading, Shading::MToon);
    assert_eq!(untouched.ink.width, Length::Pixels(0.0));
    assert!(!untouched.ink.creases);

    for prefix in ["", "materials.h*."] {
        let style = with_setting(Style::default(), &format!("{prefix}ink.width"), "0.3%");
        for style in [saved_and_opened(&style), style] {
            assert_eq!(style.resolve(&hair).ink.width, Length::Percent(0.3));
            assert!(!style.resolve(&hair).ink.creases);
        }

        for (key, value) in [("ink.crease_angle", "40"), ("ink.fold_angle", "85"), ("ink.creases", "true")] {
            let style = with_setting(Style::default(), &format!("{prefix}{key}"), value);
            assert!(saved_and_opened(&style).resolve(&hair).ink.creases, "{prefix}{key}");
        }
    }

    let elsewhere = with_setting(Style::default(), "materials.face.ink.width", "0.3%");
    assert_eq!(elsewhere.resolve(&hair).ink.width, Length::Pixels(0.0));

    let comic = with_setting(Style::named("comic").unwrap(), "mtoon.declared", "true");
    assert_eq!(comic.resolve(&hair).ink.width, Length::Percent(0.55));
    assert_eq!(comic.changes().len(), 1);
}

#[test]
fn only_mtoon_shading_has_a_hull() {
    let hair = outlined("Hair");
    let hull = |style: Style| style.resolve(&hair).mtoon_outline(&hair);

    assert_eq!(hull(Style::default()), OutlineWidth::World(0.25));
    assert_eq!(hull(with_setting(Style::named("mtoon").unwrap(), "mtoon.outline", "2")), OutlineWidth::World(0.5));
    assert_eq!(hull(with_setting(Style::default(), "mtoon.outline", "0")), OutlineWidth::None);
    assert_eq!(hull(with_setting(Style::default(), "shading", "cel")), OutlineWidth::None);
    assert_eq!(hull(Style::named("toon").unwrap()), OutlineWidth::None);
}

#[test]
fn typed_and_loose_spellings_in_a_file_keep_their_meaning() {
    for (key, written, expected) in [
        ("shadow.enabled", "0", "false"),
        ("shadow.enabled", "'off'", "false"),
        ("cel.shades", "3.0", "3"),
        ("samples", "'2'", "2"),
        ("toon.sky", "'0,5'", "0.5"),
        ("ink.width", "'2px'", "2"),
        ("color", "112233", "#112233"),
        ("color", "[1, 0, 0, 0.5]", "1,0,0,0.5"),
        ("color", "['1', '0', '0']", "#ff0000"),
        ("toon.thresholds", "0.25", "0.25"),
        ("toon.thresholds", "['0', 0.5]", "0,0.5"),
        ("toon.colors", "[1, 0, 0]", "#ffffff,#000000,#000000"),
        ("toon.colors", "[[1, 0, 0], 'blue']", "#ff0000,#0000ff"),
        ("toon.colors", "'1,0,0'", "#ff0000"),
        ("strip.ramp", "[]", "none"),
    ] {
        let style = Style::from_toml(&format!("{key} = {written}")).unwrap();
        assert_eq!(style.get(key).unwrap(), expected, "{key} = {written}");
    }

    for (line, expected) in [
        ("samples = 3", "samples: must be one of 1, 2, 4, 8, 16, not `3`"),
        ("cel.shades = -1", "cel.shades: must be a whole number from 1 to 256, not `-1`"),
        ("toon.sky = 1.5", "toon.sky: must be a number from 0 to 1, not `1.5`"),
        ("toon.colors = []", "toon.colors: needs at least 1 colour"),
        ("color = [255, 0, 0]", "color: `255,0,0` is not a colour; write #rrggbb, a CSS name, or r,g,b in 0..1"),
    ] {
        assert_eq!(Style::from_toml(line).unwrap_err().to_string(), expected);
    }
}

#[test]
fn an_override_for_any_name_survives_saving() {
    let red = Color::hex(0xff0000);
    for name in ["Eye.glow", "\"quoted\"", "a=b", "two\nlines"] {
        let mut style = Style::default();
        style.set_value(&Key::of_material(name, Setting::find("color").unwrap()), Value::Color(red)).unwrap();
        assert_eq!(saved_and_opened(&style).with_overrides(name).color, red, "{name}");
    }
}
