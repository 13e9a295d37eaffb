//! Outline shells, back-to-back faces and smoothing groups.

use serde_json::json;

use super::inspect::{material_of, primitives_of};
use super::samples::shapes::{self, Object, Triangles, flipped, in_each_format, solid};
use super::*;

fn ball(radius: f32) -> Triangles {
    solid("sphere:12", radius)
}

fn faces_inwards(scene: &Scene, node: &str) -> bool {
    let primitive = &primitives_of(scene, node)[0];
    let corners = primitive.triangles().iter().map(|triangle| primitive.positions[triangle[0] as usize]);
    facings(primitive).into_iter().zip(corners).all(|(facing, corner)| facing.dot(corner) < 0.0)
}

#[test]
fn an_inverted_hull_stays_inside_out_and_shows_only_its_front() {
    let objects = [("Body", ball(1.0)), ("Hull", flipped(&ball(1.05)))];
    let with_normals = |normals| ("a.obj", shapes::obj(&objects, Some(normals)).into_bytes());
    let outward: fn(Vec3) -> Vec3 = |position| position;
    let along_the_faces: fn(Vec3) -> Vec3 = |position| if position.length() > 1.02 { -position } else { position };

    for (name, bytes) in
        in_each_format(&objects).into_iter().chain([with_normals(outward), with_normals(along_the_faces)])
    {
        let scene = load(name, bytes);
        let hull = material_of(&scene, "Hull");
        assert!(hull.is_outline_shell && !hull.double_sided && faces_inwards(&scene, "Hull"), "{name}");
        let body = material_of(&scene, "Body");
        assert!(!body.is_outline_shell && body.double_sided, "{name}");
    }
}

#[test]
fn a_hull_is_found_through_its_transform_and_in_a_shared_material() {
    let gltf = shapes::gltf(&[("Body", solid("torus:16", 1.0)), ("Hull", flipped(&ball(1.0))), ("Ball", ball(1.0))])
        .with("meshes/1/primitives/0/material", 0)
        .with("nodes/1/scale", json!([0.44, 0.44, -0.44]))
        .with("nodes/2/scale", json!([0.4, 0.4, 0.4]));
    let scene = load("a.glb", gltf.glb());
    assert!(material_of(&scene, "Hull").is_outline_shell && !material_of(&scene, "Body").is_outline_shell);
}

#[test]
fn a_hull_may_differ_from_its_body_only_in_its_paint() {
    let mut vertices = String::new();
    let mut faces = String::new();
    let mut count = 0;
    for (triangles, color) in [(ball(1.0), "255 128 0"), (flipped(&ball(1.05)), "0 0 0")] {
        for triangle in triangles {
            vertices.extend(triangle.map(|[x, y, z]| format!("{x} {y} {z} {color}\n")));
            faces += &format!("3 {count} {} {}\n", count + 1, count + 2);
            count += 3;
        }
    }
    let properties = ["x", "y", "z", "red", "green", "blue"].map(|name| format!("property float {name}\n")).concat();
    let elements = format!(
        "element vertex {count}\n{properties}element face {}\nproperty list uchar int vertex_indices",
        count / 3
    );
    let scene = load("a.ply", format!("ply\nformat ascii 1.0\n{elements}\nend_header\n{vertices}{faces}"));

    let [body, hull] = primitives_of(&scene, "a") else { panic!("the hull is split off") };
    let is_shell = |primitive: &Primitive| scene.asset().materials[primitive.material].is_outline_shell;
    assert!(is_shell(hull) && !is_shell(body) && hull.colors.iter().all(|color| color.x == 0.0));
    assert!(facings(hull)[0].dot(hull.positions[hull.indices[0] as usize]) < 0.0);
}

#[test]
fn rooms_linings_and_cavities_are_no_outlines() {
    let cases: [&[Object]; 4] = [
        &[("Inward", flipped(&solid("cube", 5.0))), ("Chair", ball(1.0))],
        &[("Inward", flipped(&ball(1.05))), ("Body", ball(1.0)), ("Coat", ball(1.08))],
        &[("Inward", flipped(&ball(0.9))), ("Wall", ball(1.0))],
        &[("Inward", flipped(&ball(1.0))), ("Inward too", flipped(&ball(0.95)))],
    ];
    for objects in cases {
        for (name, bytes) in in_each_format(objects) {
            let scene = load(name, bytes);
            assert!(
                scene.asset().materials.iter().all(|material| !material.is_outline_shell),
                "{} in {name}",
                objects[1].0
            );
        }
    }
}

