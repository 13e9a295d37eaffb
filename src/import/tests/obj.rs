use glam::{Vec2, Vec4};

use super::samples::{MTL, OBJ, OBJ_TRIANGLE, RED, TRIANGLE, is_red, png, red_png};
use super::*;
use crate::asset::material::Alpha;
use crate::geometry::mesh::Topology;
use crate::import::colors::NEUTRAL;

fn open(obj: impl AsRef<[u8]>, mtl: impl AsRef<[u8]>) -> Scene {
    Folder::new().write("a.obj", obj).write("paint.mtl", mtl).write("grün.png", red_png()).load("a.obj")
}

#[test]
fn objects_materials_lines_and_points_are_kept() {
    let scene = open(OBJ, MTL);
    let model = scene.asset();
    assert!(scene.warnings().is_empty() && is_red(&model.images));
    assert_eq!(model.nodes.iter().map(|node| node.name.as_str()).collect::<Vec<_>>(), ["Würfel", "Wire"]);
    let wire = model.meshes[1].primitives.iter().map(|primitive| (primitive.topology, primitive.indices.len()));
    assert_eq!(wire.collect::<Vec<_>>(), [(Topology::Lines, 4), (Topology::Points, 1)]);
    assert_eq!(first_primitive(&scene).uvs[0][..2], [Vec2::Y, Vec2::new(1.0, 0.5)]);
    let material = &model.materials[0];
    assert!(material.base_color.abs_diff_eq(Vec4::new(0.214, 1.0, 0.0, 0.5), 1e-3));
    assert_eq!((material.alpha, material.roughness, material.double_sided), (Alpha::Blend, 0.5, true));
    let texture = material.base_texture.unwrap();
    assert_eq!((texture.scale, texture.offset), (Vec2::new(2.0, 4.0), Vec2::new(0.5, -3.25)));
    let from_blender =
        |mtl: &str| open(OBJ, format!("# Blender 4.2 MTL File\n{mtl}")).asset().materials[0].base_color.x;
    assert_eq!([from_blender(MTL), from_blender(&MTL.replace("map_Kd", "#"))], [1.0, 0.5]);
}

#[test]
fn resaved_files_give_the_same_model() {
    let expected = contents(&open(OBJ, MTL));
    for ((how, obj), (_, mtl)) in resaved(OBJ).into_iter().zip(resaved(MTL)) {
        assert_eq!(contents(&open(&obj, mtl)), expected, "{how}");
        assert_eq!(contents(&open(&obj, MTL)), expected, "{how}, in the OBJ alone");
    }
    let edits: [fn(&str) -> String; 6] = [
        |text| text.replace(' ', "\t"),
        |text| text.replace("1.5", "1,5").replace("0.", "0,"),
        |text| text.replace(" 0", " \\\n  0"),
        |text| text.replace("1/1/1 2/2/1", "-4/-2/-1 -3/-1/-1"),
        |text| text.replace("0\n", "0 # a remark\n\n"),
        |text| format!("# from C:\\models\\\n{text}\x1a"),
    ];
    for edit in edits {
        assert_eq!(contents(&open(edit(OBJ), edit(MTL))), expected, "{}", edit(OBJ));
    }
}

#[test]
fn shift_jis_names_find_their_files() {
    let saved = |text: &str| encoding_rs::SHIFT_JIS.encode(text).0.into_owned();
    let folder = Folder::new();
    folder.write("a.obj", saved(&format!("mtllib 材質.mtl\nusemtl 表\n{OBJ_TRIANGLE}"))).write("顔.png", red_png());
    assert!(is_red(&folder.write("材質.mtl", saved("newmtl 表\nmap_Kd 顔.png")).load("a.obj").asset().images));
}

#[test]
fn concave_polygons_are_covered_exactly_from_any_first_corner() {
    let comb = [(0, 0), (5, 0), (5, 3), (4, 3), (4, 1), (3, 1), (3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3)];
    let dart = [(0, 0), (2, 1), (4, 0), (2, 3)];
    for (outline, area) in [(&comb[..], 11.0), (&dart[..], 4.0)] {
        let vertices: String = outline.iter().map(|(x, z)| format!("v {x} 0 {z}\n")).collect();
        for first in 0..outline.len() {
            let face: String =
                (0..outline.len()).map(|corner| format!(" {}", (first + corner) % outline.len() + 1)).collect();
            let facings = facings(first_primitive(&load("a.obj", format!("{vertices}f{face}"))));
            assert!(facings.iter().all(|facing| facing.y <= 0.0));
            assert_eq!(facings.iter().sum::<Vec3>().y / -2.0, area);
        }
    }
}

#[test]
fn faces_are_wound_to_match_their_normals() {
    let scene = load("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nvn 0 0 2\nf 3//1 2//1 1//1");
    assert_eq!((facings(first_primitive(&scene)), first_primitive(&scene).normals[0]), (vec![Vec3::Z], Vec3::Z));
}

#[test]
fn no_seam_shows_between_materials_or_groups() {
    let scene =
        load("a.obj", "v 0 0 0\nv 0 1 0\nv -1 0 -.2\nv 1 0 -.2\ng left\nf 1 2 3\ng right\nusemtl other\nf 1 4 2");
    assert_eq!(scene.asset().meshes.len(), 2);
    assert!(scene.asset().meshes.iter().all(|mesh| mesh.primitives[0].normals[0].distance(Vec3::Z) < 1e-6));
}

