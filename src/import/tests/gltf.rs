use glam::{Vec2, Vec4};
use serde_json::{Value, json};

use super::samples::gltf::{FLOAT, Gltf, draco, meshopt, rig};
use super::samples::{TRIANGLE, is_red, png, red_png};
use super::*;
use crate::asset::Lens;
use crate::asset::material::{Alpha, Filter, Wrap};
use crate::geometry::mesh::Topology;

fn open(gltf: &Gltf) -> Scene {
    load("a.glb", gltf.glb())
}

#[test]
fn every_container_gives_the_same_model() {
    let (gltf, folder) = (rig(), Folder::new());
    let expected = contents(&open(&gltf));
    assert_eq!(contents(&load("a.gltf", gltf.embedded())), expected);
    folder.write("Würfel data.bin", &gltf.binary);
    for uri in ["Würfel data.bin", "W%C3%BCrfel%20data.bin"] {
        for (how, bytes) in resaved(&gltf.beside(uri)) {
            assert_eq!(contents(&folder.write("a.gltf", bytes).load("a.gltf")), expected, "{uri} with {how}");
        }
    }
}

#[test]
fn compressed_geometry_is_unpacked() {
    for gltf in [draco(), meshopt("EXT_meshopt_compression"), meshopt("KHR_meshopt_compression")] {
        assert_corners(&open(&gltf), &TRIANGLE);
    }
}

#[test]
fn skins_morphs_clips_and_cameras_follow_their_reordered_nodes() {
    let mut scene = open(&rig());
    assert_corners(&scene, &TRIANGLE);
    scene.set_animation("Nod").unwrap();
    scene.set_time(0.5).unwrap();
    assert_corners(&scene, &[[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 1.0]]);
    scene.set_time(1.0).unwrap();
    assert_corners(&scene, &[[0.0; 3], [2.0, 0.0, 0.0], [0.0, 1.0, 2.0]]);
    assert_eq!(scene.asset().meshes[0].morph_names, ["Wide"]);
    let camera = &scene.asset().cameras[0];
    assert_eq!((camera.name.as_str(), camera.lens), ("Eye", Lens::Orthographic { half_height: 2.0 }));
}

