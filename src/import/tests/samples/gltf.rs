//! glTF documents.

use base64::prelude::*;
use serde_json::{Value, json};

const POSITIONS: [[f32; 3]; 3] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
pub const FLOAT: u32 = 5126;

#[derive(Clone)]
pub struct Gltf {
    pub json: Value,
    pub binary: Vec<u8>,
}

impl Gltf {
    /// One node with one triangle, whose positions are accessor 0.
    pub fn triangle() -> Self {
        let json = json!({
            "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}], "bufferViews": [], "accessors": [],
        });
        let mut gltf = Self { json, binary: Vec::new() };
        gltf.accessor(&POSITIONS, FLOAT, "VEC3");
        gltf
    }

    pub fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    /// A copy with one value set, at a path such as `nodes/0/mesh`.
    pub fn with(&self, path: &str, value: impl Into<Value>) -> Self {
        let mut copy = self.clone();
        *path.split('/').fold(&mut copy.json, |json, key| match key.parse::<usize>() {
            Ok(index) => &mut json[index],
            Err(_) => &mut json[key],
        }) = value.into();
        copy
    }

    fn push(&mut self, list: &str, item: Value) -> usize {
        let list = self.json[list].as_array_mut().unwrap();
        list.push(item);
        list.len() - 1
    }

    pub fn view<T: bytemuck::Pod>(&mut self, values: &[T]) -> usize {
        let view = json!({"buffer": 0, "byteOffset": self.binary.len(), "byteLength": size_of_val(values)});
        self.binary.extend(bytemuck::cast_slice(values));
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        self.push("bufferViews", view)
    }

    pub fn accessor<T: bytemuck::Pod>(&mut self, values: &[T], component: u32, shape: &str) -> usize {
        let view = self.view(values);
        self.push(
            "accessors",
            json!({"bufferView": view, "count": values.len(), "componentType": component, "type": shape}),
        )
    }

    pub fn attribute<T: bytemuck::Pod>(&mut self, name: &str, values: &[T], component: u32, shape: &str) {
        self.primitive()["attributes"][name] = self.accessor(values, component, shape).into();
    }

