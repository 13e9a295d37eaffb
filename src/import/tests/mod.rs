//! The importers, tested on files that the tests write.

mod archives;
mod back_faces;
mod bvh;
mod colors;
mod companions;
mod coplanar;
mod fbx;
mod gltf;
mod inspect;
mod invariants;
mod limits;
mod materials;
mod mutation;
mod obj;
mod ply;
mod samples;
mod slicers;
mod stl;
mod textures;
mod three_mf;
mod visibility;
mod vox;
mod vrm;
mod vrm_motion;

use std::path::PathBuf;

use glam::{DVec3, Vec3};

use crate::geometry::mesh::Primitive;
use crate::geometry::normals::area_normal;
use crate::{LoadOptions, Result, Scene};

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
        self
    }

    /// Whatever loads is held to the scene's invariants.
    fn load_with(&self, name: &str, options: &LoadOptions) -> Result<Scene> {
        Scene::load_with(self.path(name), options).inspect(|scene| invariants::assert_sound(scene.asset()))
    }

    fn load(&self, name: &str) -> Scene {
        self.load_with(name, &LoadOptions::default()).unwrap()
    }
}

fn load(name: &str, bytes: impl AsRef<[u8]>) -> Scene {
    Folder::new().write(name, bytes).load(name)
}

#[track_caller]
fn assert_refused(name: &str, bytes: impl AsRef<[u8]>, cause: &str) {
    let message =
        Folder::new().write(name, bytes).load_with(name, &LoadOptions::default()).expect_err(cause).to_string();
    assert!(message.contains(name) && message.contains(cause), "{message:?} should name the file and say {cause:?}");
}

#[track_caller]
fn assert_warns(scene: &Scene, cause: &str) {
    assert!(scene.warnings().iter().any(|warning| warning.contains(cause)), "{:?} lacks {cause:?}", scene.warnings());
}

fn first_primitive(scene: &Scene) -> &Primitive {
    &scene.asset().meshes[0].primitives[0]
}

/// The posed world position of each corner, in the order they are drawn.
fn corners(scene: &Scene) -> Vec<DVec3> {
    let mut corners = Vec::new();
    for object in scene.pose().objects {
        let (weights, joints) =
            object.deformation.map(|how| (how.morph_weights.clone(), how.joints.clone())).unwrap_or_default();
        {
            let placement = object.object_to_world;
            for primitive in &scene.asset().meshes[object.mesh].primitives {
                let place = |&vertex: &u32| primitive.deformed_position(vertex as usize, &weights, &joints);
                corners.extend(primitive.indices.iter().map(|vertex| placement.transform_point3(place(vertex))));
            }
        }
    }
    corners
}

#[track_caller]
fn assert_corners(scene: &Scene, expected: &[[f64; 3]]) {
    let found = corners(scene);
    let is_near = |(found, expected): (&DVec3, &[f64; 3])| found.distance(DVec3::from_array(*expected)) < 1e-4;
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(is_near), "{found:?} is not {expected:?}");
}

/// Twice each triangle's area, along its normal.
fn facings(primitive: &Primitive) -> Vec<Vec3> {
    let facing = |triangle: &[u32; 3]| area_normal(triangle.map(|vertex| primitive.positions[vertex as usize]));
    primitive.triangles().iter().map(|triangle| facing(triangle).as_vec3()).collect()
}

/// Everything that decides the picture, for comparing two files.
fn contents(scene: &Scene) -> String {
    let model = scene.asset();
    let images: Vec<&[u8]> = model.images.iter().map(|image| image.small.as_bytes()).collect();
    format!("{:?}", (corners(scene), &model.meshes, &model.materials, images, &model.warnings))
}

/// A text as other tools and systems save it.
fn resaved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        ("BOM and CRLF", marked.clone().into_bytes()),
        ("CR", text.replace('\n', "\r").into_bytes()),
        ("UTF-16", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE without a BOM", text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("Latin-1", encoding_rs::WINDOWS_1252.encode(text).0.into_owned()),
        ("no last line end", text.trim_end().into()),
    ]
}

#[test]
fn formats_are_known_by_their_content() {
    for (name, bytes) in samples::all() {
        let format = load(name, &bytes).asset().format;
        for disguise in ["upload", "model.OBJ", "model.stl", "model.Glb"] {
            assert_eq!(load(disguise, &bytes).asset().format, format, "{name} as {disguise}");
        }
    }
    assert!(super::is_model_path("a/B.FbX".as_ref()) && !super::is_model_path("a.mtl".as_ref()));
}

#[test]
fn what_is_not_a_model_is_called_what_it_is() {
    assert_refused("a.glb", "", "empty");
    assert_refused("a.glb", "version https://git-lfs.github.com/spec/v1\noid sha256:0", "git lfs pull");
    assert_refused("a.obj", "<!DOCTYPE html><p>Not found", "web page");
    assert_refused("a.fbx", b"PK\x03\x04", "archive");
    assert_refused("a.txt", "hello", "not a model format");
    assert_refused("a.obj", "hello", "no geometry");
    assert_refused("a.gltf", r#"{"name": "a package"}"#, "not glTF");
}

#[test]
fn messages_keep_escape_sequences_as_text() {
    assert_refused("a.obj", "v 0 0 x\u{9b}2J", "`x\\u{9b}2J` is not a number");
    assert_warns(&load("a.obj", format!("mtllib \u{9b}2J.mtl\n{}", samples::OBJ_TRIANGLE)), "\\u{9b}2J.mtl");
}