#[test]
fn interleaved_and_normalised_attributes_are_read() {
    let mut gltf = Gltf::triangle();
    let view = gltf.view(&[[0_i16, 0, 0, 255], [-32768, 0, 0, 0], [0, 32767, 0, 0]]);
    gltf.json["bufferViews"][view]["byteStride"] = 8.into();
    gltf.json["accessors"] = json!([
        {"bufferView": view, "count": 3.0, "componentType": 5122, "normalized": true, "type": "VEC3"},
        {"bufferView": view, "byteOffset": 5, "count": 3, "componentType": 5121, "normalized": true, "type": "VEC3"},
    ]);
    let scene =
        open(&gltf.with("meshes/0/primitives/0/attributes", json!({"POSITION": 0, "COLOR_0": 1, "NORMAL": -1})));
    assert_corners(&scene, &[[0.0; 3], [-1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
    assert_eq!(first_primitive(&scene).colors[0], Vec4::new(0.0, 1.0, 0.0, 1.0));
    assert_eq!(scene.asset().materials[0].base_color, Vec4::ONE);
}

#[test]
fn every_primitive_mode_becomes_a_list() {
    let mut gltf = Gltf::triangle();
    gltf.attribute("POSITION", &[0.0_f32, 1.0, 2.0, 3.0].map(|x| [x, x * x, 0.0]), FLOAT, "VEC3");
    let lists: [(Topology, &[u8]); 7] = [
        (Topology::Points, &[0, 1, 2, 3]),
        (Topology::Lines, &[0, 1, 2, 3]),
        (Topology::Lines, &[0, 1, 1, 2, 2, 3, 3, 0]),
        (Topology::Lines, &[0, 1, 1, 2, 2, 3]),
        (Topology::Triangles, &[0, 1, 2]),
        (Topology::Triangles, &[0, 1, 2, 1, 3, 2]),
        (Topology::Triangles, &[1, 2, 0, 2, 3, 0]),
    ];
    for (mode, (topology, order)) in lists.into_iter().enumerate() {
        let scene = open(&gltf.with("meshes/0/primitives/0/mode", mode));
        assert_eq!(first_primitive(&scene).topology, topology);
        assert_eq!(corners(&scene).iter().map(|corner| corner.x as u8).collect::<Vec<_>>(), order, "mode {mode}");
    }
}

#[test]
fn missing_normals_are_flat_unless_asked() {
    let mut gltf = Gltf::triangle();
    gltf.attribute(
        "POSITION",
        &[[0.0_f32, 0.0, 0.0], [0.0, 1.0, 0.0], [-1.0, 0.0, -0.2], [1.0, 0.0, -0.2]],
        FLOAT,
        "VEC3",
    );
    gltf.primitive()["indices"] = gltf.accessor(&[0_u32, 1, 2, 0, 3, 1], 5125, "SCALAR").into();
    let folder = Folder::new();
    folder.write("a.glb", gltf.glb());
    let is_smooth = |smooth_normals, crease_angle| {
        let scene =
            folder.load_with("a.glb", &LoadOptions { smooth_normals, crease_angle, ..LoadOptions::default() })?;
        Result::Ok(first_primitive(&scene).normals[0].distance(Vec3::Z) < 1e-6)
    };
    assert!(
        !is_smooth(false, None).unwrap() && is_smooth(true, None).unwrap() && !is_smooth(true, Some(20.0)).unwrap()
    );
    assert!(is_smooth(true, Some(f32::NAN)).is_err());
}

#[test]
fn scenes_and_instances_choose_what_is_drawn() {
    let mut gltf = Gltf::triangle();
    let offsets = gltf.accessor(&[[0.0_f32, 0.0, 1.0], [0.0, 0.0, 2.0]], FLOAT, "VEC3");
    let instanced = json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": offsets}}});
    gltf.json["nodes"] = json!([{"mesh": 0}, {"mesh": 0, "scale": [1, 1, -1], "extensions": instanced}]);
    gltf.json["scenes"] = json!([{"nodes": [0]}, {"name": "Crowd", "nodes": [1]}]);
    assert_corners(&open(&gltf), &TRIANGLE);
    let choose = |name: &str| {
        let options = LoadOptions { scene: Some(name.into()), ..LoadOptions::default() };
        Folder::new().write("a.glb", gltf.glb()).load_with("a.glb", &options)
    };
    assert_corners(&choose("crowd").unwrap(), &[-1.0, -2.0].map(|z| TRIANGLE.map(|[x, y, _]| [x, y, z])).concat());
    assert!(choose("Crwd").unwrap_err().to_string().contains("did you mean `Crowd`"));
    assert_eq!(corners(&open(&gltf.with("scenes", Value::Null))).len(), 9);
}

#[test]
fn a_distant_mesh_is_stored_about_its_own_centre() {
    let mut gltf = Gltf::triangle();
    let far = TRIANGLE.map(|[x, y, z]| [x + 1e6, y, z]);
    gltf.attribute("POSITION", &far.map(|place| place.map(|number| number as f32)), FLOAT, "VEC3");
    let scene = open(&gltf);
    assert_corners(&scene, &far);
    assert!(first_primitive(&scene).positions.iter().all(|position| position.length() < 1.0));
}

#[test]
fn metal_and_occlusion_are_read_with_their_maps() {
    let mut gltf = Gltf::triangle().textured(&red_png());
    gltf.json["materials"][0] = json!({
        "pbrMetallicRoughness": {"metallicFactor": 0.75, "metallicRoughnessTexture": {"index": 0}},
        "occlusionTexture": {"index": 0, "strength": 0.5},
    });
    let scene = open(&gltf);
    let material = &scene.asset().materials[0];
    assert_eq!((material.metallic, material.occlusion_strength), (0.75, 0.5));
    assert!(material.metallic_roughness_texture.is_some() && material.occlusion_texture.is_some());
    assert!(is_red(&scene.asset().images));
}

#[test]
fn materials_keep_their_extensions() {
    let mut gltf = Gltf::triangle().textured(&red_png());
    gltf.attribute("TEXCOORD_2", &[[0.5_f32; 2]; 3], FLOAT, "VEC2");
    let moved = json!({"KHR_texture_transform": {"offset": [0.5, 0], "rotation": 1, "texCoord": 2}});
    let glossy = json!({"diffuseFactor": [0.5, 1, 1, 0.75], "glossinessFactor": 0.75, "diffuseTexture": {"index": 0, "extensions": moved}});
    gltf.json["materials"][0] = json!({
        "alphaMode": "MASK", "doubleSided": true, "emissiveFactor": [1, 0, 0],
        "extensions": {
            "KHR_materials_clearcoat": {"clearcoatTexture": {"index": 1}},
            "KHR_materials_pbrSpecularGlossiness": glossy,
            "KHR_materials_emissive_strength": {"emissiveStrength": 4},
        },
    });
    gltf.json["images"] = json!([gltf.json["images"][0], {"uri": "never read.png"}]);
    gltf.json["textures"] =
        json!([{"source": 1, "sampler": 0, "extensions": {"EXT_texture_webp": {"source": 0}}}, {"source": 1}]);
    let scene = open(&gltf.with("samplers", json!([{"magFilter": 9728, "minFilter": 9729, "wrapT": 33648}])));
    assert!(scene.warnings().is_empty() && is_red(&scene.asset().images));
    let material = &scene.asset().materials[0];
    assert_eq!((material.base_color, material.emission), (Vec4::new(0.5, 1.0, 1.0, 0.75), Vec3::X * 4.0));
    assert_eq!((material.alpha, material.roughness), (Alpha::Mask { cutoff: 0.5 }, 0.25));
    assert!(material.double_sided);
    let texture = material.base_texture.unwrap();
    assert_eq!((texture.offset, texture.rotation), (Vec2::new(0.5, 0.0), 1.0));
    assert_eq!(first_primitive(&scene).uvs[texture.uv_set][0], Vec2::splat(0.5));
    let sampler = texture.sampler;
    assert_eq!((sampler.wrap, sampler.magnify, sampler.mipmap), ([Wrap::Repeat, Wrap::Mirror], Filter::Nearest, None));
}

#[test]
fn unknown_required_extensions_are_refused_unless_harmless() {
    let requiring = |name: &str| Gltf::triangle().with("extensionsRequired", json!([name]));
    assert_refused("a.glb", requiring("ACME_mesh_squeeze").glb(), "`ACME_mesh_squeeze`");
    assert_refused("a.glb", requiring("EXT_texture_avif").glb(), "`EXT_texture_avif`");
    assert_warns(&open(&requiring("KHR_materials_velvet")), "`KHR_materials_velvet`");
}

#[test]
fn a_damaged_image_or_channel_only_warns() {
    let scene = open(&Gltf::triangle().textured(&red_png()[..40]));
    assert_warns(&scene, "texture `0` is left out");
    assert_eq!(scene.asset().materials[0].base_texture, None);
    assert_warns(&open(&rig().with("animations/0/samplers/0/output", 0)), "do not pair up");
}

#[test]
fn bad_files_are_refused() {
    let (plain, rig) = (Gltf::triangle(), rig());
    let mut not_a_number = plain.clone();
    not_a_number.binary[..4].copy_from_slice(&f32::NAN.to_le_bytes());
    let mut wild_index = plain.clone();
    wild_index.primitive()["indices"] = wild_index.accessor(&[0_u16, 1, 3], 5123, "SCALAR").into();
    let cases = [
        (not_a_number, "not a finite number"),
        (wild_index, "index 3 is out of range for 3 vertices"),
        (plain.with("nodes/0/children", json!([0])), "its own ancestor"),
        (rig.with("nodes/1/children", json!([2])), "its own ancestor"),
        (rig.with("nodes/0/children", json!([1])), "two parents"),
        (plain.with("nodes/0/mesh", 5), "mesh 5"),
        (plain.with("nodes/0/scale", json!([1e300, 1, 1])), "beyond the limit"),
        (plain.with("meshes/0/primitives/0/material", 0), "material 0"),
        (plain.with("accessors/0/count", 4_000_000_000_u64), "do not fit"),
        (
            plain.with("accessors/0/count", 4_000_000_000_u64).with("accessors/0/bufferView", Value::Null),
            "far more data",
        ),
        (
            meshopt("EXT_meshopt_compression").with("bufferViews/1/extensions/EXT_meshopt_compression/count", 1 << 30),
            "far more data",
        ),
        (plain.with("bufferViews/0/byteLength", 1 << 30), "cut off"),
        (rig.with("skins/0/joints", json!([2])), "uses joint 1"),
        (rig.with("accessors/1/count", 2), "TEXCOORD_0 has 2 values for 3 vertices"),
        (plain.with("asset/version", "1.0").with("nodes", json!({"root": {}})), "glTF 1.0"),
        (plain.with("asset/minVersion", "2.1"), "needs glTF 2.1"),
    ];
    for (gltf, cause) in cases {
        assert_refused("a.glb", gltf.glb(), cause);
    }
    assert_refused("a.gltf", plain.beside("gone.bin"), "`gone.bin`: it was not found");
    assert_refused("a.gltf", &plain.embedded()[..100], "cut off");
    let glb = rig.glb();
    for length in [5, 15, 200, glb.len() - 1] {
        assert_refused("a.glb", &glb[..length], "cut off");
    }
}

#[test]
fn many_uses_of_one_accessor_cannot_exhaust_memory() {
    let mut gltf = Gltf::triangle();
    let zeros = json!({"count": 1 << 20, "componentType": FLOAT, "type": "VEC3"});
    gltf.json["accessors"] = json!([gltf.json["accessors"][0], zeros]);
    let node = json!({"mesh": 0, "extensions": {"EXT_mesh_gpu_instancing": {"attributes": {"SCALE": 1}}}});
    assert_refused("a.glb", gltf.with("nodes", vec![node; 100]).glb(), "far more data");
}

#[test]
fn an_image_that_states_a_vast_size_is_refused() {
    let mut bytes = Vec::new();
    let mut writer = ::png::Encoder::new(&mut bytes, 16_000, 16_000).write_header().unwrap();
    writer.write_chunk(::png::chunk::IDAT, &png(1, &[[0; 4]])).unwrap();
    drop(writer);
    assert_refused("a.glb", Gltf::triangle().textured(&bytes).glb(), "16000x16000 pixels, far more than");
}

#[test]
fn a_deep_tree_needs_no_deep_stack() {
    let mut nodes: Vec<Value> = (0..30_000).map(|child| json!({"children": [child]})).collect();
    nodes.insert(0, json!({"mesh": 0}));
    assert_corners(&open(&Gltf::triangle().with("nodes", nodes).with("scenes/0/nodes", json!([30_000]))), &TRIANGLE);
}

#[test]
fn morph_targets_hold_the_uvs_that_the_material_reads_and_colours() {
    let mut gltf = Gltf::triangle().textured(&red_png());
    gltf.attribute("TEXCOORD_3", &[[0.25_f32; 2]; 3], FLOAT, "VEC2");
    gltf.attribute("COLOR_0", &[[1.0_f32; 3]; 3], FLOAT, "VEC3");
    let slide = gltf.accessor(&[[1.0_f32, 0.0]; 3], FLOAT, "VEC2");
    let darken = gltf.accessor(&[[-127_i8, 0, 0]; 3], 5120, "VEC3");
    gltf.primitive()["targets"] = json!([{"TEXCOORD_3": slide, "TEXCOORD_1": slide, "COLOR_0": darken}]);

    let scene = load("a.glb", gltf.with("materials/0/pbrMetallicRoughness/baseColorTexture/texCoord", 3).glb());
    let primitive = first_primitive(&scene);
    assert_eq!(primitive.morphed_uvs(0, &[0.5]).map(|uv| uv.to_array()), [[0.75, 0.25], [0.0, 0.0]]);
    assert_eq!(primitive.morphed_color(0, &[0.5]).to_array(), [0.5, 1.0, 1.0, 1.0]);
}
