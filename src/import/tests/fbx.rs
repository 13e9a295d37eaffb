use super::inspect::{play, primitives_of};
use super::samples::fbx::{SECOND, ascii, binary, rig};
use super::samples::{TRIANGLE, is_red, red_png};
use super::*;

#[test]
fn units_axes_skin_blend_shape_and_take_are_converted() {
    for bytes in [ascii(&rig()).into_bytes(), binary(&rig())] {
        let mut scene = Folder::new().write("a.fbx", bytes).write("skin.png", red_png()).load("a.fbx");
        assert!(scene.warnings().is_empty() && is_red(&scene.asset().images), "{:?}", scene.warnings());
        assert!(scene.asset().nodes.iter().any(|node| node.name == "Würfel"));
        assert_corners(&scene, &TRIANGLE);
        assert_eq!(scene.animations().collect::<Vec<_>>(), [("Nod", 1.0)]);
        scene.set_animation("Nod").unwrap();
        scene.set_time(0.25).unwrap();
        assert_corners(&scene, &[[0.0; 3], [1.25, 0.0, 0.0], [0.0, 1.0, 0.5]]);
        scene.set_morph("Wide", 1.0).unwrap();
        assert_corners(&scene, &[[0.0; 3], [2.0, 0.0, 0.0], [0.0, 1.0, 0.5]]);
    }
}

#[test]
fn the_up_option_replaces_the_axes_but_not_the_unit() {
    let options = LoadOptions { up: Some(crate::Axis::PositiveY), ..LoadOptions::default() };
    let scene = Folder::new().write("a.fbx", binary(&rig())).load_with("a.fbx", &options).unwrap();
    assert_corners(&scene, &[[0.0; 3], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0]]);
}

#[test]
fn the_colour_stands_in_for_a_missing_texture() {
    let scene = load("a.fbx", binary(&rig()));
    assert_warns(&scene, "Skin.PNG");
    assert!(scene.asset().materials[0].base_color.abs_diff_eq(glam::Vec4::new(1.0, 0.214, 0.0, 1.0), 1e-3));
}

#[test]
fn resaved_text_gives_the_same_model() {
    let text = ascii(&rig());
    for (how, bytes) in resaved(&text) {
        assert_eq!(contents(&load("a.fbx", bytes)), contents(&load("a.fbx", &text)), "{how}");
    }
}

#[test]
fn bad_files_are_refused() {
    let (text, bytes) = (ascii(&rig()), binary(&rig()));
    assert_refused("a.fbx", &bytes[..bytes.len() / 2], "cut off");
    assert_refused("a.fbx", &text[..text.find("Connections").unwrap()], "cut off");
    assert_refused("a.fbx", text.replace("a: 0,1,-3", "a: 0,7,-3"), "out of range");
    assert_refused("a.fbx", text.replace("a: 0,0,0,100,", "a: 0,0,0,1e999,"), "not a finite number");
}

/// An ASCII file from Blender, in metres. Connections are `child,parent`, with a property after any third comma.
fn by_hand(objects: &str, connections: &[&str]) -> String {
    let connection = |fields: &&str| format!("C: \"{}\",{fields}\n", if fields.contains('"') { "OP" } else { "OO" });
    format!(
        "; FBX 7.4.0 project file\nFBXHeaderExtension: {{\nFBXVersion: 7400\nCreator: \"Blender (stable FBX IO) - 4.2.0 - 5.12.3\"\n}}\n\
         GlobalSettings: {{\nProperties70: {{\nP: \"UnitScaleFactor\", \"double\", \"Number\", \"\",100\n}}\n}}\n\
         Objects: {{\n{objects}\n}}\nConnections: {{\n{}}}\n",
        String::from_iter(connections.iter().map(connection))
    )
}

fn array(name: &str, values: &str) -> String {
    format!("{name}: *{} {{\na: {values}\n}}\n", values.split(',').count())
}

/// The triangle as geometry `id`, and a node for it as `id + 1`.
fn triangle(id: u32, more: &str) -> String {
    let lists = array("Vertices", "0,0,0,1,0,0,0,1,0") + &array("PolygonVertexIndex", "0,1,-3");
    format!(
        "Geometry: {id}, \"Geometry::\", \"Mesh\" {{\n{lists}{more}}}\nModel: {}, \"Model::m{id}\", \"Mesh\" {{\n}}\n",
        id + 1
    )
}

