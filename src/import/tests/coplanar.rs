//! Small faces that lie in the plane of larger ones.

use glam::{Affine3A, Quat};

use super::inspect::{hits_at, primitives_of};
use super::samples::shapes::{self, Object, Triangles, flipped, solid};
use super::*;

/// Facing +Z.
fn square(half_side: f32, z: f32) -> Triangles {
    let [a, b, c, d] =
        [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|[x, y]| [x * half_side, y * half_side, z]);
    vec![[a, b, c], [a, c, d]]
}

fn moved(triangles: &Triangles, matrix: Affine3A) -> Triangles {
    triangles.iter().map(|triangle| triangle.map(|corner| matrix.transform_point3(corner.into()).to_array())).collect()
}

/// The first three objects are red, green and blue.
fn obj(objects: &[Object], edit: fn(String) -> String) -> Scene {
    let folder = Folder::new();
    folder.write("a.mtl", "newmtl m0\nKd 1 0 0\nnewmtl m1\nKd 0 1 0\nnewmtl m2\nKd 0 0 1\n");
    folder.write("a.obj", edit(shapes::obj(objects, None))).load("a.obj")
}

fn gltf(objects: &[Object]) -> samples::gltf::Gltf {
    let mut gltf = shapes::gltf(objects);
    for (index, color) in [[1, 0, 0, 1], [0, 1, 0, 1], [0, 0, 1, 1]].into_iter().enumerate().take(objects.len()) {
        gltf = gltf.with(&format!("materials/{index}/pbrMetallicRoughness/baseColorFactor"), color.to_vec());
    }
    gltf
}

/// The initials of the colours that a ray down -Z meets, from near to far. Each must stand a hair clear of the last.
fn layers(scene: &Scene, x: f64, y: f64) -> String {
    let hits = hits_at(scene, x, y);
    for pair in hits.windows(2) {
        let gap = pair[1].1 - pair[0].1;
        assert!((1e-4..2e-3).contains(&gap) || gap > 0.1, "{hits:?}");
    }
    hits.iter().rev().map(|(color, _)| ['r', 'g', 'b'][color.iter().position(|&level| level > 0).unwrap()]).collect()
}

#[test]
fn a_sign_clears_its_wall_and_a_letter_its_sign_however_they_are_turned_wound_or_grouped() {
    let one_mesh: fn(String) -> String = |text| text.replace("o ", "# ");
    for turn in [Quat::IDENTITY, Quat::from_euler(glam::EulerRot::XYZ, 0.3, 0.4, 0.5)] {
        let turn = Affine3A::from_quat(turn);
        let middle = turn.transform_point3(Vec3::new(0.03, 0.01, 1.0)).as_dvec3();
        for sign in [square(0.5, 1.0), flipped(&square(0.5, 1.0))] {
            let objects = [("House", solid("cube:5", 1.0)), ("Sign", sign), ("Letter", square(0.1, 1.0))];
            let objects = objects.map(|(name, triangles)| (name, moved(&triangles, turn)));
            for scene in [obj(&objects, |text| text), obj(&objects, one_mesh), load("a.glb", gltf(&objects).glb())] {
                assert_eq!(layers(&scene, middle.x, middle.y), "bgrr");
            }
        }
    }
}

#[test]
fn a_face_on_a_lone_sheet_shows_from_both_sides() {
    let scene = obj(&[("Wall", square(1.0, 0.0)), ("Window", square(0.5, 0.0))], |text| text);
    assert_eq!(layers(&scene, 0.1, 0.2), "grg");
}

#[test]
fn a_mirrored_and_scaled_copy_is_lifted_by_its_size_in_the_world() {
    let gltf = gltf(&[("House", solid("cube", 1.0)), ("Window", square(50.0, 0.0))]);
    let gltf = gltf.with("nodes/1/scale", vec![-0.01, 0.01, 0.01]).with("nodes/1/translation", vec![0, 0, 1]);
    assert_eq!(layers(&load("a.glb", gltf.glb()), 0.1, 0.2), "grr");
}

#[test]
fn a_solid_that_is_flush_with_a_wall_stays_closed() {
    let inset = moved(&solid("cube", 0.25), Affine3A::from_translation(Vec3::Z * 0.75));
    let scene = obj(&[("House", solid("cube", 1.0)), ("Inset", inset)], |text| text);
    assert_eq!(layers(&scene, 0.1, 0.2), "grgr");
    let points = primitives_of(&scene, "Inset")[0].positions.iter().map(|point| point.to_array().map(f32::to_bits));
    assert_eq!(points.collect::<std::collections::HashSet<_>>().len(), 8);
}

#[test]
fn faces_that_do_not_fight_stay_exactly_where_they_are() {
    let beside = moved(&square(0.5, 1.0), Affine3A::from_translation(Vec3::X * 1.5));
    let standing = moved(&solid("cube", 0.25), Affine3A::from_translation(Vec3::Z * 1.25));
    for other in [square(0.5, 1.001), beside, standing, solid("cube", 1.0)] {
        let objects = [("House", solid("cube", 1.0)), ("Other", other)];
        let written = objects.iter().flat_map(|(_, triangles)| triangles.as_flattened());
        let written: Vec<DVec3> = written.map(|&corner| Vec3::from(corner).as_dvec3()).collect();
        assert_eq!(corners(&load("a.glb", gltf(&objects).glb())), written);
    }

    let alike = load("a.glb", shapes::gltf(&[("House", solid("cube", 1.0)), ("Patch", square(0.5, 1.0))]).glb());
    assert!(corners(&alike).iter().all(|corner| corner.z.abs() == 1.0));
}

#[test]
fn a_characters_overlapping_props_stay_where_they_are() {
    let inset = moved(&solid("cube", 0.25), Affine3A::from_translation(Vec3::Z * 0.75));
    let props = gltf(&[("Large shield", solid("cube", 1.0)), ("Small shield", inset)]);
    let front = |gltf: &samples::gltf::Gltf| {
        corners(&load("a.glb", gltf.glb())).iter().map(|corner| corner.z).fold(0.0, f64::max)
    };
    assert!(front(&props) > 1.0);
    assert_eq!(front(&props.with("skins", serde_json::json!([{"joints": [0]}]))), 1.0);
}
