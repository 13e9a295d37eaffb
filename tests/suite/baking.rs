//! `acetate bake`, and the maps and style files that users have stored.

use image::{ImageBuffer, Luma, Rgb};

use crate::binary::Folder;

const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored");

/// A ridge along the top of a 64-texel square, 8 texels high with `--depth 0.125`.
fn ridge(row: f32) -> f32 {
    (-((row - 10.0) / 4.0).powi(2)).exp()
}

/// The sine of the horizon at the middle of a row: up the image, and down it.
fn horizons(folder: &Folder, row: u32) -> [f32; 2] {
    let map = folder.picture("map.png");
    assert_eq!(map.dimensions(), (64, 6 * 64));
    [3, 5].map(|tile| f32::from(map.get_pixel(32, tile * 64 + row)[0]) / 255.0)
}

fn expected_horizon(row: u32, step: f32) -> f32 {
    let slope =
        |away: u32| 8.0 * (ridge((row as f32 + step * away as f32).rem_euclid(64.0)) - ridge(row as f32)) / away as f32;
    (1..32).map(slope).fold(0.0, f32::max).atan().sin()
}

#[test]
fn heights_and_normals_of_either_convention_give_the_same_horizons() {
    let folder = Folder::new();
    ImageBuffer::from_fn(64, 64, |_, y| Luma([(ridge(y as f32) * 65535.0) as u16]))
        .save(folder.path("heights.png"))
        .unwrap();
    for (name, green) in [("up.png", 1.0), ("down.png", -1.0)] {
        let normal = |_, y: u32| {
            let rise_downwards = 8.0 * (ridge(y as f32 + 0.05) - ridge(y as f32 - 0.05)) / 0.1;
            Rgb([0.0, green * rise_downwards, 1.0].map(|part| (128.0 + 127.5 * part / rise_downwards.hypot(1.0)) as u8))
        };
        ImageBuffer::from_fn(64, 64, normal).save(folder.path(name)).unwrap();
    }
    for arguments in ["heights.png --depth 0.125", "up.png", "down.png --green down"] {
        folder.succeeds(&format!("bake {arguments} -o map.png"));
        for row in [20, 30, 58] {
            let (found, expected) = (horizons(&folder, row), [-1.0, 1.0].map(|step| expected_horizon(row, step)));
            assert!(
                (0..2).all(|way| (found[way] - expected[way]).abs() < 0.03),
                "{arguments}, row {row}: {found:?} {expected:?}"
            );
        }
    }
    // From row 58 the ridge is seen only by wrapping round.
    folder.succeeds("bake heights.png --depth 0.125 --clamp -o map.png");
    assert_eq!(horizons(&folder, 58)[1], 0.0);
    folder.succeeds("bake heights.png --mode aperture -o map.png");
    assert_eq!(folder.picture("map.png").dimensions(), (64, 64));
}

#[test]
fn what_cannot_be_baked_is_refused_by_name() {
    let folder = Folder::new();
    ImageBuffer::from_pixel(1, 1, Rgb([200_u8, 30, 30])).save(folder.path("red.png")).unwrap();
    folder.fails("bake red.png -o map.png", 1, "red.png: it is neither grey");
    folder.fails("bake red.png -o map.jpg", 2, "must end in .png");
    folder.fails("bake red.png -o map.png --depth NaN", 2, "--depth");
    folder.fails("bake gone.png -o map.png", 1, "gone.png");
    folder.succeeds("bake red.png -o map.png --from normal --clamp");
}

#[test]
fn a_version_1_style_file_opens_whole() {
    let path = format!("{STORED}/style-1.toml");
    let style = acetate::Style::load(&path).unwrap();
    let table: toml::Table = std::fs::read_to_string(path).unwrap().parse().unwrap();
    let mut checked = 0;
    for (group, settings) in table
        .iter()
        .filter(|(group, _)| *group != "materials")
        .filter_map(|(group, value)| Some((group, value.as_table()?)))
    {
        for (name, value) in settings {
            let written = value.to_string().replace(['[', ']', '"', ' '], "");
            assert!(style.get(&format!("{group}.{name}")).unwrap().ends_with(&written), "{group}.{name}");
            checked += 1;
        }
    }
    assert!(checked > 70);
    assert_eq!([style.get("samples").unwrap(), style.get("materials.my face.ink.width").unwrap()], ["1", "0.5%"]);
}

#[test]
fn a_version_1_map_casts_the_shadow_of_its_ridge() {
    let folder = Folder::new();
    std::fs::copy(format!("{STORED}/self-shadow-1.png"), folder.path("ridge.png")).unwrap();
    for mode in ["cone", "horizon"] {
        folder.succeeds(&format!(
            "render builtin:bricks -o out.png --size 64 --style self-shadow --set self_shadow.map=ridge.png --set self_shadow.ambient=0 \
             --set self_shadow.mode={mode} --light-direction 0,2,1 --camera-position 0,0,1 --fov 90"
        ));
        // A ridge 8 texels high at row 10 shades the next 16 from a light of slope 1/2.
        assert_eq!([18, 38].map(|row| folder.picture("out.png").get_pixel(32, row)[0] > 0), [false, true], "{mode}");
    }
}