#[test]
fn a_spin_keeps_its_direction_and_a_curve_goes_on_past_its_keys() {
    // Each has two keys, at the given seconds and from 0 to the given degrees, in a take of 10 seconds.
    for ([first, last], degrees, beyond, time, expected) in [
        ([0, 10], 3600, "", 0.25, 90.0_f64),
        ([0, 10], 72000, "", 0.0125, 90.0),
        ([0, 1], 90, "", 2.5, 90.0),
        ([0, 1], 90, "Post-Extrapolation: {\nType: R\nRepetition: -1\n}", 2.99, 89.1),
        ([0, 1], 90, "Post-Extrapolation: {\nType: A\nRepetition: -1\n}", 2.5, 225.0),
        ([0, 1], 90, "Post-Extrapolation: {\nType: M\nRepetition: -1\n}", 1.25, 67.5),
        ([4, 5], 90, "Pre-Extrapolation: {\nType: R\nRepetition: -1\n}", 1.5, 45.0),
    ] {
        let curve = [
            array("KeyTime", &format!("{},{}", first * SECOND, last * SECOND)),
            array("KeyValueFloat", &format!("0,{degrees}")),
            array("KeyAttrFlags", "4"),
            array("KeyAttrDataFloat", "0,0,0,0"),
            array("KeyAttrRefCount", "2"),
        ];
        let objects = format!(
            "{}AnimationStack: 3, \"AnimStack::Spin\", \"\" {{\nProperties70: {{\nP: \"LocalStart\", \"KTime\", \"Time\", \"\",0\n\
             P: \"LocalStop\", \"KTime\", \"Time\", \"\",{}\n}}\n}}\nAnimationLayer: 4, \"AnimLayer::\", \"\" {{\n}}\n\
             AnimationCurveNode: 5, \"AnimCurveNode::R\", \"\" {{\n}}\nAnimationCurve: 6, \"AnimCurve::\", \"\" {{\n{}{beyond}\n}}",
            triangle(1, ""),
            10 * SECOND,
            curve.concat()
        );
        let mut scene =
            load("a.fbx", by_hand(&objects, &["2,0", "1,2", "4,3", "5,4", "5,2,\"Lcl Rotation\"", "6,5,\"d|Z\""]));
        play(&mut scene, time);
        let (sin, cos) = expected.to_radians().sin_cos();
        assert!(
            corners(&scene)[1].distance(DVec3::new(cos, sin, 0.0)) < 1e-3,
            "{degrees} {beyond}: {:?}",
            corners(&scene)
        );
    }
}

#[test]
fn a_shape_is_masked_by_its_offsets_weights() {
    let objects = format!(
        "{}Geometry: 3, \"Geometry::Wink\", \"Shape\" {{\n{}{}}}\nDeformer: 4, \"Deformer::\", \"BlendShape\" {{\n}}\n\
         Deformer: 5, \"SubDeformer::Wink\", \"BlendShapeChannel\" {{\n{}}}",
        triangle(1, ""),
        array("Indexes", "1,2"),
        array("Vertices", "2,0,0,2,0,0"),
        array("FullWeights", "50,0"),
    );
    let mut scene = load("a.fbx", by_hand(&objects, &["2,0", "1,2", "4,1", "5,4", "3,5"]));
    scene.set_morph("Wink", 1.0).unwrap();
    assert_corners(&scene, &[[0.0; 3], [2.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
}

#[test]
fn each_mesh_finds_a_textures_uv_set_by_its_name() {
    let sets = |names: &[&str]| {
        let set = |(index, name): (usize, &&str)| {
            let uvs = array("UV", &[if *name == "paint" { "0.75,0" } else { "0.25,0" }; 3].join(","));
            format!(
                "LayerElementUV: {index} {{\nName: \"{name}\"\nMappingInformationType: \"ByPolygonVertex\"\n\
                 ReferenceInformationType: \"Direct\"\n{uvs}}}\n"
            )
        };
        String::from_iter(names.iter().enumerate().map(set))
    };
    let objects = [
        triangle(10, &sets(&["paint"])),
        triangle(20, &sets(&["map1", "paint"])),
        triangle(30, &sets(&["map1", "light", "paint"])),
        triangle(40, &sets(&["map1"])),
        "Material: 1, \"Material::m\", \"\" {\n}\nTexture: 2, \"Texture::t\", \"\" {\nProperties70: {\n\
         P: \"UVSet\", \"KString\", \"\", \"\", \"paint\"\n}\nRelativeFilename: \"t.png\"\n}"
            .to_owned(),
    ];
    let mut connections = vec!["2,1,\"DiffuseColor\"".to_owned()];
    for id in [10, 20, 30, 40] {
        connections.extend([format!("{},0", id + 1), format!("{id},{}", id + 1), format!("1,{}", id + 1)]);
    }
    let text = by_hand(&objects.concat(), &Vec::from_iter(connections.iter().map(String::as_str)));
    let scene = Folder::new().write("a.fbx", text).write("t.png", red_png()).load("a.fbx");

    let set = scene.asset().materials[0].base_texture.unwrap().uv_set;
    let us = ["m10", "m20", "m30", "m40"].map(|node| primitives_of(&scene, node)[0].uvs[set][0].x);
    assert_eq!(us, [0.75, 0.75, 0.75, 0.25]);
}