    /// Gives the triangle a material whose base colour is this image.
    pub fn textured(mut self, image: &[u8]) -> Self {
        self.attribute("TEXCOORD_0", &[[0.0_f32; 2]; 3], FLOAT, "VEC2");
        self.json["images"] = json!([{"bufferView": self.view(image)}]);
        self.json["textures"] = json!([{"source": 0}]);
        self.json["materials"] = json!([{"name": "Skin", "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}]);
        self.with("meshes/0/primitives/0/material", 0)
    }

    pub fn glb(&self) -> Vec<u8> {
        let mut text = self.with("buffers", json!([{"byteLength": self.binary.len()}])).json.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let word = |number: usize| (number as u32).to_le_bytes();
        let (total, binary) = (word(28 + text.len() + self.binary.len()), &self.binary);
        [&b"glTF"[..], &word(2), &total, &word(text.len()), b"JSON", &text, &word(binary.len()), b"BIN\0", binary]
            .concat()
    }

    pub fn beside(&self, uri: &str) -> String {
        format!("{:#}", self.with("buffers", json!([{"byteLength": self.binary.len(), "uri": uri}])).json)
    }

    pub fn embedded(&self) -> String {
        let text = BASE64_STANDARD_NO_PAD.encode(&self.binary);
        self.beside(&format!("data:application/octet-stream;base64,{text}"))
    }
}

/// A textured triangle. Its top follows a bone that moves 2 along Z in a second, and a sparse morph widens it by 1.
pub fn rig() -> Gltf {
    let mut gltf = Gltf::triangle().textured(&super::red_png());
    gltf.primitive()["indices"] = gltf.accessor(&[0_u8, 1, 2], 5121, "SCALAR").into();
    gltf.attribute("JOINTS_0", &[[0_u8, 99, 0, 0], [0; 4], [1, 0, 0, 0]], 5121, "VEC4");
    gltf.attribute("WEIGHTS_0", &[[200_u8, 0, 0, 0]; 3], 5121, "VEC4");
    let (indices, values) = (gltf.view(&[1_u16]), gltf.view(&[1.0_f32, 0.0, 0.0]));
    let sparse = json!({"count": 1, "indices": {"bufferView": indices, "componentType": 5123}, "values": {"bufferView": values}});
    let wide = gltf.push("accessors", json!({"count": 3, "componentType": FLOAT, "type": "VEC3", "sparse": sparse}));
    gltf.primitive()["targets"] = json!([{"POSITION": wide}]);
    gltf.json["meshes"][0]["extras"] = json!({"targetNames": ["Wide"]});
    let binds = [glam::Mat4::IDENTITY, glam::Mat4::from_translation(glam::Vec3::NEG_Y)];
    gltf.json["skins"] = json!([{"joints": [2, 1], "inverseBindMatrices": gltf.accessor(&binds, FLOAT, "MAT4")}]);
    // The child comes before its parent.
    gltf.json["nodes"] = json!([
        {"name": "Body", "mesh": 0, "skin": 0}, {"name": "Head", "translation": [0, 1, 0]}, {"name": "Hips", "children": [1]},
        {"name": "Eye", "camera": 0, "matrix": glam::Mat4::from_translation(glam::Vec3::Z).to_cols_array()},
    ]);
    gltf.json["cameras"] = json!([{"type": "orthographic", "orthographic": {"xmag": 3, "ymag": 2}}]);
    let times = gltf.accessor(&[0.0_f32, 1.0], FLOAT, "SCALAR");
    let places = gltf.accessor(&[[0.0_f32, 1.0, 0.0], [0.0, 1.0, 2.0]], FLOAT, "VEC3");
    gltf.json["animations"] = json!([{
        "name": "Nod",
        "samplers": [{"input": times, "output": places}, {"input": times, "output": times, "interpolation": "STEP"}],
        "channels": [
            {"sampler": 0, "target": {"node": 1, "path": "translation"}},
            {"sampler": 1, "target": {"node": 0, "path": "weights"}},
        ],
    }]);
    gltf.with("scenes/0/nodes", json!([0, 2, 3]))
}

/// The triangle in Draco's sequential encoding, with nothing quantised.
pub fn draco() -> Gltf {
    let mut gltf = Gltf::triangle();
    let header = b"DRACO\x02\x02\x01\x00\x00\x00";
    let (faces, attributes) = ([1, 3, 1, 0, 1, 2], [1, 1, 0, 9, 3, 0, 7, 0]);
    let view = gltf.view(&[&header[..], &faces, &attributes, bytemuck::cast_slice(&POSITIONS)].concat());
    gltf.primitive()["extensions"] =
        json!({"KHR_draco_mesh_compression": {"bufferView": view, "attributes": {"POSITION": 7}}});
    gltf.with("accessors/0/bufferView", Value::Null).with("extensionsRequired", json!(["KHR_draco_mesh_compression"]))
}

/// The triangle with filtered positions and packed indices, whose fallback buffer is not there.
pub fn meshopt(extension: &str) -> Gltf {
    let mut gltf = Gltf::triangle();
    let mut pack = |bytes: Vec<u8>, stride: usize, mode: &str, filter: &str| {
        let view = gltf.view(&bytes);
        let mut packed = gltf.json["bufferViews"][view].clone();
        (packed["count"], packed["byteStride"]) = (3.into(), stride.into());
        (packed["mode"], packed["filter"]) = (mode.into(), filter.into());
        gltf.json["bufferViews"][view] =
            json!({"buffer": 1, "byteLength": 3 * stride, "extensions": {extension: packed}});
        view
    };
    let filtered = meshopt::encode_filter_exp(&POSITIONS, 16, meshopt::EncodeExpMode::Separate);
    let positions = pack(meshopt::encode_vertex_buffer(&filtered).unwrap(), 12, "ATTRIBUTES", "EXPONENTIAL");
    let indices = pack(meshopt::encode_index_buffer(&[0, 1, 2], 3).unwrap(), 2, "TRIANGLES", "NONE");
    let indices =
        gltf.push("accessors", json!({"bufferView": indices, "count": 3, "componentType": 5123, "type": "SCALAR"}));
    gltf.with("accessors/0/bufferView", positions).with("meshes/0/primitives/0/indices", indices)
}

pub fn vrm_0() -> Gltf {
    let toon = json!({
        "shader": "VRM/MToon", "renderQueue": 3000, "textureProperties": {"_MainTex": 0},
        "floatProperties": {
            "_BlendMode": 2, "_CullMode": 0, "_ShadeShift": -0.5, "_ShadeToony": 0.5, "_OutlineWidthMode": 2,
            "_OutlineWidth": 2, "_UvAnimScrollY": 1, "_UvAnimRotation": 0.5,
        },
        "vectorProperties": {
            "_Color": [0.5, 1, 1, 0.5], "_ShadeColor": [0.5, 0, 0, 1], "_EmissionColor": [0.5, 0, 0, 1], "_MainTex": [0.25, 0.25, 1, 0.5],
        },
    });
    let joy = json!({
        "name": "Smile", "presetName": "joy", "binds": [{"mesh": 0, "index": 0, "weight": 50}, {"mesh": 0, "index": 7}],
        "materialValues": [{"materialName": "Skin", "propertyName": "_Color", "targetValue": [1, 0.5, 0, 1]}],
    });
    let bones =
        json!([{"bone": "head", "node": 1}, {"bone": "leftThumbProximal", "node": 2}, {"bone": "jaw", "node": -1}]);
    let vrm = json!({"humanoid": {"humanBones": bones}, "blendShapeMaster": {"blendShapeGroups": [joy]}, "materialProperties": [toon]});
    rig().with("extensions/VRM", vrm)
}

pub fn vrm_1() -> Gltf {
    let happy = json!({
        "overrideBlink": "block", "morphTargetBinds": [{"node": 0, "index": 0, "weight": 0.5}],
        "materialColorBinds": [{"material": 0, "type": "shadeColor", "targetValue": [0, 1, 0, 1]}],
        "textureTransformBinds": [{"material": 0, "offset": [0.5, 0]}],
    });
    let toon = json!({
        "shadeColorFactor": [0.5, 0, 0], "shadeMultiplyTexture": {"index": 0}, "shadingShiftTexture": {"index": 0, "scale": 2},
        "outlineWidthMode": "worldCoordinates", "outlineWidthFactor": 0.25, "renderQueueOffsetNumber": -2,
    });
    let vrm = json!({"humanoid": {"humanBones": {"head": {"node": 1}}}, "expressions": {"preset": {"happy": happy}, "custom": {"wink": {}}}});
    rig().with("extensions/VRMC_vrm", vrm).with("materials/0/extensions/VRMC_materials_mtoon", toon)
}
