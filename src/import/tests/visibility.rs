//! What the author hid, what clips change besides transforms, and the warnings for what will not show.

use glam::{Vec2, Vec4};
use serde_json::{Value, json};

use super::inspect::{play, shown};
use super::samples::fbx_scene::{Fbx, ROOT, color, number};
use super::samples::gltf::{FLOAT, Gltf, rig};
use super::samples::shapes::{self, in_each_format, triangle};
use super::samples::{OBJ_TRIANGLE, RED, ascii_stl, binary_stl, png, red_png};
use super::*;

fn named(names: &[&'static str]) -> Vec<shapes::Object> {
    names.iter().zip(0_u8..).map(|(&name, index)| (name, triangle(f32::from(index) * 2.0))).collect()
}

#[test]
fn collision_meshes_and_coarser_levels_are_hidden_until_asked_for() {
    let objects = named(&[
        "Rock_LOD0",
        "Rock_LOD1",
        "rock_lod2.001",
        "UCX_Rock_01",
        "Door-colonly",
        "Tree_LOD1",
        "Melody2",
        "Wall-col",
    ]);
    for (name, bytes) in in_each_format(&objects) {
        let mut scene = load(name, bytes);
        assert_eq!(shown(&scene), ["Rock_LOD0", "Tree_LOD1", "Melody2", "Wall-col"], "{name}");
        scene.show_only(&["UCX_*", "Rock_LOD1"]).unwrap();
        assert_eq!(shown(&scene), ["Rock_LOD1", "UCX_Rock_01"], "{name}");
    }
    for (name, bytes) in in_each_format(&named(&["UCX_Rock"])) {
        assert_eq!(shown(&load(name, bytes)), ["UCX_Rock"], "{name}");
    }
}

#[test]
fn levels_and_colliders_are_known_by_their_other_usual_names() {
    let hidden = ["Rock_LOD1", "TreeLOD1", "LOD1_Hut", "Collision", "Door-colonly_Cube.001"];
    let kept = ["Rock", "TreeLOD0", "LOD0_Hut", "EXPLODE1", "EXPLODE2", "Collision_Sign"];
    for (name, bytes) in in_each_format(&named(&[&hidden[..], &kept[..]].concat())) {
        assert_eq!(shown(&load(name, bytes)), kept, "{name}");
    }
}

#[test]
fn fbx_hides_groups_layers_and_later_levels_but_not_what_bones_carry() {
    let mut fbx = Fbx::default();
    let group = fbx.node("Helpers", ROOT, &[number("Visibility", 0.0)]);
    fbx.mesh("Box", group, &triangle(0.0), None);
    let levels = fbx.node("Rock", ROOT, &[]);
    fbx.attribute(levels, "LodGroup");
    fbx.mesh("Fine", levels, &triangle(2.0), None);
    fbx.mesh("Coarse", levels, &triangle(4.0), None);
    let sketch = fbx.mesh("Sketch", ROOT, &triangle(6.0), None);
    fbx.display_layer(sketch, &[number("Show", 0.0)]);
    let hand = fbx.node("Hand", ROOT, &[number("Visibility", 0.0)]);
    fbx.attribute(hand, "LimbNode");
    fbx.mesh("Sword", hand, &triangle(8.0), None);

    for bytes in [fbx.ascii().into_bytes(), fbx.binary()] {
        let mut scene = load("a.fbx", bytes);
        assert_eq!(shown(&scene), ["Fine", "Sword"]);
        scene.show_only(&["Helpers", "Rock"]).unwrap();
        assert_eq!(shown(&scene), ["Box", "Fine"]);
    }
}

#[test]
fn an_fbx_node_that_inherits_no_visibility_shows_in_a_hidden_group() {
    let mut fbx = Fbx::default();
    let group = fbx.node("Helpers", ROOT, &[number("Visibility", 0.0)]);
    fbx.mesh("Box", group, &triangle(0.0), None);
    let exempt = fbx.node("Exempt", group, &[number("Visibility Inheritance", 0.0)]);
    fbx.mesh("Lamp", exempt, &triangle(2.0), None);
    fbx.mesh("Floor", ROOT, &triangle(4.0), None);
    assert_eq!(shown(&load("a.fbx", fbx.ascii())), ["Floor", "Lamp"]);
}

#[test]
fn gltf_hides_switched_off_groups_and_coarser_levels() {
    let gltf = shapes::gltf(&named(&["Group", "Child", "Fine", "Coarse"]))
        .with("nodes/0/children", json!([1]))
        .with("nodes/0/extensions/KHR_node_visibility/visible", false)
        .with("nodes/2/extensions/MSFT_lod/ids", json!([3]));
    let mut scene = load("a.glb", gltf.glb());
    assert_eq!(shown(&scene), ["Fine"]);
    scene.show_only(&["Child"]).unwrap();
    assert_eq!(shown(&scene), ["Child"]);
}

#[test]
fn fbx_visibility_keys_swap_meshes() {
    let mut fbx = Fbx::default();
    let ball = fbx.mesh("Ball", ROOT, &triangle(0.0), None);
    let group = fbx.node("Group", ROOT, &[number("Visibility", 0.0)]);
    fbx.mesh("Cube", group, &triangle(2.0), None);
    let hull = fbx.mesh("UCX_Ball", ROOT, &triangle(4.0), None);
    for (node, keys) in [(ball, [1.0, 0.0, 0.0]), (group, [0.0, 1.0, 1.0]), (hull, [1.0; 3])] {
        fbx.animate(node, "Visibility", "d|Visibility", keys);
    }

    let mut scene = load("a.fbx", fbx.binary());
    for (seconds, expected) in [(0.0, "Ball"), (0.49, "Ball"), (0.5, "Cube"), (0.9, "Cube")] {
        play(&mut scene, seconds);
        assert_eq!(shown(&scene), [expected], "at {seconds}");
    }
}

#[test]
fn an_fbx_colour_is_played_and_other_material_keys_warn() {
    let mut fbx = Fbx::default();
    let node = fbx.mesh("Lamp", ROOT, &triangle(0.0), None);
    let material = fbx.material(node, &[color("DiffuseColor", [0.0; 3]), number("TransparencyFactor", 0.0)]);
    fbx.animate(material, "DiffuseColor", "d|X", [0.0, 1.0, 1.0]);
    fbx.animate(material, "TransparencyFactor", "d|TransparencyFactor", [0.0, 1.0, 1.0]);

    let mut scene = load("a.fbx", fbx.binary());
    play(&mut scene, 0.75);
    assert_eq!(scene.pose().instances[0].materials[0].base_color, Vec4::new(1.0, 0.0, 0.0, 1.0));
    assert_warns(&scene, "`TransparencyFactor` of `Paint`, which stays still");
}

/// `gltf` halfway through a clip of one second that takes a pointer from one value to another.
fn halfway<const N: usize>(mut gltf: Gltf, pointer: &str, values: [[f32; N]; 2], interpolation: &str) -> Scene
where
    [f32; N]: bytemuck::Pod,
{
    let times = gltf.accessor(&[0.0_f32, if interpolation == "STEP" { 0.5 } else { 1.0 }], FLOAT, "SCALAR");
    let output = gltf.accessor(&values, FLOAT, ["SCALAR", "VEC2", "VEC3", "VEC4"][N - 1]);
    let target = json!({"path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": pointer}}});
    let sampler = json!({"input": times, "output": output, "interpolation": interpolation});
    let gltf = gltf
        .with("animations", json!([{"samplers": [sampler], "channels": [{"sampler": 0, "target": target}]}]))
        .with("extensionsRequired", json!(["KHR_animation_pointer"]));
    let mut scene = load("a.glb", gltf.glb());
    play(&mut scene, 0.5);
    scene
}

