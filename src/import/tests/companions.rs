//! The files that a model names.

use super::samples::gltf::Gltf;
use super::samples::{OBJ_TRIANGLE, is_red, red_png};
use super::*;

/// Loads `upload/a.obj`, whose one texture is at `reference`.
fn textured(folder: &Folder, reference: &str, options: &LoadOptions) -> Result<Scene> {
    folder.write("upload/a.obj", format!("mtllib a.mtl\nusemtl m\n{OBJ_TRIANGLE}"));
    folder.write("upload/a.mtl", format!("newmtl m\nmap_Kd {reference}")).load_with("upload/a.obj", options)
}

#[test]
fn textures_are_found_however_their_paths_were_written() {
    let cases = [
        ("old wood.png", "old wood.png"),
        ("old wood.png", "old%20wood.png"),
        ("old wood.png", "\"old wood.png\""),
        ("100%20.png", "100%20.png"),
        ("maps/wood.png", ".\\maps\\wood.png"),
        ("Maps/Würfel.png", "MAPS/WÜRFEL.PNG"),
        ("wood.png", "C:\\Users\\Kim Lee\\Desktop\\wood.png"),
        ("wood.png", "file:///C:/art/wood.png"),
        ("wood.png", "\\\\studio\\art\\wood.png"),
        ("maps/wood.png", "/nowhere/kim/maps/wood.png"),
        ("Textures/wood.png", "wood.png"),
        ("../textures/wood.png", "D:\\wood.png"),
        ("../shared/wood.png", "..\\shared\\wood.png"),
    ];
    for (saved, reference) in cases {
        let folder = Folder::new();
        let scene =
            textured(folder.write(&format!("upload/{saved}"), red_png()), reference, &LoadOptions::default()).unwrap();
        assert!(is_red(&scene.asset().images) && scene.warnings().is_empty(), "{reference}: {:?}", scene.warnings());
    }
}

#[test]
fn a_name_in_another_code_page_is_known_by_the_file_it_matches() {
    for (page, name) in
        [(encoding_rs::GBK, "木纹.png"), (encoding_rs::WINDOWS_1251, "дерево.png"), (encoding_rs::EUC_KR, "나무.png")]
    {
        let folder = Folder::new();
        folder.write("a.obj", format!("usemtl m\n{OBJ_TRIANGLE}")).write(name, red_png());
        let scene = folder.write("a.mtl", page.encode(&format!("newmtl m\nmap_Kd {name}")).0).load("a.obj");
        assert!(is_red(&scene.asset().images), "{name}");
    }
}

#[test]
fn a_missing_file_warns_or_fails_when_strict() {
    let folder = Folder::new();
    let scene = textured(&folder, "gone.png", &LoadOptions::default()).unwrap();
    assert_warns(&scene, "texture `gone.png` is left out: it was not found");
    assert_eq!(scene.asset().sources, ["a.obj", "a.mtl", "gone.png"].map(|name| folder.path("upload").join(name)));
    let strict = LoadOptions { strict: true, ..LoadOptions::default() };
    assert!(textured(&folder, "gone.png", &strict).unwrap_err().to_string().contains("`gone.png`"));
    assert_warns(&load("a.obj", format!("mtllib gone.mtl\nusemtl m\n{OBJ_TRIANGLE}")), "library `gone.mtl`");
}

#[test]
fn only_local_regular_files_are_read() {
    let folder = Folder::new();
    folder.write("upload/folder.png/inside", "");
    assert_warns(&textured(&folder, "folder.png", &LoadOptions::default()).unwrap(), "not a regular file");
    assert_refused("a.gltf", Gltf::triangle().beside("https://models.invalid/a.bin"), "never fetched");
}

#[test]
fn the_asset_root_confines_a_model_and_tells_nothing_of_the_outside() {
    let folder = Folder::new();
    folder
        .write("secret.png", red_png())
        .write("upload/maps/own.png", red_png())
        .write("upload-2/other.png", red_png());
    let confined = LoadOptions { asset_root: Some(folder.path("upload")), ..LoadOptions::default() };
    assert!(is_red(&textured(&folder, "maps/../maps/OWN.png", &confined).unwrap().asset().images));
    let absolute = folder.path("secret.png").display().to_string();
    let mut escapes = vec!["../secret.png", "..\\SECRET.png", "%2e%2e/secret.png", "../upload-2/other.png", &absolute];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../secret.png", folder.path("upload/link.png")).unwrap();
        std::os::unix::fs::symlink("..", folder.path("upload/up")).unwrap();
        escapes.extend(["link.png", "up/secret.png"]);
        std::os::unix::fs::symlink("../absent.png", folder.path("upload/dangling.png")).unwrap();
        assert_warns(&textured(&folder, "dangling.png", &confined).unwrap(), "outside the asset root");
    }
    for reference in escapes {
        assert!(is_red(&textured(&folder, reference, &LoadOptions::default()).unwrap().asset().images), "{reference}");
        for reference in [reference, &reference.replace("secret", "absent")] {
            let scene = textured(&folder, reference, &confined).unwrap();
            assert!(scene.asset().images.is_empty(), "{reference}");
            assert_warns(&scene, "outside the asset root");
        }
    }
    let gltf = Gltf::triangle();
    folder.write("data.bin", &gltf.binary).write("upload/a.gltf", gltf.beside("../data.bin"));
    assert!(folder.load_with("upload/a.gltf", &confined).unwrap_err().to_string().contains("outside the asset root"));
}

#[test]
fn a_texture_that_is_named_but_not_drawn_is_still_a_source() {
    let folder = Folder::new();
    let names = ["shine.png", "height.png", "spare.png"];
    for name in names {
        folder.write(name, red_png());
    }
    folder.write("a.mtl", "newmtl m\nmap_Ks shine.png\ndisp -mm 0 1 height.png\nnewmtl unused\nmap_Kd spare.png");
    folder.write("a.obj", format!("mtllib a.mtl\nusemtl m\n{OBJ_TRIANGLE}"));
    folder.write("broken.obj", "f 7 8 9\nmtllib a.mtl\n");
    let images = Vec::from(names.map(|name| serde_json::json!({"uri": name})));
    folder.write("a.gltf", Gltf::triangle().with("images", images).embedded());
    let mut fbx = super::samples::fbx_scene::Fbx::default();
    let node = fbx.node("Crate", 0, &[]);
    let material = fbx.material(node, &[]);
    for name in names {
        fbx.texture(material, name, &[]);
    }
    folder.write("a.fbx", fbx.ascii());

    let assert_listed = |sources: &[PathBuf], model: &str| {
        assert!(names.iter().all(|name| sources.contains(&folder.path(name))), "{model}: {sources:?}");
    };
    for model in ["a.obj", "a.gltf", "a.fbx"] {
        let scene = folder.load(model);
        assert!(scene.asset().images.is_empty(), "{model}");
        assert_listed(&scene.asset().sources, model);
    }
    for model in ["a.obj", "broken.obj", "a.gltf", "a.fbx"] {
        assert_listed(&crate::import::list_sources(&folder.path(model), &LoadOptions::default()), model);
    }
}