#[test]
fn tiny_and_distant_models_keep_their_shape() {
    let distant = load("a.obj", "v 1e7 0 0\nv 10000000.001 0 0\nv 1e7 0.001 0\nf 1 2 3");
    assert!((corners(&distant)[1].x - 10_000_000.001).abs() < 1e-6);
    assert_eq!(first_primitive(&load("a.obj", OBJ_TRIANGLE.replace(" 1 0", " 1e-9 0"))).normals[0], Vec3::Z);
}

#[test]
fn vertex_colours_show_as_they_are_and_plain_faces_are_neutral() {
    assert_eq!(load("a.obj", OBJ_TRIANGLE).asset().materials[0].base_color, NEUTRAL);
    for full in ["1", "255"] {
        let scene = load("a.obj", format!("v 0 0 0 {full} 0 0\nv 1 0 0\nv 0 1 0 0 0 {full}\nf 1 2 3"));
        assert_eq!(
            first_primitive(&scene).colors,
            [Vec4::new(1.0, 0.0, 0.0, 1.0), Vec4::ONE, Vec4::new(0.0, 0.0, 1.0, 1.0)]
        );
        assert_eq!(scene.asset().materials[0].base_color, Vec4::ONE);
    }
}

#[test]
fn opacity_and_bump_maps_are_judged_by_their_pixels() {
    let folder = Folder::new();
    folder.write("a.obj", format!("usemtl leaf\n{OBJ_TRIANGLE}")).write("red.png", red_png());
    folder.write("cut out.png", png(2, &[[0, 0, 0, 255], [255; 4], [0, 0, 0, 255], [255; 4]]));
    folder.write("normals.png", png(1, &[[128, 128, 255, 255]]));
    let with = |maps: &str| {
        folder.write("a.mtl", format!("newmtl leaf\nKd 0 0 0\nmap_Kd red.png\n{maps}")).load("a.obj").asset().clone()
    };
    let cut = with("map_d cut out.png\nbump cut out.png");
    assert_eq!((cut.materials[0].alpha, cut.materials[0].base_color), (Alpha::Mask { cutoff: 0.5 }, Vec4::ONE));
    assert_eq!((&cut.images[0].small.pixels[..2], cut.materials[0].normal_texture), (&[[255, 0, 0, 0], RED][..], None));
    let bumpy = with("map_d red.png\nTr 1\nmap_Bump -bm 0.5 normals.png");
    assert_eq!((bumpy.materials[0].alpha, bumpy.materials[0].normal_scale), (Alpha::Opaque, 0.5));
    assert!(bumpy.materials[0].normal_texture.is_some());
}

#[test]
fn sloppy_indices_are_forgiven() {
    assert_corners(&load("a.obj", "f 1/1/1 2/2/2 3/0/\nv 0 0 0\nv 1 0 0\nv 0 1 0 1.0"), &TRIANGLE);
}

#[test]
fn bad_files_are_refused() {
    let with = |statement: &str| format!("{OBJ_TRIANGLE}{statement}");
    assert_refused("a.obj", with("f 1 2 4"), "line 5: vertex 4 is out of range, as there are 3");
    assert_refused("a.obj", with("f 1 2 -4"), "vertex -4 is out of range");
    assert_refused("a.obj", with("f 0 1 2"), "vertex 0 is out of range");
    assert_refused("a.obj", with("f 1 2 99999999999999999999999"), "out of range");
    assert_refused("a.obj", with("vn 0 0 1\nf 1//1 2//2 3//1"), "normal 2 is out of range");
    assert_refused("a.obj", OBJ_TRIANGLE.replace("1 0 0", "nan 0 0"), "not a finite number");
    assert_refused("a.obj", with("v 1 2"), "cut off");
    assert_refused("a.obj", with("f 1 2"), "cut off");
}

#[test]
fn options_may_follow_a_maps_name_and_a_height_map_does_not_displace_a_normal_map() {
    let folder = Folder::new();
    let flat = samples::png(1, &[[128, 128, 255, 255]]);
    folder.write("n.png", &flat).write("a -s b.png", &flat).write("h.png", samples::png(1, &[[128; 4]]));
    folder.write("a.obj", format!("mtllib a.mtl\nusemtl m\n{}", samples::OBJ_TRIANGLE));
    for statements in [
        "bump n.png -bm 0.5 -s 2 2",
        "bump -s 2 2 1 n.png -bm 0.5 # Maya",
        "bump a -s b.png -s 2 2 -bm 0.5",
        "norm -s 2 2 -bm 0.5 n.png\nbump -bm 3 h.png",
        "map_Bump -bm 3 h.png\nnorm -s 2 2 -bm 0.5 n.png",
        "norm h.png\nbump -s 2 2 -bm 0.5 n.png",
    ] {
        let scene = folder.write("a.mtl", format!("newmtl m\n{statements}")).load("a.obj");
        let material = &scene.asset().materials[0];
        assert!(scene.warnings().is_empty(), "{statements}: {:?}", scene.warnings());
        assert_eq!((material.normal_texture.unwrap().scale.x, material.normal_scale), (2.0, 0.5), "{statements}");
        assert_eq!(scene.asset().images[0].small.pixels, [[128, 128, 255, 255]]);
    }
}