#[test]
fn pointers_move_morph_and_hide_nodes() {
    let turned = halfway(Gltf::triangle(), "/nodes/0/rotation", [[0.0, 0.0, 0.0, 1.0], [0.0, 0.0, 1.0, 0.0]], "STEP");
    assert_corners(&turned, &[[0.0; 3], [-1.0, 0.0, 0.0], [0.0, -1.0, 0.0]]);
    let moved = halfway(rig(), "/nodes/1/translation", [[0.0, 1.0, 0.0], [0.0, 3.0, 0.0]], "LINEAR");
    assert_corners(&moved, &[[0.0; 3], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0]]);
    for pointer in ["/nodes/0/weights", "/nodes/0/weights/0"] {
        assert_corners(
            &halfway(rig(), pointer, [[0.0], [1.0]], "LINEAR"),
            &[[0.0; 3], [1.5, 0.0, 0.0], [0.0, 1.0, 0.0]],
        );
    }

    let visible = "/nodes/0/extensions/KHR_node_visibility/visible";
    assert!(shown(&halfway(rig(), visible, [[1.0], [0.0]], "STEP")).is_empty());
    let revealed = halfway(rig().with(&visible[1..], false), visible, [[0.0], [1.0]], "STEP");
    assert!(shown(&revealed) == ["Body"] && revealed.warnings().is_empty());
}

