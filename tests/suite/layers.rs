//! Layered files and passes, from the command line. `scripts/check-layers` has other programs read them.

use std::io::Read;

use image::RgbaImage;

use crate::binary::Folder;

const STAGE: &str = r#"version = 1
[[model]]
name = "wall"
file = "builtin:cube"
scale = [2, 1.2, 0.2]
position = [0, 0, -1]
[[model]]
name = "ball"
file = "builtin:sphere:24"
scale = 0.6
"#;

fn folder() -> Folder {
    let folder = Folder::new();
    folder.put("stage.scene.toml", STAGE);
    folder
}

struct Layer {
    /// With the groups that hold it, as in `Lines/Creases`.
    path: String,
    operation: String,
    is_visible: bool,
    image: RgbaImage,
}

/// From the bottom up.
fn read_ora(folder: &Folder, name: &str) -> Vec<Layer> {
    let mut archive = zip::ZipArchive::new(std::fs::File::open(folder.path(name)).unwrap()).unwrap();
    let mut entry = |name: &str| {
        let mut bytes = Vec::new();
        archive.by_name(name).unwrap().read_to_end(&mut bytes).unwrap();
        bytes
    };
    let mut groups = Vec::new();
    let mut layers = Vec::new();
    for line in String::from_utf8(entry("stack.xml")).unwrap().lines() {
        let attribute = |key: &str| Some(line.split_once(&format!(" {key}=\""))?.1.split('"').next()?.to_owned());
        if line.starts_with("<stack ") {
            groups.push(attribute("name").unwrap() + "/");
        } else if line == "</stack>" {
            groups.pop();
        } else if let Some(file) = attribute("src") {
            layers.push(Layer {
                path: groups.concat() + &attribute("name").unwrap(),
                operation: attribute("composite-op").unwrap(),
                is_visible: attribute("visibility").unwrap() == "visible",
                image: image::load_from_memory(&entry(&file)).unwrap().into_rgba8(),
            });
        }
    }
    layers.reverse();
    layers
}

fn layer<'a>(layers: &'a [Layer], path: &str) -> &'a RgbaImage {
    &layers.iter().find(|layer| layer.path == path).unwrap_or_else(|| panic!("there is no {path}")).image
}

fn premultiplied(pixel: &image::Rgba<u8>) -> [f32; 4] {
    let [red, green, blue, alpha] = pixel.0.map(|level| f32::from(level) / 255.0);
    [red * alpha, green * alpha, blue * alpha, alpha]
}

/// Of the pixels that are not background, the share in which the stacked layers are over 16 levels off the picture.
fn share_off(layers: &[Layer], picture: &RgbaImage) -> f32 {
    let mut stacked = vec![[0.0; 4]; picture.pixels().len()];
    for layer in layers.iter().filter(|layer| layer.is_visible) {
        for (below, pixel) in stacked.iter_mut().zip(layer.image.pixels()) {
            let top = premultiplied(pixel);
            *below = std::array::from_fn(|index| match layer.operation.as_str() {
                "svg:multiply" => top[index] * (below[index] + 1.0 - below[3]) + below[index] * (1.0 - top[3]),
                "svg:screen" => top[index] + below[index] - top[index] * below[index],
                _ => top[index] + below[index] * (1.0 - top[3]),
            });
        }
    }

    let is_off = |(found, wanted): &(&[f32; 4], &image::Rgba<u8>)| {
        found.iter().zip(premultiplied(wanted)).any(|(found, wanted)| (found - wanted).abs() > 16.0 / 255.0)
    };
    let off = stacked.iter().zip(picture.pixels()).filter(is_off).count();
    off as f32 / picture.pixels().filter(|pixel| *pixel != picture.get_pixel(0, 0)).count() as f32
}

#[test]
fn the_layers_stack_to_the_picture_in_any_style_and_on_any_background() {
    let folder = folder();
    for options in [
        "--set shadow.ground=true --background #406080",
        "--style manga --layer hero=ball",
        "--style pixel --background white --layer hero=ball",
        "--style cel --background transparent",
        "--set glass.mode=on --background transparent --supersample 2",
    ] {
        folder.succeeds(&format!("render stage.scene.toml --size 200x170 {options} -o a.ora"));
        let flat_options = options.replace("--layer hero=ball", "");
        folder.succeeds(&format!("render stage.scene.toml --size 200x170 {flat_options} -o a.png"));
        let share = share_off(&read_ora(&folder, "a.ora"), &folder.picture("a.png"));
        assert!(share < 0.03, "{options}: {share}");
    }
}

