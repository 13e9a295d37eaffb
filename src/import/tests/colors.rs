//! Colours that exporters leave behind, and colours that they put in odd places.

use glam::Vec4;
use serde_json::json;

use super::inspect::{albedo, assert_albedo, material_of, primitives_of};
use super::samples::fbx_scene::{Fbx, ROOT, color, number};
use super::samples::gltf::{FLOAT, Gltf, vrm_0, vrm_1};
use super::samples::shapes::triangle;
use super::samples::{OBJ_TRIANGLE, binary_stl, png, red_png, tetrahedron};
use super::*;
use crate::asset::material::Alpha;
use crate::import::colors::NEUTRAL;

const RED: [f32; 4] = [1.0, 0.0, 0.0, 1.0];
const GREEN: [f32; 4] = [0.0, 1.0, 0.0, 1.0];
const BLUE: [f32; 4] = [0.0, 0.0, 1.0, 1.0];
const YELLOW: [f32; 4] = [1.0, 1.0, 0.0, 1.0];
/// The linear value of sRGB 0.5.
const HALF: f32 = 0.214;

/// A triangle with UVs and this text after each position, and these statements in its material.
fn obj(vertex_color: &str, statements: &str) -> Scene {
    let vertices = ["0 0 0", "1 0 0", "0 1 0"].map(|position| format!("v {position} {vertex_color}\n")).concat();
    let folder = Folder::new();
    folder.write("a.obj", format!("{vertices}vt 0 0\nusemtl m\nf 1/1 2/1 3/1")).write("red.png", red_png());
    folder.write("a.mtl", format!("newmtl m\n{statements}")).load("a.obj")
}

fn fbx(paint: Option<[f64; 4]>, diffuse: [f64; 3], texture: Option<&'static str>) -> Scene {
    let mut fbx = Fbx::default();
    let node = fbx.mesh("Crate", ROOT, &triangle(0.0), paint);
    let material = fbx.material(node, &[color("DiffuseColor", diffuse)]);
    if let Some(file) = texture {
        fbx.texture(material, file, &[]);
    }
    Folder::new().write("red.png", red_png()).write("a.fbx", fbx.ascii()).load("a.fbx")
}

fn ply(vertex_color: &str, texture: &str) -> Scene {
    let properties =
        ["x", "y", "z", "s", "t", "red", "green", "blue"].map(|name| format!("property float {name}\n")).concat();
    let vertices = ["0 0 0", "1 0 0", "0 1 0"].map(|position| format!("{position} 0 0 {vertex_color}\n")).concat();
    let faces = "element face 1\nproperty list uchar int vertex_indices";
    let ply = format!(
        "ply\nformat ascii 1.0\ncomment TextureFile {texture}\nelement vertex 3\n{properties}{faces}\nend_header\n{vertices}3 0 1 2"
    );
    Folder::new().write("red.png", red_png()).write("a.ply", ply).load("a.ply")
}

#[test]
fn a_default_colour_does_not_darken_a_texture() {
    for statement in ["", "Kd 0.8 0.8 0.8", "Kd 0 0 0", "Kd 0.588 0.588 0.588"] {
        assert_albedo(&obj("", &format!("{statement}\nmap_Kd red.png")), RED);
    }
    assert_albedo(&fbx(None, [0.0, 0.5, 0.0], Some("red.png")), RED);
    assert_albedo(&obj("", "Kd 0.5 1 1\nmap_Kd red.png"), [HALF, 0.0, 0.0, 1.0]);
}

#[test]
fn vertex_colours_do_not_darken_a_texture() {
    for vertex_color in ["0 0 0", "0.5 0.2 0.1"] {
        assert_albedo(&obj(vertex_color, "map_Kd red.png"), RED);
        assert_albedo(&ply(vertex_color, "red.png"), RED);
    }
    assert_albedo(&fbx(Some([0.0; 4]), [0.5; 3], Some("red.png")), RED);
}

#[test]
fn a_lost_texture_leaves_plain_grey_or_the_paint_and_never_black() {
    assert_albedo(&obj("", "Kd 0 0 0\nmap_Kd gone.png"), NEUTRAL);
    assert_albedo(&obj("0 0 0", "map_Kd gone.png"), NEUTRAL);
    assert_albedo(&fbx(Some([0.0, 0.0, 0.0, 1.0]), [0.0; 3], Some("gone.png")), NEUTRAL);
    assert_albedo(&ply("0 0 0", "gone.png"), NEUTRAL);

    assert_albedo(&obj("0 1 0", "Kd 0 0 0\nmap_Kd gone.png"), GREEN);
    assert_albedo(&ply("0 1 0", "gone.png"), GREEN);
}

