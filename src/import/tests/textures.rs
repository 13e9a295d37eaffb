//! Finding textures in asset packs, and judging their alpha, filter and transform.

use glam::Vec2;
use serde_json::json;

use super::inspect::assert_albedo;
use super::samples::fbx_scene::{Fbx, Property, ROOT, vector};
use super::samples::gltf::Gltf;
use super::samples::shapes::triangle;
use super::samples::{RED, is_red, png, red_png};
use super::*;
use crate::asset::material::{Alpha, Filter};

const CUT_OUT: Alpha = Alpha::Mask { cutoff: 0.5 };

fn textured_fbx(reference: &'static str, properties: &[Property]) -> Vec<u8> {
    let mut fbx = Fbx::default();
    let node = fbx.mesh("Leaf", ROOT, &triangle(0.0), None);
    let material = fbx.material(node, &[]);
    fbx.texture(material, reference, properties);
    fbx.binary()
}

/// Writes a triangle with this texture in each format that names files, under `place`. Returns their paths.
fn write_models(folder: &Folder, place: &str, reference: &'static str) -> [String; 4] {
    let obj = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nusemtl m\nf 1/1 2/2 3/3";
    let properties = ["x", "y", "z", "s", "t"].map(|name| format!("property float {name}\n")).concat();
    let ply = format!(
        "ply\nformat ascii 1.0\ncomment TextureFile {reference}\nelement vertex 3\n{properties}element face 1
property list uchar int vertex_indices\nend_header\n0 0 0 0 0\n1 0 0 1 0\n0 1 0 0 1\n3 0 1 2"
    );
    let gltf = Gltf::triangle().textured(&[]).with("images/0", json!({"uri": reference}));

    folder.write(&format!("{place}a.mtl"), format!("newmtl m\nmap_Kd {reference}"));
    let files = [
        ("a.obj", obj.into()),
        ("a.fbx", textured_fbx(reference, &[])),
        ("a.ply", ply.into_bytes()),
        ("a.glb", gltf.glb()),
    ];
    files.map(|(name, bytes)| {
        let path = format!("{place}{name}");
        folder.write(&path, bytes);
        path
    })
}

#[test]
fn textures_are_found_as_packs_lay_them_out_and_the_guess_is_told() {
    let layouts = [
        ("pack/Models/FBX/tex/wood.png", "wood.png"),
        ("pack/Models/Maps/wood.png", "C:\\Art\\wood.png"),
        ("pack/Textures/wood.png", "wood.png"),
        ("pack/Textures 4K/Props/Wood.PNG", "..\\..\\source\\wood.psd"),
        ("pack/Models/FBX/wood.png", "wood.tga"),
        ("pack/Models/FBX/own/wood.jpg", "own/wood.tif"),
        ("pack/textures/wood.tga.png", "wood.tga"),
        ("pack/textures/old_wood.png", "old wood.png"),
        ("pack/Texture Maps/wood.png", "wood.png"),
        ("pack/Models/Bitmaps/wood.png", "wood.png"),
        ("pack/Models/wood.png", "wood.png"),
    ];
    for (saved, reference) in layouts {
        let folder = Folder::new();
        folder.write(saved, red_png());
        for model in write_models(&folder, "pack/Models/FBX/", reference) {
            let scene = folder.load_with(&model, &LoadOptions { strict: true, ..LoadOptions::default() }).unwrap();
            assert!(is_red(&scene.asset().images), "{saved} for {model}");
            let [note] = &scene.asset().notes[..] else { panic!("{:?} for {saved}", scene.asset().notes) };
            let taken = saved.rsplit('/').next().unwrap();
            assert!(note.ends_with(&format!("{taken}` is taken in place of `{reference}`")), "{note}");
        }
    }
}

#[test]
fn the_named_file_wins_unless_it_cannot_be_read() {
    let folder = Folder::new();
    folder.write("m/wood.png", png(1, &[[0, 255, 0, 255]])).write("m/tex/wood.tga", red_png());
    for model in write_models(&folder, "m/", "wood.tga") {
        assert!(is_red(&folder.load(&model).asset().images), "{model}");
    }
    folder.write("m/bark.psd", "8BPS").write("m/bark.png", red_png());
    for model in write_models(&folder, "m/", "bark.psd") {
        assert!(is_red(&folder.load(&model).asset().images), "{model}");
    }
}

#[test]
fn the_search_is_bounded_and_stays_inside_the_asset_root() {
    let folder = Folder::new();
    folder.write("textures/wood.png", red_png()).write("a/b/c/unrelated/wood.png", red_png());
    assert_warns(&folder.load(&write_models(&folder, "a/b/c/", "wood.png")[0]), "not found");

    let model = &write_models(&folder, "a/", "wood.psd")[0];
    assert!(is_red(&folder.load(model).asset().images));
    let confined = LoadOptions { asset_root: Some(folder.path("a")), ..LoadOptions::default() };
    assert!(folder.load_with(model, &confined).unwrap().asset().images.is_empty());

    #[cfg(unix)]
    {
        std::fs::remove_dir_all(folder.path("a/b")).unwrap();
        std::os::unix::fs::symlink("../textures", folder.path("a/tex")).unwrap();
        std::os::unix::fs::symlink(".", folder.path("a/maps")).unwrap();
        assert!(folder.load_with(model, &confined).unwrap().asset().images.is_empty());
    }
}

