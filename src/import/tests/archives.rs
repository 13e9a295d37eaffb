//! Models in ZIP archives and in memory, and formats that are not read.

use super::inspect::shown;
use super::samples::fbx_scene::{Fbx, ROOT};
use super::samples::gltf::Gltf;
use super::samples::packages::{painted_model, stored_zip, three_mf, zip};
use super::samples::shapes::triangle;
use super::samples::{OBJ_TRIANGLE, TRIANGLE, is_red, red_png};
use super::*;
use crate::import::files::packed::BYTES_READ;
use crate::import::{from_bytes, is_foreign_model_path, is_model_path, load_image};

fn textured_obj() -> Vec<u8> {
    format!("mtllib a.mtl\nusemtl m\n{OBJ_TRIANGLE}").into_bytes()
}

fn mtl(reference: &str) -> Vec<u8> {
    format!("newmtl m\nmap_Kd {reference}").into_bytes()
}

#[test]
fn an_archive_is_read_as_the_folder_that_it_would_unpack_to() {
    let obj = textured_obj();
    let red = red_png();
    let inner = zip(&[("a.obj", &obj), ("a.mtl", &mtl("C:\\wood.tga"))]);
    let gltf = Gltf::triangle().textured(&red);
    let archives = [
        zip(&[("a.obj", &obj), ("a.mtl", &mtl("wood.png")), ("wood.png", &red)]),
        stored_zip(&[
            ("Pack\\OBJ\\a.obj", &obj),
            ("Pack\\OBJ\\A.MTL", &mtl("../Art/wood.png")),
            ("Pack\\art\\Wood.png", &red),
        ]),
        zip(&[("source/model.zip", &inner), ("textures/wood.png", &red)]),
        zip(&[
            ("__MACOSX/._scene.gltf", &[0; 9999]),
            ("scene.gltf", gltf.beside("scene.bin").as_bytes()),
            ("scene.bin", &gltf.binary),
        ]),
    ];
    for (index, bytes) in archives.iter().enumerate() {
        let folder = Folder::new();
        let scene = folder.write("pack.zip", bytes).load("pack.zip");
        assert!(is_red(&scene.asset().images) && scene.warnings().is_empty(), "{index}: {:?}", scene.warnings());
        assert_corners(&scene, &TRIANGLE);
        assert_eq!(scene.asset().sources, [folder.path("pack.zip")]);
        assert!(is_model_path(&folder.path("pack.zip")));
        assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
    }
    assert_eq!(load("print.zip", zip(&[("files/part.3mf", &three_mf(painted_model()))])).asset().format, "3MF");
}

#[test]
fn of_several_models_the_richest_is_drawn_unless_the_path_names_one() {
    let folder = Folder::new();
    let obj = OBJ_TRIANGLE.as_bytes();
    let glb = Gltf::triangle().glb();
    let copies = folder.write("a.zip", zip(&[("OBJ/tree.obj", obj), ("GLB/tree.glb", &glb)])).load("a.zip");
    assert!(copies.asset().format == "glTF" && copies.warnings().is_empty());

    folder.write("a.zip", zip(&[("OBJ/rock.obj", obj), ("GLB/tree.glb", &glb)]));
    assert_warns(&folder.load("a.zip"), "it holds 2 models, and only `GLB/tree.glb` is drawn");
    assert_eq!(shown(&folder.load("a.zip/obj/rock.obj")), ["rock"]);
    assert!(
        folder
            .load_with("a.zip/OBJ/rok.obj", &LoadOptions::default())
            .unwrap_err()
            .to_string()
            .contains("`OBJ/rock.obj`")
    );
}

/// A character, two files of clips that are each larger than it, and a skin.
fn character_pack() -> Vec<u8> {
    let fbx = |is_animated: bool| {
        let mut fbx = Fbx::default();
        if is_animated {
            let node = fbx.node("Body", ROOT, &[]);
            fbx.animate(node, "Lcl Translation", "d|X", [0.0, 1.0, 2.0]);
        } else {
            fbx.mesh("Body", ROOT, &triangle(0.0), None);
        }
        fbx.ascii()
    };
    let clip = fbx(true) + &"; padding\n".repeat(1000);
    zip(&[
        ("Moves/idle.fbx", clip.as_bytes()),
        ("Moves/run.fbx", clip.as_bytes()),
        ("hero.fbx", fbx(false).as_bytes()),
        ("Skins/red.png", &red_png()),
    ])
}