#[test]
fn a_default_grey_does_not_darken_paint() {
    assert_albedo(&obj("1 1 0", "Kd 0.5 0.5 0.5"), YELLOW);
    assert_albedo(&fbx(Some([1.0, 1.0, 0.0, 1.0]), [0.5; 3], None), YELLOW);
    assert_albedo(&fbx(Some([1.0, 1.0, 0.0, 0.0]), [0.0; 3], None), YELLOW);
}

#[test]
fn paint_replaces_a_leftover_tint_but_baked_shade_multiplies_it() {
    assert_albedo(&obj("1 1 0", "Kd 0.3 0.5 0.9"), YELLOW);
    assert_albedo(&fbx(Some([1.0, 1.0, 0.0, 1.0]), [0.3, 0.5, 0.9], None), YELLOW);
    assert_albedo(&obj("0.5 0.5 0.5", "Kd 0 0 1"), [0.0, 0.0, HALF, 1.0]);
}

#[test]
fn vertex_colours_that_were_never_painted_leave_the_material_as_it_is() {
    for channel in [0.0, 1.0] {
        assert_albedo(&fbx(Some([channel; 4]), [0.5; 3], None), [HALF, HALF, HALF, 1.0]);
        assert_albedo(&obj(&format!("{channel} {channel} {channel}"), "Kd 0 0 1"), BLUE);
    }
}

#[test]
fn a_material_is_whitened_only_where_it_is_painted_and_black_paint_stays() {
    let mut fbx = Fbx::default();
    let painted = fbx.mesh("Painted", ROOT, &triangle(0.0), Some([1.0, 1.0, 0.0, 1.0]));
    let material = fbx.material(painted, &[color("DiffuseColor", [0.5; 3])]);
    for (name, x, paint) in [("Bare", 2.0, None), ("Tyre", 4.0, Some([0.0, 0.0, 0.0, 1.0]))] {
        let node = fbx.mesh(name, ROOT, &triangle(x), paint);
        fbx.connect(material, node);
    }
    let scene = load("a.fbx", fbx.binary());
    let red_of = |node| albedo(&scene, &primitives_of(&scene, node)[0]).x;
    assert_eq!([red_of("Painted"), red_of("Tyre")], [1.0, 0.0]);
    assert!((red_of("Bare") - HALF).abs() < 1e-3);
}

#[test]
fn gltf_multiplies_but_the_shaders_of_avatars_ignore_vertex_colours() {
    let blackened = |mut gltf: Gltf| {
        gltf.attribute("COLOR_0", &[[0.0_f32; 3]; 3], FLOAT, "VEC3");
        load("a.glb", gltf.glb())
    };
    let shaded_by = |shader: &str| vrm_0().with("extensions/VRM/materialProperties/0", json!({"shader": shader}));
    assert_albedo(&blackened(Gltf::triangle().textured(&red_png())), Vec4::W);
    assert_albedo(&blackened(shaded_by("VRM_USE_GLTFSHADER")), Vec4::W);
    let multiplying = json!({"shader": "UniGLTF/UniUnlit", "keywordMap": {"_VERTEXCOL_MUL": true}});
    assert_albedo(&blackened(vrm_0().with("extensions/VRM/materialProperties/0", multiplying)), Vec4::W);
    let ignoring = ["VRM/UnlitTexture", "VRM/UnlitCutout", "UniGLTF/UniUnlit", "VRM/MToon"].map(shaded_by);
    for avatar in ignoring.into_iter().chain([vrm_1()]) {
        assert_albedo(&blackened(avatar), RED);
    }
}

#[test]
fn an_ambient_texture_shows_only_where_there_is_no_diffuse_colour() {
    assert_albedo(&obj("", "map_Ka red.png\nKd 0 0 0"), RED);
    assert_albedo(&obj("", "map_Ka red.png\nKd 0 1 0"), GREEN);
}

