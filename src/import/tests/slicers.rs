//! 3MF projects as slicers save them, and 3MF's layers of colours and textures.

use std::collections::HashMap;

use super::inspect::{seen_at, shown};
use super::samples::packages::{model, object, three_mf, zip};
use super::samples::png;
use super::*;

const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];
const WHITE: [u8; 3] = [255; 3];
const BAMBU_COLORS: (&str, &str) =
    ("Metadata/project_settings.config", r##"{"filament_colour": ["#FF0000", "#00FF00FF", "#0000FF", "#FFFFFF"]}"##);
const PRUSA_COLORS: (&str, &str) = (
    "Metadata/Slic3r_PE.config",
    "; extruder_colour = \"\";\"#00FF00\";\"\";\"\"\r\n; filament_colour = #FF0000;#123456;#0000FF;#FFFFFF\r\n",
);

fn project(files: &[(&str, &str)]) -> Scene {
    let entries: Vec<(&str, &[u8])> = files.iter().map(|(name, text)| (*name, text.as_bytes())).collect();
    load("a.3mf", zip(&entries))
}

/// Unit squares that face the front, side by side along X from 0. Each has the attributes of its two triangles.
fn squares(attributes: &str, squares: &[[&str; 2]]) -> String {
    let mut vertices = String::new();
    let mut triangles = String::new();
    for (left, [lower, upper]) in squares.iter().enumerate() {
        for [x, z] in [[left, 0], [left + 1, 0], [left + 1, 1], [left, 1]] {
            vertices += &format!(r#"<vertex x="{x}" y="0" z="{z}"/>"#);
        }
        let [a, b, c, d] = [0, 1, 2, 3].map(|corner| 4 * left + corner);
        triangles += &format!(r#"<triangle v1="{a}" v2="{b}" v3="{c}" {lower}/>"#);
        triangles += &format!(r#"<triangle v1="{a}" v2="{c}" v3="{d}" {upper}/>"#);
    }
    format!(
        "<object {attributes}><mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh></object>"
    )
}

fn built(resources: &str) -> String {
    model(resources, r#"<item objectid="1"/>"#)
}

fn color_at(scene: &Scene, x: f64, y: f64) -> [u8; 3] {
    seen_at(scene, x, y).0
}

#[test]
fn prusaslicers_volumes_take_their_filaments_and_only_parts_show() {
    let volume = |square: usize, settings: &[(&str, &str)]| {
        let settings = settings.iter().map(|(key, value)| format!(r#"<metadata key="{key}" value="{value}"/>"#));
        format!(
            r#"<volume firstid="{}" lastid="{}">{}</volume>"#,
            2 * square,
            2 * square + 1,
            String::from_iter(settings)
        )
    };
    let volumes = [
        volume(0, &[("volume_type", "ModelPart"), ("extruder", "0")]),
        volume(1, &[("extruder", "3")]),
        volume(2, &[("extruder", "9")]),
        volume(3, &[("volume_type", "SupportBlocker"), ("name", "Blocker")]),
        volume(4, &[("modifier", "1")]),
        volume(5, &[("volume_type", "NegativeVolume")]),
    ];
    let settings =
        format!(r#"<config><object id="1">{}<metadata key="extruder" value="2"/></object></config>"#, volumes.concat());
    let text = built(&squares(r#"id="1""#, &[[""; 2]; 6]));
    let mut scene =
        project(&[("3D/3dmodel.model", &text), ("Metadata/Slic3r_PE_model.config", &settings), PRUSA_COLORS]);

    assert_eq!([0.4, 1.4, 2.4].map(|x| color_at(&scene, x, 0.5)), [GREEN, BLUE, RED]);
    assert_eq!(corners(&scene).len(), 3 * 6);
    assert_warns(&scene, "negative parts are not cut out");
    scene.show("Blocker").unwrap();
    assert_eq!(shown(&scene), ["object1", "Blocker"]);
}

#[test]
fn bambus_parts_take_their_filaments_though_they_share_a_mesh() {
    let parts = model(&squares(r#"id="5""#, &[[""; 2]]), "");
    let component = |x: usize| {
        format!(r#"<component p:path="/3D/parts.model" objectid="5" transform="1 0 0 0 1 0 0 0 1 {x} 0 0"/>"#)
    };
    let root = built(&format!(
        r#"<object id="1"><components>{}</components></object>"#,
        String::from_iter((0..6).map(component))
    ));
    let settings = r#"<config><object id="1"><metadata key="extruder" value="3"/>
        <part id="5" subtype="normal_part"/><part id="5" subtype="normal_part"><metadata key="extruder" value="2"/></part>
        <part id="5" subtype="negative_part"/><part id="5" subtype="modifier_part"/>
        <part id="5" subtype="support_blocker"/><part id="5" subtype="support_enforcer"/></object>
        <plate><metadata key="extruder" value="4"/></plate></config>"#;
    let files = [
        ("3D/3dmodel.model", &*root),
        ("3D/parts.model", &parts),
        ("Metadata/model_settings.config", settings),
        BAMBU_COLORS,
    ];
    let scene = project(&files);
    assert_eq!([0.4, 1.4].map(|x| color_at(&scene, x, 0.5)), [BLUE, GREEN]);
    assert_eq!(shown(&scene).len(), 2);

    let damaged = project(&[files[0], files[1], ("Metadata/model_settings.config", "<config><object")]);
    assert_warns(&damaged, "a slicer's settings are left out");
}

#[test]
fn a_painted_triangle_is_cut_as_its_tree_says() {
    // The corners are (0, 0), (1, 0) and (0, 1). Filaments 1 to 4 are the digits 4, 8, 0C and 1C.
    type Probe = ([f64; 2], [u8; 3]);
    let cases: [(&str, &[Probe]); 7] = [
        ("8", &[([0.2, 0.2], GREEN)]),
        ("1C", &[([0.2, 0.2], WHITE)]),
        ("80C1", &[([0.6, 0.1], GREEN), ([0.1, 0.6], BLUE)]),
        ("80C5", &[([0.1, 0.8], GREEN), ([0.1, 0.1], BLUE)]),
        ("80C1C2", &[([0.1, 0.1], GREEN), ([0.6, 0.1], BLUE), ([0.1, 0.8], WHITE)]),
        ("80C1C03", &[([0.1, 0.1], GREEN), ([0.8, 0.1], BLUE), ([0.1, 0.8], WHITE), ([0.3, 0.3], RED)]),
        ("80C10003", &[([0.3, 0.1], GREEN), ([0.1, 0.3], BLUE), ([0.8, 0.1], RED)]),
    ];
    for (attribute, colors) in [("paint_color", BAMBU_COLORS), ("slic3rpe:mmu_segmentation", PRUSA_COLORS)] {
        for (paint, probes) in cases {
            let text = built(&object(r#"id="1""#, &[&format!(r#"{attribute}="{paint}""#)]));
            let scene = project(&[("3D/3dmodel.model", &text), colors]);
            for &([x, y], expected) in probes {
                assert_eq!(color_at(&scene, x, y), expected, "{paint} at {x}, {y}");
            }
        }
    }

    let painted = |paint: &str| three_mf(built(&object(r#"id="1""#, &[&format!(r#"paint_color="{paint}""#)])));
    assert_refused("a.3mf", painted("43"), "paint on a triangle is damaged");
    assert_refused("a.3mf", painted(&"1".repeat(999)), "deeper than the limit of 48");
}

#[test]
fn cut_triangles_leave_no_t_junction() {
    let text = built(&squares(r#"id="1""#, &[[r#"paint_color="480C1C30003""#, ""]]));
    let scene = project(&[("3D/3dmodel.model", &text), BAMBU_COLORS]);
    let mut uses = HashMap::new();
    let mut area = 0.0;
    for &[a, b, c] in corners(&scene).as_chunks::<3>().0 {
        area += (b - a).cross(c - a).z / 2.0;
        let [a, b, c] = [a, b, c].map(|corner| (corner.truncate() * 16.0).round().as_ivec2().to_array());
        for (from, to) in [(a, b), (b, c), (c, a)] {
            *uses.entry((from.min(to), from.max(to))).or_insert(0) += 1;
        }
    }
    assert!((area - 1.0).abs() < 1e-9);
    for ((from, to), count) in uses {
        let is_border = (0..2).any(|axis| from[axis] == to[axis] && from[axis] % 16 == 0);
        assert_eq!(count, if is_border { 1 } else { 2 }, "{from:?} to {to:?}");
    }
}

#[test]
fn required_extensions_are_read_warned_of_or_refused() {
    let requiring = |namespace: &str| {
        let declaration = format!(r#"<model requiredextensions="x" xmlns:x="{namespace}""#);
        three_mf(built(&object(r#"id="1""#, &[""])).replace("<model", &declaration))
    };
    let official = |name: &str| requiring(&format!("http://schemas.microsoft.com/3dmanufacturing/{name}"));
    assert!(load("a.3mf", official("production/2015/06")).warnings().is_empty());
    assert_warns(&load("a.3mf", official("slice/2015/07")), "only its plain meshes");
    assert_refused("a.3mf", official("securecontent/2019/04"), "securecontent");
    assert_refused("a.3mf", requiring("urn:lattices"), "requires the extension `urn:lattices`");
}

/// A square under the given group 9, whose four entries are its corners. Colour group 2 is red, and so is the object.
fn layered(groups: &str) -> Scene {
    let uvs = |id: u32, texture: u32, [low, high]: [f32; 2]| {
        let coordinates = [[low, low], [high, low], [high, high], [low, high]]
            .map(|[u, v]| format!(r#"<m:tex2coord u="{u}" v="{v}"/>"#));
        format!(r#"<m:texture2dgroup id="{id}" texid="{texture}">{}</m:texture2dgroup>"#, coordinates.concat())
    };
    let resources = [
        r##"<m:colorgroup id="2"><m:color color="#FF0000"/></m:colorgroup>
        <basematerials id="3"><base name="Green" displaycolor="#00FF00"/></basematerials>
        <m:texture2d id="4" path="/blue.png"/><m:texture2d id="5" path="/logo.png" tilestyleu="none" tilestylev="none"/>"##
            .to_owned(),
        uvs(14, 4, [0.0, 1.0]),
        uvs(15, 5, [0.0, 1.0]),
        uvs(16, 5, [-1.0, 2.0]),
        groups.replace("WIDE", &uvs(9, 5, [-1.0, 2.0])),
        squares(r#"id="1" pid="2" pindex="0""#, &[[r#"pid="9" p1="0" p2="1" p3="2""#, r#"pid="9" p1="0" p2="2" p3="3""#]]),
    ];
    // The logo is white, and half clear on its right.
    let logo = png(2, &[[255; 4], [255, 255, 255, 128]]);
    let text = built(&resources.concat());
    load(
        "a.3mf",
        zip(&[("3D/3dmodel.model", text.as_bytes()), ("blue.png", &png(1, &[[0, 0, 255, 255]])), ("logo.png", &logo)]),
    )
}

#[test]
fn layers_blend_in_linear_light_as_their_methods_say() {
    let stack = |groups: [u32; 2], method: &str| {
        let entry = |corner: u32| {
            let [below, above] = groups.map(|group| if group > 10 { corner } else { 0 });
            format!(r#"<m:multi pindices="{below} {above}"/>"#)
        };
        let entries = String::from_iter((0..4).map(entry));
        let [below, above] = groups;
        layered(&format!(
            r#"<m:multiproperties id="9" pids="{below} {above}" blendmethods="{method}">{entries}</m:multiproperties>"#
        ))
    };
    let across = |scene: Scene| [0.1, 0.4, 0.6, 0.9].map(|x| color_at(&scene, x, 0.5));
    let pale_blue = [188, 188, 255];

    assert_eq!(across(stack([14, 15], "mix")), [WHITE, WHITE, pale_blue, pale_blue]);
    assert_eq!(across(stack([2, 15], "multiply")), [RED; 4]);
    assert_eq!(across(stack([15, 2], "multiply")), [RED; 4]);
    // What lies on a material is always mixed with it.
    assert_eq!(across(stack([3, 15], "multiply")), [WHITE, WHITE, [188, 255, 188], [188, 255, 188]]);
    // These two lie on the square in different ways.
    assert_eq!(across(stack([14, 16], "mix")), [BLUE, WHITE, pale_blue, BLUE]);
    assert_eq!(across(layered("WIDE")), [RED, WHITE, WHITE, RED]);
}

#[test]
fn curas_blockers_and_modifiers_are_hidden() {
    let corner_count = |setting: &str, value: &str| {
        let metadata =
            format!(r#"<metadatagroup><metadata name="cura:{setting}">{value}</metadata></metadatagroup><mesh>"#);
        let objects =
            squares(r#"id="1""#, &[["", ""]]) + &squares(r#"id="2""#, &[["", ""]]).replace("<mesh>", &metadata);
        let text = model(&objects, r#"<item objectid="1"/><item objectid="2"/>"#);
        corners(&project(&[("3D/3dmodel.model", &format!("\u{feff}{text}"))])).len()
    };
    for setting in ["anti_overhang_mesh", "infill_mesh", "cutting_mesh"] {
        assert_eq!([corner_count(setting, "True"), corner_count(setting, "False")], [6, 12], "{setting}");
    }
    assert_eq!(corner_count("support_enable", "True"), 12);
}

#[test]
fn filaments_by_height_or_by_a_modifier_get_a_warning() {
    let text = built(&squares(r#"id="1""#, &[["", ""], ["", ""]]));
    let with = |name: &str, settings: &str| project(&[("3D/3dmodel.model", &text), PRUSA_COLORS, (name, settings)]);
    let modifier = r#"<config><object id="1"><volume firstid="2" lastid="3">
        <metadata key="volume_type" value="ParameterModifier"/><metadata key="extruder" value="VALUE"/>
        </volume></object></config>"#;
    let range =
        r#"<objects><object id="1"><range><option opt_key="extruder">VALUE</option></range></object></objects>"#;
    for (name, settings, [changing, harmless]) in [
        ("Metadata/Slic3r_PE_model.config", modifier, ["3", "0"]),
        ("Metadata/Prusa_Slicer_layer_config_ranges.xml", range, ["2", "0"]),
        ("Metadata/custom_gcode_per_layer.xml", r#"<plate><layer top_z="2" type="VALUE"/></plate>"#, ["2", "1"]),
    ] {
        assert_warns(&with(name, &settings.replace("VALUE", changing)), "by height or by a modifier");
        assert!(with(name, &settings.replace("VALUE", harmless)).warnings().is_empty(), "{name}");
    }
}
