//! The same triangles in several formats.

use glam::Vec3;
use serde_json::{Value, json};

use super::fbx_scene::{Fbx, ROOT, color};
use super::gltf::{FLOAT, Gltf};
use crate::asset::shapes;

pub type Triangles = Vec<[[f32; 3]; 3]>;

/// A named object with a material of its own.
pub type Object = (&'static str, Triangles);

/// Facing +Z, with its corner at x.
pub fn triangle(x: f32) -> Triangles {
    vec![[[x, 0.0, 0.0], [x + 1.0, 0.0, 0.0], [x, 1.0, 0.0]]]
}

/// A built-in shape, facing out.
pub fn solid(description: &str, size: f32) -> Triangles {
    let mut triangles = Vec::new();
    for primitive in &shapes::build(description).unwrap().meshes[0].primitives {
        for triangle in primitive.triangles() {
            triangles.push(triangle.map(|vertex| (primitive.positions[vertex as usize] * size).to_array()));
        }
    }
    triangles
}

pub fn flipped(triangles: &Triangles) -> Triangles {
    triangles.iter().map(|&[a, b, c]| [a, c, b]).collect()
}

/// `normals` gives each corner one, from its position.
pub fn obj(objects: &[Object], normals: Option<fn(Vec3) -> Vec3>) -> String {
    let mut text = String::new();
    for (index, (name, triangles)) in objects.iter().enumerate() {
        text += &format!("o {name}\nusemtl m{index}\n");
        for triangle in triangles {
            for &[x, y, z] in triangle {
                text += &format!("v {x} {y} {z}\n");
                if let Some(normal) = normals {
                    let Vec3 { x, y, z } = normal(Vec3::new(x, y, z));
                    text += &format!("vn {x} {y} {z}\n");
                }
            }
            text += if normals.is_some() { "f -3//-3 -2//-2 -1//-1\n" } else { "f -3 -2 -1\n" };
        }
    }
    text
}

pub fn fbx(objects: &[Object]) -> Fbx {
    let mut fbx = Fbx::default();
    for (name, triangles) in objects {
        let node = fbx.mesh(name, ROOT, triangles, None);
        fbx.material(node, &[color("DiffuseColor", [1.0, 0.5, 0.0])]);
    }
    fbx
}

/// Its materials are double-sided, as Blender writes them.
pub fn gltf(objects: &[Object]) -> Gltf {
    let mut gltf = Gltf::triangle();
    let mut nodes = Vec::new();
    let mut meshes = Vec::new();
    for (index, (name, triangles)) in objects.iter().enumerate() {
        let positions = gltf.accessor(triangles.as_flattened(), FLOAT, "VEC3");
        meshes.push(json!({"primitives": [{"attributes": {"POSITION": positions}, "material": index}]}));
        nodes.push(json!({"name": name, "mesh": index}));
    }
    let materials = vec![json!({"doubleSided": true}); objects.len()];
    gltf.with("nodes", nodes).with("meshes", meshes).with("materials", materials).with("scenes", Value::Null)
}

/// A file name and its bytes, for each format that has objects and materials.
pub fn in_each_format(objects: &[Object]) -> [(&'static str, Vec<u8>); 3] {
    [("a.obj", obj(objects, None).into_bytes()), ("a.fbx", fbx(objects).binary()), ("a.glb", gltf(objects).glb())]
}