#[test]
fn an_opacity_of_zero_is_opaque_where_nothing_else_would_show() {
    let mut fbx = Fbx::default();
    let node = fbx.mesh("Crate", ROOT, &triangle(0.0), None);
    fbx.material(node, &[color("DiffuseColor", [1.0, 0.0, 0.0]), number("Opacity", 0.0)]);
    for scene in [obj("", "Kd 1 0 0\nd 0"), obj("", "map_Kd red.png\nd 0"), load("a.fbx", fbx.ascii())] {
        assert_albedo(&scene, RED);
        assert_eq!(scene.asset().materials[0].alpha, Alpha::Opaque);
        assert_warns(&scene, "opacity of 0");
    }

    let folder = Folder::new();
    folder.write("a.obj", format!("o Wall\nusemtl wall\n{OBJ_TRIANGLE}o Trigger\nusemtl trigger\nv 0 0 1\nf 1 2 4"));
    let scene = folder.write("a.mtl", "newmtl wall\nnewmtl trigger\nd 0").load("a.obj");
    assert_eq!(material_of(&scene, "Trigger").base_color.w, 0.0);
    assert!(scene.warnings().is_empty());
}

#[test]
fn a_specular_metal_has_its_specular_colour() {
    let glossy = |material| {
        let extensions = json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": material}});
        load("a.glb", Gltf::triangle().textured(&red_png()).with("materials/0", extensions).glb())
    };
    assert_albedo(
        &glossy(json!({"diffuseFactor": [0, 0, 0, 1], "specularFactor": [1, 0.77, 0.34]})),
        [1.0, 0.77, 0.34, 1.0],
    );
    assert_albedo(&glossy(json!({"diffuseFactor": [0, 0, 0, 1], "specularGlossinessTexture": {"index": 0}})), RED);
    let metallic = |diffuse| glossy(json!({"diffuseFactor": diffuse})).asset().materials[0].metallic;
    assert_eq!([metallic([0, 0, 0, 1]), metallic([0, 0, 1, 1])], [1.0, 0.0]);
    // Black plastic, and paint whose specular was left at its default.
    assert_albedo(&glossy(json!({"diffuseFactor": [0, 0, 0, 1], "specularFactor": [0.04, 0.04, 0.04]})), Vec4::W);
    assert_albedo(&glossy(json!({"diffuseFactor": [0, 0, 1, 1]})), BLUE);
    assert_albedo(&glossy(json!({"diffuseFactor": [0, 0, 1, 1], "specularGlossinessTexture": {"index": 0}})), BLUE);
}

#[test]
fn polypaint_colours_the_vertices_in_order() {
    let scene = load("a.obj", format!("{OBJ_TRIANGLE}#MRGB ffff00000000ff00\n#MRGB ff0000FF\n"));
    assert_eq!(first_primitive(&scene).colors, [RED, GREEN, BLUE].map(Vec4::from_array));
    assert_albedo(&scene, RED);
}

#[test]
fn facet_colours_are_read_in_both_conventions() {
    let colors = |comment: &[u8], attributes: [u16; 4]| {
        let mut bytes = binary_stl(&tetrahedron());
        bytes[..comment.len()].copy_from_slice(comment);
        for (facet, attribute) in attributes.into_iter().enumerate() {
            bytes[84 + facet * 50 + 48..][..2].copy_from_slice(&attribute.to_le_bytes());
        }
        let scene = load("a.stl", bytes);
        let primitive = first_primitive(&scene);
        let base_color = scene.asset().materials[primitive.material].base_color;
        let color = |triangle: &[u32; 3]| base_color * primitive.colors.get(triangle[0] as usize).unwrap_or(&Vec4::ONE);
        primitive.triangles().iter().map(|triangle| color(triangle).to_array()).collect::<Vec<_>>()
    };
    assert_eq!(colors(b"COLOR=\xff\xff\0\xff", [0x001f, 0x03e0, 0x7c00, 0x8000]), [RED, GREEN, BLUE, YELLOW]);
    assert_eq!(colors(b"COLOR=\xff\xff\0\xff", [0; 4]), [YELLOW; 4]);
    assert_eq!(colors(b"", [0x801f, 0x83e0, 0xfc00, 0xffe0]), [BLUE, GREEN, RED, YELLOW]);
    for filler in [0, 0x2020, 0xcccc] {
        assert_eq!(colors(b"", [filler; 4]), [NEUTRAL.to_array(); 4]);
    }
}

