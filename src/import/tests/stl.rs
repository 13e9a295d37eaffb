use super::samples::{ascii_stl, binary_stl, tetrahedron};
use super::*;

#[test]
fn every_way_of_saving_gives_the_same_model_with_z_up() {
    let (text, binary) = (ascii_stl(&tetrahedron()), binary_stl(&tetrahedron()));
    let expected = load("a.stl", &binary);
    assert_eq!(corners(&expected).into_iter().fold(DVec3::MIN, DVec3::max), DVec3::new(1.5, 2.0, 0.0));
    let mut uncounted = binary.clone();
    uncounted[80] = 0;
    let others = [
        ("ASCII", text.clone().into_bytes()),
        ("capitals", text.to_uppercase().into_bytes()),
        ("decimal commas", text.replace('.', ",").into_bytes()),
        ("one line", text.replace('\n', " ").into_bytes()),
        ("no count", uncounted),
        ("padding", [&binary[..], b"\r\n"].concat()),
    ];
    for (how, bytes) in resaved(&text).into_iter().chain(others) {
        assert_eq!(contents(&load("a.stl", bytes)), contents(&expected), "{how}");
    }
}

#[test]
fn a_shell_faces_outwards_however_it_was_wound() {
    for flipped in 0..16 {
        let mut facets = tetrahedron();
        (0..4).filter(|facet| flipped >> facet & 1 == 1).for_each(|facet| facets[facet].swap(0, 1));
        let scene = load("a.stl", binary_stl(&facets));
        let primitive = first_primitive(&scene);
        for (triangle, facing) in primitive.triangles().iter().zip(facings(primitive)) {
            assert!(facing.dot(primitive.positions[triangle[0] as usize] - 0.1) > 0.0, "{flipped:04b}");
            assert!(
                triangle.iter().all(|&vertex| primitive.normals[vertex as usize].distance(facing.normalize()) < 1e-6)
            );
        }
    }
}

#[test]
fn a_shuffled_torus_with_half_its_faces_turned_is_mended() {
    let torus = Scene::load("builtin:torus").unwrap();
    let clean = first_primitive(&torus);
    let mut facets: Vec<(u32, [Vec3; 3])> = (clean.triangles().iter().zip(0_u32..))
        .map(|(triangle, index)| {
            (index.wrapping_mul(2_654_435_761).rotate_left(13), triangle.map(|vertex| clean.positions[vertex as usize]))
        })
        .collect();
    facets.sort_by_key(|facet| facet.0);
    let turned = |&(key, [a, b, c]): &(u32, [Vec3; 3])| {
        if key % 2 == 0 { [a, b, c] } else { [b, a, c] }.map(|corner| corner.to_array())
    };
    let scene = load("a.stl", binary_stl(&facets.iter().map(turned).collect::<Vec<_>>()));
    assert!(
        facings(first_primitive(&scene))
            .iter()
            .zip(&facets)
            .all(|(facing, facet)| facing.as_dvec3().dot(area_normal(facet.1)) > 0.0)
    );
}

#[test]
fn an_open_sheet_follows_most_of_its_area() {
    let small_and_wrong = [[0.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.1, 0.0, 0.0]];
    let scene = load("a.stl", binary_stl(&[small_and_wrong, [[0.0, 0.0, 0.0], [0.0, 1.0, 0.0], [-1.0, 0.0, 0.0]]]));
    assert_eq!(first_primitive(&scene).normals, [Vec3::Z; 4]);
}

#[test]
fn each_solid_is_a_node() {
    let solid = |name: &str| ascii_stl(&tetrahedron()).replace("solid", &format!("solid {name}"));
    let scene = load("a.stl", solid("vertex shader") + &solid("lid"));
    assert_eq!(scene.asset().nodes.iter().map(|node| node.name.as_str()).collect::<Vec<_>>(), ["vertex shader", "lid"]);
}

#[test]
fn bad_files_are_refused() {
    let (text, mut binary) = (ascii_stl(&tetrahedron()), binary_stl(&tetrahedron()));
    assert_refused("a.stl", &binary[..200], "states 4 triangles but holds 2");
    binary[80..84].fill(255);
    assert_refused("a.stl", &binary, "states 4294967295 triangles");
    assert_refused("a.stl", &text[..text.rfind("vertex").unwrap()], "cut off");
    assert_refused("a.stl", text.replacen("1.5", "1e30", 1), "line 6: the position (1.000e30");
    assert_refused("a.stl", binary_stl(&[[[f32::INFINITY; 3]; 3]]), "not a finite number");
    assert_refused("a.stl", binary_stl(&[]), "no geometry");
    assert_warns(&load("a.stl", text.replace("endsolid", "")), "cut off");
}
