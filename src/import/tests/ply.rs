use glam::{Vec2, Vec4};

use super::samples::{PLY, TRIANGLE, binary_ply, is_red, red_png};
use super::*;
use crate::geometry::mesh::Topology;

/// A triangle's vertices, and then these elements and their data.
fn with_triangle(elements: &str, data: &str) -> String {
    let vertices = "element vertex 3\nproperty double x\nproperty double y\nproperty double z";
    format!(
        "ply\nformat ascii 1.0\ncomment TextureFile red.png\n{vertices}\n{elements}\nend_header\n0 0 0\n1 0 0\n0 1 0\n{data}"
    )
}

#[test]
fn every_encoding_gives_the_same_model() {
    let expected = load("a.ply", PLY);
    assert_eq!(corners(&expected)[5], DVec3::new(0.0, 1.0, 0.25));
    assert!(first_primitive(&expected).colors[3].abs_diff_eq(Vec3::splat(0.216).extend(1.0), 1e-3));
    assert_eq!(expected.asset().materials[0].base_color, Vec4::ONE);
    let others = [
        ("little-endian", binary_ply(false)),
        ("big-endian", binary_ply(true)),
        ("tabs", PLY.replace(' ', "\t").into_bytes()),
        ("decimal commas", PLY.replace("1.5", "1,5").into_bytes()),
        ("an undeclared column", PLY.replace("255 0 0\n", "255 0 0 9\n").into_bytes()),
    ];
    for (how, bytes) in resaved(PLY).into_iter().chain(others) {
        assert_eq!(contents(&load("a.ply", bytes)), contents(&expected), "{how}");
    }
}

#[test]
fn binary_data_may_start_with_a_line_feed() {
    for end in ["\n", "\r\n", "\r"] {
        let lines = [
            "ply",
            "format binary_big_endian 1.0",
            "element vertex 1",
            "property char x",
            "property char y",
            "property short z",
        ];
        let header = format!("{}{end}end_header{end}", lines.join(end));
        assert_corners(&load("a.ply", [header.as_bytes(), b"\n\r\xff\xfe"].concat()), &[[10.0, 13.0, -2.0]]);
    }
}

#[test]
fn faces_may_bring_uvs_and_colours() {
    let faces = "element face 1\nproperty list uchar int vertex_index\nproperty list uchar float texcoord";
    let ply = with_triangle(
        &format!("{faces}\nproperty float r\nproperty float g\nproperty float b"),
        "3 0 1 2 6 0 0 1 0 0 1 0 1 0",
    );
    let scene = Folder::new().write("a.ply", &ply).write("red.png", red_png()).load("a.ply");
    assert!(is_red(&scene.asset().images));
    assert_eq!(first_primitive(&scene).uvs[0], [Vec2::Y, Vec2::ONE, Vec2::ZERO]);
    assert_eq!(first_primitive(&load("a.ply", ply)).colors, [Vec4::new(0.0, 1.0, 0.0, 1.0); 3]);
}

#[test]
fn clouds_edges_and_strips_keep_their_topology() {
    let cases = [
        ("element nothing 18000000000000000000", "", Topology::Points),
        ("element edge 1\nproperty int vertex1\nproperty int vertex2", "0 1", Topology::Lines),
        ("element tristrips 1\nproperty list int int vertex_indices", "4 0 1 2 -1", Topology::Triangles),
    ];
    for (elements, data, topology) in cases {
        let scene = load("a.ply", with_triangle(elements, data));
        assert_eq!(first_primitive(&scene).topology, topology);
        assert_corners(&scene, &TRIANGLE[..if topology == Topology::Lines { 2 } else { 3 }]);
    }
    assert_warns(&load("a.ply", with_triangle("", "").replace("1 0 0", "nan nan nan")), "1 points without a position");
}

#[test]
fn colours_that_only_a_material_element_holds_are_warned_of() {
    let scene = load("a.ply", with_triangle("element material 1\nproperty uchar diffuse_red", "255"));
    assert_warns(&scene, "`material` element");
}

#[test]
fn faces_that_list_no_vertices_are_warned_of() {
    for elements in ["element face 1\nproprety list uchar int vertex_indices", "element tristrips 1\nproperty int a"] {
        assert_warns(&load("a.ply", with_triangle(elements, "3 0 1 2")), "no list of vertices");
    }
}

#[test]
fn bad_files_are_refused() {
    let binary = binary_ply(false);
    assert_refused("a.ply", &binary[..binary.len() - 1], "cut off");
    assert_refused("a.ply", &PLY[..50], "end_header");
    assert_refused("a.ply", PLY.replace("vertex 4", "vertex 4000000000"), "states 4000000000 of `vertex`");
    assert_refused("a.ply", PLY.replace("4 0 1 2 3", "4 0 1 2 4"), "face 1 of 1: index 4 is out of range");
    assert_refused("a.ply", PLY.replace("4 0 1 2 3", "2000000000 0 1 2"), "does not fit");
    assert_refused("a.ply", PLY.replace("1.5 1 0", "nan 1 0"), "not a finite number");
    assert_refused("a.ply", PLY.replace("float y", "real y"), "line 6");
}