const CORNERS: [[f32; 3]; 4] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.3], [1.0, 1.0, 0.4], [0.0, 1.0, 0.1]];

fn quad([a, b, c, d]: [usize; 4]) -> Triangles {
    vec![[a, b, c].map(|corner| CORNERS[corner]), [a, c, d].map(|corner| CORNERS[corner])]
}

#[test]
fn back_to_back_faces_each_show_from_their_own_side() {
    // The second back is cut along the other diagonal.
    for back in [quad([0, 3, 2, 1]), quad([3, 2, 1, 0])] {
        for (name, bytes) in in_each_format(&[("Front", quad([0, 1, 2, 3])), ("Back", back.clone())]) {
            let scene = load(name, bytes);
            for (node, sign) in [("Front", 1.0), ("Back", -1.0)] {
                assert!(!material_of(&scene, node).double_sided, "{node} in {name}");
                assert!(
                    facings(&primitives_of(&scene, node)[0]).iter().all(|facing| facing.z * sign > 0.0),
                    "{node} in {name}"
                );
            }
        }
    }
}

#[test]
fn only_the_faces_that_would_fight_lose_their_backs() {
    let front = [quad([0, 1, 2, 3]), shapes::triangle(5.0)].concat();
    for (name, bytes) in in_each_format(&[("Front", front), ("Back", quad([0, 3, 2, 1]))]) {
        let scene = load(name, bytes);
        let describe = |primitive: &Primitive| {
            (primitive.triangles().len(), scene.asset().materials[primitive.material].double_sided)
        };
        assert_eq!(
            primitives_of(&scene, "Front").iter().map(describe).collect::<Vec<_>>(),
            [(1, true), (2, false)],
            "{name}"
        );
    }

    // One face of a sheet is wound the wrong way, and has opposed neighbours at every corner.
    let middle = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 1.0, 0.0]];
    let around =
        [shapes::triangle(0.0), shapes::triangle(1.0), vec![[[0.0, 1.0, 0.0], [1.0, 1.0, 0.0], [0.0, 2.0, 0.0]]]];
    let scene = load("a.glb", shapes::gltf(&[("Middle", vec![middle]), ("Around", around.concat())]).glb());
    assert!(scene.asset().materials.iter().all(|material| material.double_sided));
}

#[test]
fn the_two_sides_of_a_sheet_may_differ_only_in_their_paint() {
    let vertices = |color: &str| ["0 0 0", "1 0 0", "0 1 0"].map(|position| format!("v {position} {color}\n")).concat();
    let is_double_sided = |back: &str| {
        let scene = load("a.obj", format!("{}{}f 1 2 3\nf 4 6 5", vertices("1 0 0"), vertices(back)));
        scene.asset().materials[first_primitive(&scene).material].double_sided
    };
    assert!(!is_double_sided("0 0 1") && is_double_sided("1 0 0"));
}

#[test]
fn smoothing_groups_decide_the_edges_where_a_file_has_some() {
    // Two faces meet along +Y, and their normals lean to either side of +Z.
    let folder = Folder::new();
    let is_smooth = |depth: f32, first: &str, second: &str, crease_angle| {
        let obj = format!("v 0 0 0\nv 0 1 0\nv -1 0 {depth}\nv 1 0 {depth}\ns {first}\nf 1 2 3\ns {second}\nf 1 4 2");
        let scene = folder
            .write("a.obj", obj)
            .load_with("a.obj", &LoadOptions { crease_angle, ..LoadOptions::default() })
            .unwrap();
        first_primitive(&scene).normals[0].distance(Vec3::Z) < 1e-6
    };
    assert!(is_smooth(-1.0, "1", "1", None));
    assert!(!is_smooth(-0.1, "1", "2", None));
    assert!(!is_smooth(-0.1, "1", "off", None));
    assert!(is_smooth(-0.1, "off", "0", None));
    assert!(!is_smooth(-1.0, "1", "1", Some(40.0)));
}