#[test]
fn splats_are_coloured_points_and_bare_points_are_dark() {
    let cloud = |names: &[&str], data: &str| {
        let properties: String = names.iter().map(|name| format!("property float {name}\n")).collect();
        load("a.ply", format!("ply\nformat ascii 1.0\nelement vertex 1\n{properties}end_header\n{data}"))
    };
    let splats = cloud(&["x", "y", "z", "f_dc_0", "f_dc_1", "f_dc_2"], "0 0 0 1.7725 0 -9");
    assert_albedo(&splats, [1.0, HALF, 0.0, 1.0]);
    assert_warns(&splats, "splats are drawn as points");

    let gltf = Gltf::triangle().with("meshes/0/primitives/0/mode", 0);
    let white = cloud(&["x", "y", "z", "red", "green", "blue"], "0 0 0 1 1 1");
    for bare in [cloud(&["x", "y", "z"], "0 0 0"), white, load("a.obj", "v 0 0 0\np 1"), load("a.glb", gltf.glb())] {
        assert!(albedo(&bare, first_primitive(&bare)).truncate().max_element() < 0.25);
    }
}

#[test]
fn a_variant_swaps_the_materials_that_it_maps() {
    let paint = |color: [f32; 4]| json!({"pbrMetallicRoughness": {"baseColorFactor": color}});
    let gltf = Gltf::triangle()
        .with("materials", json!([paint(RED), paint(BLUE)]))
        .with("extensions/KHR_materials_variants/variants", json!([{"name": "Plain"}, {"name": "Blue"}]))
        .with("meshes/0/primitives/0/material", 0)
        .with(
            "meshes/0/primitives/0/extensions/KHR_materials_variants/mappings",
            json!([{"material": 1, "variants": [1]}]),
        );
    let folder = Folder::new();
    folder.write("a.glb", gltf.glb()).write("a.obj", OBJ_TRIANGLE);
    let choose = |file, name: &str| {
        folder.load_with(file, &LoadOptions { variant: Some(name.into()), ..LoadOptions::default() })
    };

    assert_eq!(folder.load("a.glb").asset().variants, ["Plain", "Blue"]);
    assert_albedo(&folder.load("a.glb"), RED);
    assert_albedo(&choose("a.glb", "blue").unwrap(), BLUE);
    assert_albedo(&choose("a.glb", "Plain").unwrap(), RED);
    assert!(choose("a.glb", "Bleu").unwrap_err().to_string().contains("did you mean `Blue`"));
    assert!(choose("a.obj", "Blue").unwrap_err().to_string().contains("only glTF"));
}

#[test]
fn transmission_is_see_through_where_its_map_says() {
    let glass = |material| {
        let gltf = Gltf::triangle().textured(&png(2, &[[0, 0, 0, 255], [255; 4]]));
        load("a.glb", gltf.with("materials/0", material).glb())
    };
    let clear = glass(json!({"extensions": {"KHR_materials_transmission": {"transmissionFactor": 1}}}));
    let material = &clear.asset().materials[0];
    assert!(
        material.alpha == Alpha::Blend && material.transmission == 1.0 && (0.1..0.5).contains(&material.base_color.w)
    );

    let framed = glass(
        json!({"extensions": {"KHR_materials_transmission": {"transmissionFactor": 1, "transmissionTexture": {"index": 0}}}}),
    );
    let [frame, pane] = framed.asset().images[0].small.pixels[..] else { panic!("the map has two texels") };
    assert!(frame == [255; 4] && pane[3] < 128);

    let metal = glass(
        json!({"pbrMetallicRoughness": {"metallicFactor": 1}, "extensions": {"KHR_materials_transmission": {"transmissionFactor": 1}}}),
    );
    assert_eq!(metal.asset().materials[0].alpha, Alpha::Opaque);
}

#[test]
fn a_phong_metal_has_its_specular_colour_and_black_gloss_stays_black() {
    let mut fbx = Fbx::default();
    let node = fbx.mesh("Ring", ROOT, &triangle(0.0), None);
    fbx.material(node, &[color("DiffuseColor", [0.0; 3]), color("SpecularColor", [1.0, 1.0, 0.0])]);
    assert_albedo(&load("a.fbx", fbx.binary()), YELLOW);
    assert_albedo(&obj("", "Kd 0 0 0\nKs 1 1 0"), YELLOW);
    assert_eq!(obj("", "Kd 0 0 0\nKs 1 1 0").asset().materials[0].metallic, 1.0);
    assert_albedo(&obj("", "Kd 0 0 0\nKs 1 1 1"), Vec4::W);
    assert_albedo(&obj("", "Kd 0 0 0\nKs 1 1 1\nillum 3"), Vec4::ONE);
}

#[test]
fn white_paint_shows_where_there_is_no_material() {
    assert_albedo(&load("a.obj", "v 0 0 0 1 1 1\nv 1 0 0 1 1 1\nv 0 1 0 1 1 1\nf 1 2 3"), Vec4::ONE);
}
