//! ZIP archives, 3MF packages and voxel files.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

fn zip_with(method: CompressionMethod, entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        writer.start_file(*name, SimpleFileOptions::default().compression_method(method)).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    zip_with(CompressionMethod::Deflated, entries)
}

pub fn stored_zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    zip_with(CompressionMethod::Stored, entries)
}

/// The vertices of a unit triangle, for a 3MF mesh.
pub const VERTICES: &str =
    r#"<vertices><vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/><vertex x="0" y="0" z="1"/></vertices>"#;

/// A 3MF model file in metres.
pub fn model(resources: &str, build: &str) -> String {
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<model unit="meter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02" xmlns:m="m" xmlns:p="p">
<resources>{resources}</resources>
<build>{build}</build>
</model>"#
    )
}

/// An object of one triangle for each of `triangles`, which are further attributes.
pub fn object(attributes: &str, triangles: &[&str]) -> String {
    let triangles: String =
        triangles.iter().map(|more| format!(r#"<triangle v1="0" v2="1" v3="2" {more}/>"#)).collect();
    format!("<object {attributes}><mesh>{VERTICES}<triangles>{triangles}</triangles></mesh></object>")
}

/// A model with every kind of property, and a component. Its texture is `/3D/red.png`.
pub fn painted_model() -> String {
    let properties = r##"
<basematerials id="1"><base name="Gr&#252;n &amp; matt" displaycolor="#00FF00"/><base name="Glass" displaycolor="#0000FF80"/></basematerials>
<m:colorgroup id="2"><m:color color="#FF0000"/><m:color color="#000000FF"/></m:colorgroup>
<m:texture2d id="3" path="/3D/red.png" tilestyleu="mirror" tilestylev="clamp"/>
<m:texture2dgroup id="4" texid="3"><m:tex2coord u="0.25" v="0.25"/></m:texture2dgroup>
<m:compositematerials id="5" matid="1" matindices="0 1"><m:composite values="0.75 0.25"/></m:compositematerials>
<m:multiproperties id="6" pids="1 4"><m:multi pindices="0 0"/></m:multiproperties>"##;
    let triangles =
        ["", r#"p1="1""#, r#"pid="2" p1="0" p2="1""#, r#"pid="4" p1="0""#, r#"pid="5" p1="0""#, r#"pid="6" p1="0""#];
    let mesh = object(r#"id="7" name="Würfel" pid="1" pindex="0""#, &triangles);
    let group = r#"<object id="8"><components><component objectid="7" transform="1 0 0 0 1 0 0 0 1 2 0 0"/></components></object>"#;
    model(&format!("{properties}{mesh}{group}"), r#"<item objectid="8"/>"#)
}

pub fn three_mf(model: impl AsRef<[u8]>) -> Vec<u8> {
    zip(&[("3D/3dmodel.model", model.as_ref()), ("3D/red.png", &super::red_png())])
}

fn words(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn dictionary(entries: &[(&str, &str)]) -> Vec<u8> {
    let mut bytes = words(&[entries.len() as u32]);
    for text in entries.iter().flat_map(|&(key, value)| [key, value]) {
        bytes.extend(words(&[text.len() as u32]));
        bytes.extend(text.as_bytes());
    }
    bytes
}

/// The chunks of a MagicaVoxel file.
#[derive(Default)]
pub struct Vox(Vec<u8>);

impl Vox {
    pub fn chunk(mut self, kind: &[u8; 4], parts: &[&[u8]]) -> Self {
        let content = parts.concat();
        self.0.extend([&kind[..], &words(&[content.len() as u32, 0]), &content].concat());
        self
    }

    /// Each voxel is x, y, z and a colour.
    pub fn model(self, size: [u32; 3], voxels: &[[u8; 4]]) -> Self {
        self.chunk(b"SIZE", &[&words(&size)]).chunk(b"XYZI", &[&words(&[voxels.len() as u32]), voxels.as_flattened()])
    }

    pub fn palette(self, first: &[[u8; 4]]) -> Self {
        let mut colors = first.to_vec();
        colors.resize(256, [0; 4]);
        self.chunk(b"RGBA", &[colors.as_flattened()])
    }

    pub fn transform(self, [id, child, layer]: [u32; 3], attributes: &[(&str, &str)], frame: &[(&str, &str)]) -> Self {
        self.chunk(
            b"nTRN",
            &[&words(&[id]), &dictionary(attributes), &words(&[child, u32::MAX, layer, 1]), &dictionary(frame)],
        )
    }

    pub fn group(self, id: u32, children: &[u32]) -> Self {
        self.chunk(b"nGRP", &[&words(&[id, 0, children.len() as u32]), &words(children)])
    }

    pub fn shape(self, id: u32, model: u32) -> Self {
        self.chunk(b"nSHP", &[&words(&[id, 0, 1, model, 0])])
    }

    pub fn hidden_layer(self, id: u32) -> Self {
        self.chunk(b"LAYR", &[&words(&[id]), &dictionary(&[("_hidden", "1")]), &words(&[u32::MAX])])
    }

    pub fn material(self, color: u32, properties: &[(&str, &str)]) -> Self {
        self.chunk(b"MATL", &[&words(&[color]), &dictionary(properties)])
    }

    pub fn bytes(&self) -> Vec<u8> {
        [&b"VOX "[..], &words(&[150]), b"MAIN", &words(&[0, self.0.len() as u32]), &self.0].concat()
    }
}

/// A bar of two voxels along X, used three times: turned and moved, hidden, and on a hidden layer.
pub fn vox_scene() -> Vox {
    // Its rows take -y, x and z: a quarter turn about Z.
    let turned = [("_r", "17"), ("_t", "10 0 5")];
    Vox::default()
        .model([2, 1, 1], &[[0, 0, 0, 1], [1, 0, 0, 1]])
        .transform([0, 1, 0], &[], &[])
        .group(1, &[2, 3, 4])
        .transform([2, 5, 0], &[("_name", "Bar")], &turned)
        .transform([3, 5, 0], &[("_name", "Spare"), ("_hidden", "1")], &[])
        .transform([4, 5, 7], &[("_name", "Sketch")], &[])
        .shape(5, 0)
        .hidden_layer(7)
        .palette(&[super::RED])
        .material(2, &[("_type", "_glass"), ("_trans", "0.5")])
}
