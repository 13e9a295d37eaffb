//! FBX documents put together object by object.

use super::fbx::FbxField::{self, Number, Numbers, Text, Whole, Wholes};
use super::fbx::{FbxRecord, SECOND, ascii, binary, leaf, object, properties};

pub const ROOT: i64 = 0;

/// A name, a type and a value.
pub type Property = (&'static str, &'static str, Vec<FbxField>);

pub fn color(name: &'static str, rgb: [f64; 3]) -> Property {
    (name, "Color", rgb.map(Number).to_vec())
}

pub fn vector(name: &'static str, xyz: [f64; 3]) -> Property {
    (name, "Vector", xyz.map(Number).to_vec())
}

pub fn number(name: &'static str, value: f64) -> Property {
    (name, "Number", vec![Number(value)])
}

fn block(entries: &[Property]) -> FbxRecord {
    let entries: Vec<_> = entries.iter().map(|(name, kind, values)| (*name, *kind, &values[..])).collect();
    properties(&entries)
}

/// In metres, with Y up. Each method returns the id of what it adds.
#[derive(Default)]
pub struct Fbx {
    objects: Vec<FbxRecord>,
    connections: Vec<FbxRecord>,
    layer: Option<i64>,
}

impl Fbx {
    pub fn add(
        &mut self,
        record: &'static str,
        name: &'static str,
        kind: &'static str,
        children: Vec<FbxRecord>,
    ) -> i64 {
        let id = self.objects.len() as i64 + 1;
        self.objects.push(object(record, id, name, kind, children));
        id
    }

    pub fn connect(&mut self, from: i64, to: i64) {
        self.connections.push(FbxRecord("C", vec![Text("OO"), Whole(from), Whole(to)], Vec::new()));
    }

    fn bind(&mut self, from: i64, to: i64, property: &'static str) {
        self.connections.push(FbxRecord("C", vec![Text("OP"), Whole(from), Whole(to), Text(property)], Vec::new()));
    }

    pub fn node(&mut self, name: &'static str, parent: i64, entries: &[Property]) -> i64 {
        let node = self.add("Model", name, "Null", vec![block(entries)]);
        self.connect(node, parent);
        node
    }

    /// A node's attribute of some class, such as `LodGroup`.
    pub fn attribute(&mut self, node: i64, kind: &'static str) {
        let attribute = self.add("NodeAttribute", "", kind, vec![block(&[])]);
        self.connect(attribute, node);
    }

    pub fn display_layer(&mut self, node: i64, entries: &[Property]) {
        let layer = self.add("CollectionExclusive", "Layer", "DisplayLayer", vec![block(entries)]);
        self.connect(node, layer);
    }

    /// A node with these triangles, whose UVs are their x and y. `paint` is one colour for all its vertices.
    pub fn mesh(
        &mut self,
        name: &'static str,
        parent: i64,
        triangles: &[[[f32; 3]; 3]],
        paint: Option<[f64; 4]>,
    ) -> i64 {
        let corners = triangles.as_flattened();
        let positions = corners.as_flattened().iter().map(|&number| number.into()).collect();
        let uvs = corners.iter().flat_map(|&[x, y, _]| [x.into(), y.into()]).collect();
        let indices = (0..corners.len() as i64).map(|index| if index % 3 == 2 { !index } else { index }).collect();
        let element = |name, mapping, values: FbxRecord| {
            let how = [leaf("MappingInformationType", Text(mapping)), leaf("ReferenceInformationType", Text("Direct"))];
            FbxRecord(name, vec![Whole(0)], [&how[..], &[values]].concat())
        };

        let mut geometry = vec![leaf("Vertices", Numbers(positions)), leaf("PolygonVertexIndex", Wholes(indices))];
        geometry.push(element("LayerElementUV", "ByPolygonVertex", leaf("UV", Numbers(uvs))));
        if let Some(paint) = paint {
            geometry.push(element("LayerElementColor", "AllSame", leaf("Colors", Numbers(paint.to_vec()))));
        }
        let geometry = self.add("Geometry", name, "Mesh", geometry);
        let node = self.node(name, parent, &[]);
        self.connect(geometry, node);
        node
    }

    pub fn material(&mut self, node: i64, entries: &[Property]) -> i64 {
        let material = self.add("Material", "Paint", "", vec![leaf("ShadingModel", Text("phong")), block(entries)]);
        self.connect(material, node);
        material
    }

    pub fn texture(&mut self, material: i64, file: &'static str, entries: &[Property]) -> i64 {
        let texture = self.add("Texture", "Map", "", vec![leaf("RelativeFilename", Text(file)), block(entries)]);
        self.bind(texture, material, "DiffuseColor");
        texture
    }

    /// Keys one number of a property at 0, 0.5 and 1 s, each held until the next.
    pub fn animate(&mut self, target: i64, property: &'static str, component: &'static str, values: [f64; 3]) {
        const HELD: i64 = 2;
        let layer = match self.layer {
            Some(layer) => layer,
            None => self.add_take(),
        };
        let curve = vec![
            leaf("KeyTime", Wholes(vec![0, SECOND / 2, SECOND])),
            leaf("KeyValueFloat", Numbers(values.to_vec())),
            leaf("KeyAttrFlags", Wholes(vec![HELD])),
            leaf("KeyAttrDataFloat", Numbers(vec![0.0; 4])),
            leaf("KeyAttrRefCount", Wholes(vec![3])),
        ];
        let curve = self.add("AnimationCurve", "", "", curve);
        let holder = self.add("AnimationCurveNode", property, "", vec![block(&[number(component, values[0])])]);
        self.connect(holder, layer);
        self.bind(holder, target, property);
        self.bind(curve, holder, component);
    }

    fn add_take(&mut self) -> i64 {
        let span = block(&[("LocalStart", "KTime", vec![Whole(0)]), ("LocalStop", "KTime", vec![Whole(SECOND)])]);
        let stack = self.add("AnimationStack", "Take", "", vec![span]);
        let layer = self.add("AnimationLayer", "", "", Vec::new());
        self.connect(layer, stack);
        self.layer = Some(layer);
        layer
    }

    fn records(&self) -> Vec<FbxRecord> {
        vec![
            FbxRecord("FBXHeaderExtension", Vec::new(), vec![leaf("FBXVersion", Whole(7400))]),
            FbxRecord("GlobalSettings", Vec::new(), vec![block(&[number("UnitScaleFactor", 100.0)])]),
            FbxRecord("Objects", Vec::new(), self.objects.clone()),
            FbxRecord("Connections", Vec::new(), self.connections.clone()),
        ]
    }

    pub fn ascii(&self) -> String {
        ascii(&self.records())
    }

    pub fn binary(&self) -> Vec<u8> {
        binary(&self.records())
    }
}
