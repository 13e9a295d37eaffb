//! An FBX document, in either encoding.

/// A record: its name, its values and its children.
#[derive(Clone)]
pub struct FbxRecord(pub &'static str, pub Vec<FbxField>, pub Vec<FbxRecord>);

#[derive(Clone)]
pub enum FbxField {
    Whole(i64),
    Number(f64),
    Text(&'static str),
    /// A class and a name.
    Name(&'static str, &'static str),
    Wholes(Vec<i64>),
    Numbers(Vec<f64>),
}
use FbxField::{Name, Number, Numbers, Text, Whole, Wholes};

pub const SECOND: i64 = 46_186_158_000;

pub fn leaf(name: &'static str, field: FbxField) -> FbxRecord {
    FbxRecord(name, vec![field], Vec::new())
}

pub fn properties(entries: &[(&'static str, &'static str, &[FbxField])]) -> FbxRecord {
    let entry = |&(name, kind, values): &(_, _, &[FbxField])| {
        FbxRecord("P", [&[Text(name), Text(kind), Text(""), Text("A")], values].concat(), Vec::new())
    };
    FbxRecord("Properties70", Vec::new(), entries.iter().map(entry).collect())
}

pub fn object(
    record: &'static str,
    id: i64,
    name: &'static str,
    kind: &'static str,
    children: Vec<FbxRecord>,
) -> FbxRecord {
    FbxRecord(record, vec![Whole(id), Name(record, name), Text(kind)], children)
}

fn curve(id: i64, from: f64, to: f64) -> FbxRecord {
    const LINEAR: i64 = 4;
    let keys = [("KeyTime", Wholes(vec![SECOND, 2 * SECOND])), ("KeyValueFloat", Numbers(vec![from, to]))];
    let attributes = [
        ("KeyAttrFlags", Wholes(vec![LINEAR])),
        ("KeyAttrDataFloat", Numbers(vec![0.0; 4])),
        ("KeyAttrRefCount", Wholes(vec![2])),
    ];
    object(
        "AnimationCurve",
        id,
        "",
        "",
        keys.into_iter().chain(attributes).map(|(name, field)| leaf(name, field)).collect(),
    )
}

/// A triangle in centimetres with Z up. In the take from 1 s to 2 s its top follows a bone 2 m to the front,
/// and a blend shape widens it by 1 m.
pub fn rig() -> Vec<FbxRecord> {
    let vector = |x, y, z| [Number(x), Number(y), Number(z)];
    let lift = |z| Numbers(glam::DMat4::from_translation(glam::DVec3::Z * z).to_cols_array().to_vec());
    let axes = [
        ("UpAxis", 2),
        ("UpAxisSign", 1),
        ("FrontAxis", 1),
        ("FrontAxisSign", -1),
        ("CoordAxis", 0),
        ("CoordAxisSign", 1),
    ];
    let axes = axes.map(|(name, value)| (name, [Whole(value)]));
    let mut settings: Vec<(_, _, &[FbxField])> = axes.iter().map(|(name, value)| (*name, "int", &value[..])).collect();
    settings.push(("UnitScaleFactor", "double", &[Number(1.0)]));
    let triangle = vec![
        leaf("Vertices", Numbers(vec![0.0, 0.0, 0.0, 100.0, 0.0, 0.0, 0.0, 0.0, 100.0])),
        leaf("PolygonVertexIndex", Wholes(vec![0, 1, !2])),
    ];
    let bound = vec![
        leaf("Indexes", Wholes(vec![2])),
        leaf("Weights", Numbers(vec![1.0])),
        leaf("Transform", lift(-100.0)),
        leaf("TransformLink", lift(100.0)),
    ];
    let offsets = vec![leaf("Indexes", Wholes(vec![1])), leaf("Vertices", Numbers(vec![100.0, 0.0, 0.0]))];
    let take = properties(&[("LocalStart", "KTime", &[Whole(SECOND)]), ("LocalStop", "KTime", &[Whole(2 * SECOND)])]);
    let objects = vec![
        object("Model", 1, "Würfel", "Mesh", Vec::new()),
        object("Geometry", 2, "Shape", "Mesh", triangle),
        object(
            "Model",
            3,
            "Head",
            "LimbNode",
            vec![properties(&[("Lcl Translation", "Lcl Translation", &vector(0.0, 0.0, 100.0))])],
        ),
        object("Deformer", 4, "", "Skin", Vec::new()),
        object("Deformer", 5, "", "Cluster", bound),
        object("Deformer", 6, "", "BlendShape", Vec::new()),
        object(
            "Deformer",
            7,
            "Wide",
            "BlendShapeChannel",
            vec![leaf("DeformPercent", Number(0.0)), leaf("FullWeights", Numbers(vec![100.0]))],
        ),
        object("Geometry", 8, "Wide", "Shape", offsets),
        object(
            "Material",
            9,
            "Paint",
            "",
            vec![leaf("ShadingModel", Text("phong")), properties(&[("DiffuseColor", "Color", &vector(1.0, 0.5, 0.0))])],
        ),
        object("Texture", 10, "", "", vec![leaf("FileName", Text("C:\\Users\\Kim\\Art\\Skin.PNG"))]),
        object("AnimationStack", 11, "Nod", "", vec![take]),
        object("AnimationLayer", 12, "", "", Vec::new()),
        object("AnimationCurveNode", 13, "T", "", vec![properties(&[("d|Z", "Number", &[Number(100.0)])])]),
        object("AnimationCurveNode", 14, "DeformPercent", "", Vec::new()),
        curve(15, 0.0, -200.0),
        curve(16, 0.0, 100.0),
    ];
    let links =
        [(1, 0), (2, 1), (3, 0), (4, 2), (5, 4), (3, 5), (6, 2), (7, 6), (8, 7), (9, 1), (12, 11), (13, 12), (14, 12)];
    let links = links.map(|(from, to)| vec![Text("OO"), Whole(from), Whole(to)]);
    let bindings = [
        (10, 9, "DiffuseColor"),
        (13, 3, "Lcl Translation"),
        (15, 13, "d|Y"),
        (14, 7, "DeformPercent"),
        (16, 14, "d|DeformPercent"),
    ];
    let bindings = bindings.map(|(from, to, property)| vec![Text("OP"), Whole(from), Whole(to), Text(property)]);
    vec![
        FbxRecord("FBXHeaderExtension", Vec::new(), vec![leaf("FBXVersion", Whole(7400))]),
        FbxRecord("GlobalSettings", Vec::new(), vec![properties(&settings)]),
        FbxRecord("Objects", Vec::new(), objects),
        FbxRecord(
            "Connections",
            Vec::new(),
            links.into_iter().chain(bindings).map(|fields| FbxRecord("C", fields, Vec::new())).collect(),
        ),
    ]
}

pub fn ascii(records: &[FbxRecord]) -> String {
    fn array(values: &[impl ToString]) -> String {
        format!("*{} {{\na: {}\n}}", values.len(), values.iter().map(ToString::to_string).collect::<Vec<_>>().join(","))
    }
    fn write(FbxRecord(name, fields, children): &FbxRecord) -> String {
        let field = |field: &FbxField| match field {
            Whole(whole) => whole.to_string(),
            Number(number) => format!("{number:?}"),
            Text(text) => format!("\"{text}\""),
            Name(class, name) => format!("\"{class}::{name}\""),
            Wholes(wholes) => array(wholes),
            Numbers(numbers) => array(numbers),
        };
        let body = if children.is_empty() {
            String::new()
        } else {
            format!(" {{\n{}}}", children.iter().map(write).collect::<String>())
        };
        format!("{name}: {}{body}\n", fields.iter().map(field).collect::<Vec<_>>().join(", "))
    }
    format!("; FBX 7.4.0 project file\n{}", records.iter().map(write).collect::<String>())
}

/// Its names are in Latin-1.
pub fn binary(records: &[FbxRecord]) -> Vec<u8> {
    let mut bytes = [&b"Kaydara FBX Binary  \0\x1a\0"[..], &7400_u32.to_le_bytes()].concat();
    write_binary(records, &mut bytes);
    bytes
}

fn write_binary(records: &[FbxRecord], bytes: &mut Vec<u8>) {
    let word = |number: usize| (number as u32).to_le_bytes();
    let array = |code: &[u8], data: &[u8]| [code, &word(data.len() / 8), &word(0), &word(data.len()), data].concat();
    let text = |text: &str| {
        let latin = encoding_rs::WINDOWS_1252.encode(text).0;
        [&b"S"[..], &word(latin.len()), &latin].concat()
    };
    for FbxRecord(name, fields, children) in records {
        let field = |field: &FbxField| match field {
            Whole(whole) => [&b"L"[..], &whole.to_le_bytes()].concat(),
            Number(number) => [&b"D"[..], &number.to_le_bytes()].concat(),
            Text(plain) => text(plain),
            Name(class, name) => text(&format!("{name}\0\x01{class}")),
            Wholes(wholes) => array(b"l", bytemuck::cast_slice(wholes)),
            Numbers(numbers) => array(b"d", bytemuck::cast_slice(numbers)),
        };
        let (start, values) = (bytes.len(), fields.iter().flat_map(field).collect::<Vec<u8>>());
        bytes.extend(
            [&word(0)[..], &word(fields.len()), &word(values.len()), &[name.len() as u8], name.as_bytes(), &values]
                .concat(),
        );
        if !children.is_empty() {
            write_binary(children, bytes);
        }
        let end = word(bytes.len());
        bytes[start..start + 4].copy_from_slice(&end);
    }
    bytes.extend([0; 13]);
}