#[test]
fn pointers_change_colours_and_uv_transforms_and_the_rest_warn() {
    let gltf = || Gltf::triangle().textured(&red_png()).with("materials/0/emissiveFactor", json!([1, 0, 0]));
    let material = |scene: Scene| scene.pose().instances[0].materials[0].clone();
    let of_material = |path: &str| format!("/materials/0/{path}");
    let transform = |part: &str| {
        of_material(&format!("pbrMetallicRoughness/baseColorTexture/extensions/KHR_texture_transform/{part}"))
    };

    let faded = halfway(
        gltf(),
        &of_material("pbrMetallicRoughness/baseColorFactor"),
        [[1.0; 4], [0.0, 1.0, 1.0, 0.0]],
        "LINEAR",
    );
    assert_eq!(material(faded).base_color, Vec4::new(0.5, 1.0, 1.0, 0.5));
    assert_eq!(
        material(halfway(gltf(), &of_material("emissiveFactor"), [[0.0; 3], [1.0; 3]], "LINEAR")).emission,
        Vec3::splat(0.5)
    );
    let strength = of_material("extensions/KHR_materials_emissive_strength/emissiveStrength");
    assert_eq!(material(halfway(gltf(), &strength, [[0.0], [4.0]], "LINEAR")).emission, Vec3::X * 2.0);

    let texture = |scene| material(scene).base_texture.unwrap();
    assert_eq!(
        texture(halfway(gltf(), &transform("offset"), [[0.0; 2], [1.0, 2.0]], "LINEAR")).offset,
        Vec2::new(0.5, 1.0)
    );
    assert_eq!(
        texture(halfway(gltf(), &transform("scale"), [[1.0; 2], [3.0, 5.0]], "LINEAR")).scale,
        Vec2::new(2.0, 3.0)
    );
    assert_eq!(texture(halfway(gltf(), &transform("rotation"), [[0.0], [1.0]], "LINEAR")).rotation, 0.5);

    assert_warns(
        &halfway(gltf(), "/cameras/0/perspective/yfov", [[1.0], [2.0]], "LINEAR"),
        "`/cameras/0/perspective/yfov`, which stays still",
    );
}

#[test]
fn a_few_positions_that_are_not_finite_cost_only_their_triangles() {
    for bad in [f32::NAN, f32::INFINITY] {
        let mut triangles = [triangle(0.0), triangle(2.0), triangle(4.0)].concat();
        triangles[1][2][0] = bad;
        let vertices: String = triangles.as_flattened().iter().map(|[x, y, z]| format!("{x} {y} {z}\n")).collect();
        let header = "element vertex 9\nproperty float x\nproperty float y\nproperty float z\nelement face 3\nproperty list uchar int vertex_indices";
        let ply = format!("ply\nformat ascii 1.0\n{header}\nend_header\n{vertices}3 0 1 2\n3 3 4 5\n3 6 7 8");
        let others = [
            ("a.stl", binary_stl(&triangles)),
            ("a.stl", ascii_stl(&triangles).into_bytes()),
            ("a.ply", ply.into_bytes()),
        ];

        for (name, bytes) in in_each_format(&[("Row", triangles.clone())]).into_iter().chain(others) {
            let scene = load(name, bytes);
            assert_eq!(
                corners(&scene).iter().map(|corner| corner.x).collect::<Vec<_>>(),
                [0.0, 1.0, 0.0, 4.0, 5.0, 4.0],
                "{name}"
            );
            assert_warns(&scene, "1 of its 3 faces");
        }
    }
}

#[test]
fn a_file_that_will_look_blank_warns() {
    let clear = |material: Value| Gltf::triangle().textured(&png(1, &[[0; 4]])).with("materials/0", material).glb();
    let faint = json!({"alphaMode": "BLEND", "pbrMetallicRoughness": {"baseColorFactor": [1, 1, 1, 0]}});
    let cut_away = json!({"alphaMode": "MASK", "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}});
    let mut moves = Fbx::default();
    let bone = moves.node("Hips", ROOT, &[]);
    moves.animate(bone, "Lcl Translation", "d|X", [0.0, 1.0, 2.0]);

    let cases = [
        ("a.glb", clear(faint), "fully transparent"),
        ("a.glb", clear(cut_away), "fully transparent"),
        (
            "a.glb",
            Gltf::triangle().with("nodes/0/extensions/KHR_node_visibility/visible", false).glb(),
            "hides every mesh",
        ),
        ("a.glb", rig().with("nodes/0/mesh", Value::Null).glb(), "add its clips to a model"),
        ("a.fbx", moves.binary(), "add its clips to a model"),
        ("a.obj", OBJ_TRIANGLE.replace("0 1 0", "2 0 0").into_bytes(), "no triangle has any area"),
    ];
    for (name, bytes, cause) in cases {
        assert_warns(&load(name, bytes), cause);
    }
}

#[test]
fn a_dropped_feature_that_would_show_warns() {
    let unmapped =
        Gltf::triangle().textured(&png(2, &[RED; 2])).with("meshes/0/primitives/0/attributes/TEXCOORD_0", Value::Null);
    assert_warns(&load("a.glb", unmapped.glb()), "no UVs");
    assert_warns(
        &load("a.glb", Gltf::triangle().with("extensionsUsed", json!(["KHR_gaussian_splatting"])).glb()),
        "splats",
    );

    let mut fbx = shapes::fbx(&named(&["Flag"]));
    fbx.add("Deformer", "Wind", "VertexCacheDeformer", Vec::new());
    assert_warns(&load("a.fbx", fbx.binary()), "geometry caches");
}
