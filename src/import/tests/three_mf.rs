use glam::{Vec2, Vec4};

use super::archives::stating;
use super::inspect::{albedo, shown};
use super::samples::packages::{model, object, painted_model, three_mf, zip};
use super::samples::{TRIANGLE, png};
use super::*;
use crate::asset::material::{Alpha, Wrap};

fn one_triangle() -> String {
    model(&object(r#"id="1""#, &[""]), r#"<item objectid="1"/>"#)
}

#[test]
fn it_is_stood_up_and_converted_to_metres() {
    assert_corners(&load("a.3mf", three_mf(one_triangle())), &TRIANGLE);
    for (unit, metres) in [(r#"unit="inch""#, 0.0254), (r#"unit="centimeter""#, 0.01), ("", 0.001)] {
        let scene = load("a.3mf", three_mf(one_triangle().replace(r#"unit="meter""#, unit)));
        assert!((corners(&scene)[2].y - metres).abs() < 1e-9, "{unit}");
    }
}

#[test]
fn components_nest_and_may_lie_in_other_files() {
    let parts = model(&object(r#"id="1" name="Gear""#, &[""]), "");
    // The item takes X to Y, which is -Z once the model is stood up.
    let root = model(
        r#"<object id="1" name="Box"><components>
<component p:path="/3D/Objects/the%20parts.model" objectid="1"/>
<component p:path="/3D/Objects/the%20parts.model" objectid="1" transform="2 0 0 0 2 0 0 0 2 0 0 5"/>
</components></object>"#,
        r#"<item objectid="1" transform="0 1 0 -1 0 0 0 0 1 10 0 0"/>"#,
    );
    let relationships = br#"<Relationships><Relationship Target="/main.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>"#;
    let entries: [(&str, &[u8]); 3] = [
        ("_rels/.rels", relationships),
        ("main.model", root.as_bytes()),
        ("3D/Objects/the parts.model", parts.as_bytes()),
    ];

    let scene = load("a.3mf", zip(&entries));
    assert_eq!(shown(&scene), ["Gear", "Gear"]);
    assert_eq!(scene.asset().meshes.len(), 1);
    assert_corners(
        &scene,
        &[[10.0, 0.0, 0.0], [10.0, 0.0, -1.0], [10.0, 1.0, 0.0], [10.0, 5.0, 0.0], [10.0, 5.0, -2.0], [10.0, 7.0, 0.0]],
    );
}

#[test]
fn every_kind_of_property_colours_its_triangles() {
    let model = painted_model();
    let scene =
        load("a.3mf", zip(&[("3D/3dmodel.model", model.as_bytes()), ("3D/red.png", &png(1, &[[255, 0, 0, 0]]))]));
    assert!(scene.warnings().is_empty(), "{:?}", scene.warnings());
    let [layered, default, glass, colored, textured] = &scene.asset().meshes[0].primitives[..] else {
        panic!("five materials")
    };
    let material = |primitive: &Primitive| &scene.asset().materials[primitive.material];

    assert_eq!(material(default).name, "Grün & matt");
    assert_eq!(albedo(&scene, default), Vec4::new(0.0, 1.0, 0.0, 1.0));
    assert!(
        material(glass).alpha == Alpha::Blend && albedo(&scene, glass).abs_diff_eq(Vec4::new(0.0, 0.0, 1.0, 0.5), 0.01)
    );

    let colors: Vec<Vec3> = colored.indices.iter().map(|&vertex| colored.colors[vertex as usize].truncate()).collect();
    assert_eq!(colors[..4], [Vec3::X, Vec3::ZERO, Vec3::X, Vec3::new(0.0, 0.75, 0.25)]);

    assert_eq!(textured.uvs[0][0], Vec2::new(0.25, 0.75));
    assert_eq!(material(textured).base_texture.unwrap().sampler.wrap, [Wrap::Mirror, Wrap::Clamp]);
    assert!(material(textured).alpha == Alpha::Opaque && albedo(&scene, textured).truncate() == Vec3::X);
    assert_eq!(albedo(&scene, layered), Vec4::new(0.0, 1.0, 0.0, 1.0));
}

#[test]
fn resaved_xml_gives_the_same_model() {
    let text = painted_model();
    let expected = contents(&load("a.3mf", three_mf(&text)));
    let others = [
        ("single quotes", text.replace('"', "'").into_bytes()),
        ("another prefix", text.replace("m:", "ns2:").into_bytes()),
    ];
    for (how, bytes) in resaved(&text).into_iter().chain(others) {
        assert_eq!(contents(&load("a.3mf", three_mf(bytes))), expected, "{how}");
    }
}

#[test]
fn what_is_left_out_warns() {
    let with = |attributes: &str| {
        load("a.3mf", three_mf(model(&object(r#"id="1""#, &[attributes]), r#"<item objectid="1"/>"#)))
    };
    assert_warns(&with(r#"paint_color="4""#), "slicer");
    assert_warns(&with(r#"pid="9" p1="0""#), "drawn plain");
    assert_warns(
        &load("a.3mf", three_mf(one_triangle().replace("</mesh>", "<b:beamlattice/></mesh>"))),
        "beam lattices",
    );
    assert_warns(&load("a.3mf", three_mf(painted_model().replace("red.png", "gone.png"))), "gone.png` is left out");
}

#[test]
fn bad_files_are_refused() {
    let text = one_triangle();
    let whole = three_mf(&text);
    assert_refused("a.3mf", &whole[..whole.len() / 2], "cut off");
    assert_refused("a.3mf", three_mf(&text[..text.find("<build").unwrap()]), "cut off");
    assert_refused("a.3mf", three_mf(&text[..text.find("v2").unwrap()]), "cut off");
    assert_refused("a.3mf", three_mf(text.replace(r#"v3="2""#, r#"v3="3""#)), "line 3: index 3 is out of range");
    assert_refused("a.3mf", three_mf(text.replace(r#"objectid="1""#, r#"objectid="2""#)), "object 2");
    assert_refused("a.3mf", stating(4_000_000_000, "3D/3dmodel.model", text.as_bytes()), "over the limit");

    let pair = |id: u32, part: u32| {
        format!(
            r#"<object id="{id}"><components><component objectid="{part}"/><component objectid="{part}"/></components></object>"#
        )
    };
    assert_refused("a.3mf", three_mf(model(&pair(1, 1), r#"<item objectid="1"/>"#)), "component of itself");
    let doublings: String = (2..40).map(|id| pair(id, id - 1)).collect();
    let vast = model(&(object(r#"id="1""#, &[""]) + &doublings), r#"<item objectid="39"/>"#);
    assert_refused("a.3mf", three_mf(vast), "more than the limit");
}