#[test]
fn a_character_wins_over_its_clips_and_paths_reach_them_and_its_skins() {
    let folder = Folder::new();
    let scene = folder.write("pack.zip", character_pack()).load("pack.zip");
    assert_eq!(shown(&scene), ["Body"]);
    assert!(scene.warnings().is_empty(), "{:?}", scene.warnings());

    for path in ["pack.zip", "pack.zip/moves"] {
        assert_eq!(scene.clone().add_clips(folder.path(path)).unwrap(), ["idle", "run"]);
    }
    assert_eq!(scene.clone().add_clips(folder.path("pack.zip/Moves/run.fbx")).unwrap(), ["run"]);

    let skin = load_image(&folder.path("pack.zip/Skins/red.png"), &LoadOptions::default()).unwrap();
    assert!(is_red(&[skin.into()]));
}

#[test]
fn clips_in_formats_that_hold_no_model_are_found_in_an_archive() {
    let folder = Folder::new();
    let scene = folder.write("hero.zip", character_pack()).load("hero.zip");
    let bvh = "HIERARCHY\nROOT Body\n{\nCHANNELS 1 Xposition\n}\nMOTION\nFrames: 2\nFrame Time: 1\n0\n1\n";
    let moves = zip(&[("Moves/walk.bvh", bvh.as_bytes())]);
    folder.write("moves.zip", &moves).write("wrapped.zip", zip(&[("source/moves.zip", &moves)]));
    for path in ["moves.zip", "moves.zip/Moves/walk.bvh", "wrapped.zip"] {
        assert_eq!(scene.clone().add_clips(folder.path(path)).unwrap(), ["walk"], "{path}");
    }
}

#[test]
fn taking_every_model_from_an_archive_reads_in_proportion_to_their_number() {
    let folder = Folder::new();
    let [few, many] = [20, 200].map(|count| {
        let names: Vec<String> = (0..count).map(|index| format!("{index:03}.obj")).collect();
        let entries: Vec<_> = names.iter().map(|name| (name.as_str(), OBJ_TRIANGLE.as_bytes())).collect();
        folder.write("a.zip", zip(&entries));
        BYTES_READ.set(0);
        for name in &names {
            assert_corners(&folder.load(&format!("a.zip/{name}")), &TRIANGLE);
        }
        BYTES_READ.get()
    });
    assert!(few > 0 && many < 15 * few, "{few} bytes for 20 models, and {many} for 200");
}

#[test]
fn an_archive_that_is_saved_again_is_read_again() {
    let folder = Folder::new();
    for height in 1..5 {
        let obj = OBJ_TRIANGLE.replace("v 0 1 0", &format!("v 0 {height} 0"));
        let scene = folder.write("a.zip", stored_zip(&[("a.obj", obj.as_bytes())])).load("a.zip/a.obj");
        assert_eq!(corners(&scene)[2].y, f64::from(height));
    }
}

#[test]
fn names_match_in_either_unicode_form_zipped_or_not() {
    let forms = ["façade/がラス", "fac\u{327}ade/か\u{3099}ラス"];
    for [stored, written] in [forms, [forms[1], forms[0]]] {
        let obj = format!("mtllib {written}.mtl\nusemtl m\n{OBJ_TRIANGLE}");
        let files = [
            (format!("{stored}.obj"), obj.into_bytes()),
            (format!("{stored}.mtl"), mtl(&format!("C:/{written}.png"))),
            (format!("{stored}.png"), red_png()),
        ];
        let folder = Folder::new();
        folder.write("a.zip", zip(&files.each_ref().map(|(name, bytes)| (name.as_str(), &bytes[..]))));
        for (name, bytes) in &files {
            folder.write(name, bytes);
        }
        folder.write("a.scene.toml", format!("[[model]]\nfile = '{written}.obj'"));

        for path in ["a.zip", &format!("a.zip/{written}.obj"), &files[0].0, "a.scene.toml"] {
            assert!(is_red(&folder.load(path).asset().images), "{path}");
        }
    }
}

#[cfg(unix)]
#[test]
fn no_link_leads_to_an_archive_outside_the_asset_root() {
    let folder = Folder::new();
    folder.write("outside/pack.zip", character_pack()).write("outside/deeper/a.txt", "").write("root/a.txt", "");
    std::os::unix::fs::symlink(folder.path("outside/deeper"), folder.path("root/link")).unwrap();

    let options = LoadOptions { asset_root: Some(folder.path("root")), ..LoadOptions::default() };
    let error = load_image(&folder.path("root/link/../pack.zip/Skins/red.png"), &options).unwrap_err();
    assert!(error.to_string().contains("outside the asset root"), "{error}");
}

