//! `bench --shader-stats`, on AMD's driver, which compiles for a GPU that need not be there.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::binary::{Folder, Outcome};

/// No model has these: they belong to the window.
const NOT_IN_A_PICTURE: [&str; 3] = ["ui.frag", "ui.vert", "ui_picture.frag"];

fn on_amd(folder: &Folder, family: &str, line: &str) -> String {
    let manifests = std::fs::read_dir("/usr/share/vulkan/icd.d").unwrap().map(|entry| entry.unwrap().path());
    let radeon: Vec<_> = manifests.filter(|path| path.to_string_lossy().contains("radeon_icd")).collect();
    assert!(!radeon.is_empty(), "Mesa's RADV driver is not installed");
    let radeon = std::env::join_paths(radeon).unwrap();

    let mut command = folder.command(line);
    command.env("RADV_FORCE_FAMILY", family).env("VK_ICD_FILENAMES", &radeon).env("VK_DRIVER_FILES", &radeon);
    let outcome = Outcome::from(command.output().unwrap());
    assert_eq!(outcome.status, 0, "{line}: {}", outcome.stderr);
    outcome.stdout
}

fn shaders(folder: &Folder, options: &str) -> Vec<Value> {
    let json = on_amd(folder, "navi21", &format!("bench --shader-stats --size 256 --json - {options}"));
    serde_json::from_str::<Value>(&json).unwrap()["shaders"].as_array().unwrap().clone()
}

/// Gives the puppet a morph, a cut-out, a blended part and one of glass.
fn dress_puppet(folder: &Folder) {
    let lace = image::RgbaImage::from_fn(8, 8, |x, _| image::Rgba([255, 255, 255, if x < 4 { 0 } else { 255 }]));
    lace.save(folder.path("lace.png")).unwrap();

    let mut gltf: Value = serde_json::from_str(include_str!("puppet.gltf")).unwrap();
    let accessors = gltf["accessors"].as_array_mut().unwrap();
    let coordinates = accessors.len();
    accessors.push(json!({"bufferView": 0, "componentType": 5126, "count": 8, "type": "VEC2"}));
    gltf["images"] = json!([{"uri": "lace.png"}]);
    gltf["textures"] = json!([{"source": 0}]);
    gltf["materials"] = json!([
        {"alphaMode": "MASK", "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}},
        {"alphaMode": "BLEND", "pbrMetallicRoughness": {"baseColorFactor": [1, 0, 0, 0.5]}},
        {"extensions": {"KHR_materials_transmission": {"transmissionFactor": 1}}},
    ]);
    let body = &mut gltf["meshes"][0];
    body["weights"] = json!([0.5]);
    body["primitives"][0]["targets"] = json!([{"POSITION": 0}]);
    body["primitives"][0]["attributes"]["TEXCOORD_0"] = json!(coordinates);
    folder.put("puppet.gltf", &gltf.to_string());
}

#[test]
fn every_shader_builds_at_every_sample_count_without_a_spill() {
    let folder = Folder::with_puppet();
    let mut all = shaders(&folder, "--samples 1,2,4,8");
    dress_puppet(&folder);
    all.extend(shaders(&folder, "puppet.gltf --samples 1,2,4,8"));
    all.extend(shaders(
        &folder,
        "puppet.gltf --style toon --set face.mode=on --set shadow.ground=true --samples 1,2,4,8",
    ));
    all.extend(shaders(&folder, "puppet.gltf --style toon --style mtoon --pass flats --pass normal --pass object"));

    for shader in &all {
        assert_eq!(shader["spills"], 0, "{shader}");
        assert_eq!(shader["statistics"]["Scratch size"], 0.0, "{shader}");
        for figure in ["instructions", "registers", "occupancy"] {
            assert!(shader[figure].as_u64().unwrap() > 0, "{shader}");
        }
    }

    let built: BTreeSet<_> = all.iter().map(|shader| shader["shader"].as_str().unwrap()).collect();
    let mut missing = Vec::new();
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let is_built = built.iter().any(|built| built.starts_with(&name));
        if name.contains('.') && !is_built && !NOT_IN_A_PICTURE.contains(&name.as_str()) {
            missing.push(name);
        }
    }
    assert!(missing.is_empty(), "{missing:?} are not among {built:?}");
}

#[test]
fn the_table_and_the_page_give_the_figures_of_the_json() {
    let folder = Folder::new();
    let table = on_amd(&folder, "polaris10", "bench --shader-stats --style cel --json r.json --html r.html");
    let report: Value = serde_json::from_slice(&std::fs::read(folder.path("r.json")).unwrap()).unwrap();
    let page = std::fs::read_to_string(folder.path("r.html")).unwrap();

    let cel = report["shaders"].as_array().unwrap().iter().find(|shader| shader["shader"] == "cel.frag").unwrap();
    let figures = ["instructions", "registers", "spills", "occupancy"].map(|name| cel[name].to_string());
    let row = table.lines().find(|line| line.contains("cel.frag")).unwrap();
    assert!(row.split_whitespace().collect::<Vec<_>>().ends_with(&figures.each_ref().map(String::as_str)), "{row}");
    assert!(page.contains(&format!("<td>cel.frag</td><td>{}</td>", figures.join("</td><td>"))));
    assert!(table.contains("compiled, not run") && page.contains("compiled, not run"));
}

#[test]
fn a_driver_without_statistics_and_a_report_of_times_are_refused() {
    let folder = Folder::new();
    folder.fails("bench --shader-stats --device software", 1, "VK_KHR_pipeline_executable_properties");
    folder.fails("bench --shader-stats --csv r.csv", 2, "--csv");
}