#[test]
fn a_texture_folder_is_searched_with_those_below_it() {
    let folder = Folder::new();
    folder.write("elsewhere/props/wood.png", red_png());
    let mut options = LoadOptions { texture_dirs: vec![folder.path("elsewhere")], ..LoadOptions::default() };
    for reference in ["D:\\wood.png", "wood.psd"] {
        for model in write_models(&folder, "models/", reference) {
            assert!(is_red(&folder.load_with(&model, &options).unwrap().asset().images), "{model}");
        }
    }

    options.asset_root = Some(folder.path("models"));
    let confined = folder.load_with("models/a.obj", &options).unwrap();
    assert!(confined.asset().images.is_empty());
    assert_warns(&confined, "is outside the asset root, and is not searched");

    options.texture_dirs = vec![folder.path("gone")];
    assert!(folder.load_with("models/a.obj", &options).unwrap_err().to_string().contains("not a folder"));
}

#[test]
fn every_image_format_serves_as_a_texture() {
    let folder = Folder::new();
    let [model, ..] = write_models(&folder, "", "map");
    for (format, bytes) in crate::raster::samples::all() {
        let scene = folder.write("map", bytes).load(&model);
        assert_eq!(scene.asset().images[0].small.pixels[0], crate::raster::samples::GREY, "{format}");
    }
}

/// Ten by ten red texels, of which the first `count` have this alpha.
fn with_alpha(count: usize, alpha: u8) -> Vec<u8> {
    let mut pixels = vec![RED; 100];
    pixels[..count].fill([255, 0, 0, alpha]);
    png(10, &pixels)
}

#[test]
fn alpha_cuts_out_or_blends_unless_it_is_nearly_all_clear() {
    let folder = Folder::new();
    let [obj, fbx, ply, gltf] = write_models(&folder, "", "leaf.png");
    let cases = [
        (0, 0, Alpha::Opaque),
        (50, 0, CUT_OUT),
        (90, 0, CUT_OUT),
        (100, 128, Alpha::Blend),
        (98, 0, Alpha::Opaque),
        (100, 3, Alpha::Opaque),
    ];
    for (count, alpha, expected) in cases {
        folder.write("leaf.png", with_alpha(count, alpha));
        for model in [&obj, &fbx, &ply] {
            assert_eq!(folder.load(model).asset().materials[0].alpha, expected, "{model}: {count} texels of {alpha}");
        }
        assert_eq!(folder.load(&gltf).asset().materials[0].alpha, Alpha::Opaque);
    }
}

#[test]
fn only_the_part_of_an_atlas_that_a_material_uses_counts() {
    let folder = Folder::new();
    folder
        .write("atlas.png", with_alpha(30, 128))
        .write("a.mtl", "newmtl glass\nmap_Kd atlas.png\nnewmtl wall\nmap_Kd atlas.png");
    let obj = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nvt 0.5 0.9\nvt 0.5 0.1\nusemtl glass\nf 1/1 2/1 3/1\nusemtl wall\nf 1/2 4/2 2/2";
    let scene = folder.write("a.obj", obj).load("a.obj");
    assert_eq!(
        scene.asset().materials.iter().map(|material| material.alpha).collect::<Vec<_>>(),
        [Alpha::Blend, Alpha::Opaque]
    );
}

#[test]
fn a_clear_material_takes_its_alpha_from_its_texture_and_padding_hides_nothing() {
    let folder = Folder::new();
    let [model, ..] = write_models(&folder, "", "leaf.png");
    let cut_out =
        folder.write("leaf.png", with_alpha(50, 0)).write("a.mtl", "newmtl m\nd 0\nmap_Kd leaf.png").load(&model);
    let material = &cut_out.asset().materials[0];
    assert!(material.alpha == CUT_OUT && material.base_color.w == 1.0 && cut_out.warnings().is_empty());

    let padded =
        folder.write("leaf.png", with_alpha(100, 0)).write("a.mtl", "newmtl m\nd 0.5\nmap_Kd leaf.png").load(&model);
    assert_albedo(&padded, [1.0, 0.0, 0.0, 0.5]);
}

#[test]
fn tiny_textures_are_sharp_where_the_file_names_no_filter() {
    let folder = Folder::new();
    let magnify = |scene: Scene| scene.asset().materials[0].base_texture.unwrap().sampler.magnify;
    for (side, expected) in [(8, Filter::Nearest), (64, Filter::Nearest), (128, Filter::Linear)] {
        folder.write("face.png", png(side, &vec![RED; (side * side) as usize]));
        for model in write_models(&folder, "", "face.png") {
            assert_eq!(magnify(folder.load(&model)), expected, "{model} at {side}");
        }
    }
    let named = Gltf::triangle()
        .textured(&red_png())
        .with("samplers", json!([{"magFilter": 9729}]))
        .with("textures/0/sampler", 0);
    assert_eq!(magnify(load("a.glb", named.glb())), Filter::Linear);
}

#[test]
fn an_fbx_texture_is_scaled_then_turned_then_moved() {
    let transform = [
        vector("Scaling", [2.0, 3.0, 1.0]),
        vector("Rotation", [0.0, 0.0, 90.0]),
        vector("Translation", [0.25, 0.5, 0.0]),
    ];
    let scene =
        Folder::new().write("red.png", red_png()).write("a.fbx", textured_fbx("red.png", &transform)).load("a.fbx");
    let rows = scene.asset().materials[0].base_texture.unwrap().uv_rows();

    // In FBX's UVs, whose v runs up, the corners (0, 0), (1, 0) and (0, 1) go here.
    let expected = [Vec2::new(0.25, 0.5), Vec2::new(0.25, 2.5), Vec2::new(-2.75, 0.5)];
    for (uv, expected) in first_primitive(&scene).uvs[0].iter().zip(expected) {
        let [u, v] = rows.map(|row| row.dot(uv.extend(1.0)));
        assert!(Vec2::new(u, 1.0 - v).abs_diff_eq(expected, 1e-5), "{uv} goes to {u}, {v}");
    }
}