#[test]
fn no_name_reaches_outside_an_archive() {
    let folder = Folder::new();
    folder.write("secret.png", red_png()).write("textures/secret.png", red_png());
    let absolute = folder.path("secret.png").display().to_string();
    for reference in ["secret.png", "../secret.png", "../../secret.png", &absolute] {
        let bytes = zip(&[("a.obj", &textured_obj()), ("a.mtl", &mtl(reference)), ("../secret.png", &red_png())]);
        assert_warns(&folder.write("a.zip", bytes).load("a.zip"), "did not come with the model");
    }
    for name in ["../a.obj", "/a.obj", "C:/a.obj", "in/../../a.obj"] {
        assert_refused("a.zip", zip(&[(name, OBJ_TRIANGLE.as_bytes())]), "holds no");
    }
}

/// An archive whose one entry states this unpacked size.
pub(super) fn stating(size: u32, name: &str, content: &[u8]) -> Vec<u8> {
    let mut bytes = zip(&[(name, content)]);
    let directory = bytes.windows(4).rposition(|word| word == b"PK\x01\x02").unwrap();
    for field in [22, directory + 24] {
        bytes[field..field + 4].copy_from_slice(&size.to_le_bytes());
    }
    bytes
}

#[test]
fn bad_archives_are_refused() {
    let obj = OBJ_TRIANGLE.as_bytes();
    let whole = stored_zip(&[("a.obj", obj)]);
    for length in [10, whole.len() / 2, whole.len() - 10] {
        assert_refused("a.zip", &whole[..length], "cut off");
    }
    let mut flipped = whole.clone();
    flipped[40] ^= 1;
    assert_refused("a.zip", flipped, "damaged");
    assert_refused("a.zip", stating(3_000_000_000, "a.obj", obj), "over the limit of 128 MiB");
    assert_refused("a.zip", stating(8, "a.obj", obj), "damaged");
    assert_refused("a.zip", stating(800, "a.obj", obj), "damaged");
    assert_refused("a.zip", zip(&[("readme.txt", b"")]), "holds no");
    assert_refused("a.zip", zip(&[("a.zip", &zip(&[("b.zip", &whole)]))]), "a limit of one level");
    assert_refused("a.zip", zip(&[(&("d/".repeat(32) + "a.obj"), obj)]), "deeper than the limit of 32");
}

#[test]
fn bytes_read_no_file_unless_given_a_place() {
    let folder = Folder::new();
    folder.write("a.mtl", mtl("wood.png")).write("wood.png", red_png());
    let name = folder.path("a.obj").display().to_string();
    let obj = format!("mtllib {}\nusemtl m\n{OBJ_TRIANGLE}", folder.path("a.mtl").display());
    assert!(from_bytes(obj.clone().into(), &name, &LoadOptions::default()).unwrap().images.is_empty());

    let rooted = LoadOptions { asset_root: Some(folder.path("")), ..LoadOptions::default() };
    assert!(is_red(&from_bytes(obj.into(), "a.obj", &rooted).unwrap().images));
}

#[test]
fn a_format_that_is_not_read_is_named_with_a_cure() {
    let cases: [(&str, &[u8], &str); 7] = [
        ("a.blend", b"BLENDER-v405\0\0", "a Blender file"),
        ("a.dae", b"<?xml version=\"1.0\"?>\n<!-- a > b -->\n<COLLADA>", "COLLADA"),
        ("a.usda", b"#usda 1.0\n", "USD"),
        ("a.usdc", b"PXR-USDC\0", "USD"),
        ("a.STEP", b"ISO-10303-21;\nHEADER;", "STEP"),
        ("a.pmx", b"PMX \0\0\0\x40", "MMD Tools"),
        ("a.fbx", b"; FBX 5.8.0 project file\nModel: \"Model::a\" {\n}\n", "FBX 5.8"),
    ];
    for (name, bytes, cause) in cases {
        assert_refused(name, bytes, cause);
        assert_refused("upload", bytes, cause);
        assert_refused("a.zip", zip(&[(name, bytes)]), cause);
        assert_ne!(is_foreign_model_path(name.as_ref()), is_model_path(name.as_ref()));
    }
    assert_refused("packed.blend", b"\x28\xb5\x2f\xfd\0", "a Blender file");
    assert_refused("a.usdz", stored_zip(&[("a.usdc", b"PXR-USDC")]), "USD");
    assert_refused(
        "a.fbx",
        [&b"Kaydara FBX Binary  \0\x1a\0"[..], &5800_u32.to_le_bytes(), &[0; 30]].concat(),
        "FBX 5.8",
    );
    assert_refused("a.rar", b"Rar!\x1a\x07", "unpack it first");
}