#[test]
fn a_group_stands_apart_from_a_set_that_is_whole_behind_it() {
    let folder = folder();
    let view = "--size 96 --view front --light-direction 1,0.2,1";
    folder.succeeds(&format!("render stage.scene.toml {view} --layer a<b=ball -o a.ora"));
    let layers = read_ora(&folder, "a.ora");

    let wall = layer(&layers, "Set/Flats");
    assert_eq!(wall.get_pixel(48, 48), wall.get_pixel(80, 48), "the wall goes on behind the ball");
    assert!(layer(&layers, "Set/Cast shadow").pixels().all(|pixel| pixel[3] == 0));
    assert!(layer(&layers, "Shadow of a&lt;b").get_pixel(30, 52)[3] > 128);

    let ball = layer(&layers, "a&lt;b/Flats");
    assert_eq!([ball.get_pixel(48, 48)[3], ball.get_pixel(80, 48)[3]], [255, 0]);
    let hidden: Vec<_> = layers.iter().filter(|layer| !layer.is_visible).map(|layer| &layer.path).collect();
    assert_eq!(hidden, ["Normals", "Depth", "Material IDs", "Object IDs"]);
}

fn depth_levels(folder: &Folder, name: &str) -> Vec<u16> {
    image::open(folder.path(name)).unwrap().as_luma16().expect("it has 16 bits").to_vec()
}

#[test]
fn a_name_with_a_pass_in_it_gets_every_pass_and_the_depth_spans_what_is_in_view() {
    let folder = folder();
    folder.succeeds("render stage.scene.toml --size 64 -o plain.png");
    folder.succeeds("render stage.scene.toml --size 64 -o p/{pass}.png");
    assert_eq!(std::fs::read_dir(folder.path("p")).unwrap().count(), acetate::Pass::ALL.len());
    assert_eq!(folder.picture("p/color.png"), folder.picture("plain.png"));
    assert_eq!(folder.picture("p/shade.png").get_pixel(0, 0).0, [255, 255, 255, 0]);

    let levels = depth_levels(&folder, "p/depth.png");
    assert_eq!(levels[0], 0);
    assert!(levels.contains(&1) && levels.contains(&u16::MAX));
}

#[test]
fn a_films_frames_share_one_range_of_depth_in_every_shard() {
    let folder = folder();
    let film = "render stage.scene.toml --size 48 --turntable --frames 4 --pass depth --pass lines";
    folder.succeeds(&format!("{film} -o whole/{{pass}}{{frame}}.png"));
    folder.succeeds(&format!("{film} -o shard/{{pass}}{{frame}}.png --shard 2/2"));
    assert_eq!(depth_levels(&folder, "shard/depth1.png"), depth_levels(&folder, "whole/depth1.png"));

    let nearest = |frame: u32| depth_levels(&folder, &format!("whole/depth{frame}.png")).into_iter().max().unwrap();
    assert!((0..4).map(nearest).min().unwrap() < 60_000, "one frame is further away than another");

    folder.succeeds(&format!("{film} -o {{pass}}.gif"));
    assert_eq!(folder.picture("depth.gif").get_pixel(0, 0).0, [0, 0, 0, 255]);
    assert_eq!(folder.picture("lines.gif").get_pixel(0, 0)[3], 0);
}

#[test]
fn a_resumed_run_writes_only_the_passes_that_are_missing() {
    let folder = folder();
    folder.put("flats.png", "kept");
    folder.succeeds("render stage.scene.toml --size 16 --pass flats --pass object -o {pass}.png --skip-existing");
    assert_eq!(std::fs::read(folder.path("flats.png")).unwrap(), b"kept");
    assert_eq!(folder.picture("object.png").width(), 16);
}

#[test]
fn no_pass_replaces_a_texture() {
    let folder = folder();
    RgbaImage::new(1, 1).save(folder.path("normal.png")).unwrap();
    folder.fails("render builtin:cube --texture normal.png -o {pass}.png", 2, "would be replaced");
    assert_eq!(folder.names(), ["normal.png", "stage.scene.toml"]);
}

#[test]
fn what_cannot_be_written_is_refused_with_its_cure() {
    let folder = folder();
    for (options, expected) in [
        ("--size 30001x10 -o a.psd", "use .ora, or write passes"),
        ("--pass depth --pass normal -o a.png", "put {pass} in the name"),
        ("--pass normals -o a.png", "normal"),
        ("--pass depth -o a.psd", "as layers already"),
        ("--pass depth -o a.svg", "write passes as .png"),
        ("--layer hero=ball -o a.png", "only a .psd or an .ora"),
        ("--layer a=ball --layer a=wall -o a.psd", "a name of its own"),
        ("--turntable -o a.psd", "put {frame} in the name"),
    ] {
        folder.fails(&format!("render stage.scene.toml {options}"), 2, expected);
    }
    folder.fails("sprites stage.scene.toml -o {model}_{pass}.png", 2, "no passes here");
    assert_eq!(folder.names(), ["stage.scene.toml"]);
}
