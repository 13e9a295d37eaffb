//! Small files of every format, spelt out.

pub(super) mod fbx;
pub(super) mod fbx_scene;
pub(super) mod gltf;
pub(super) mod packages;
pub(super) mod shapes;

use crate::asset::TextureImage;

pub(super) const TRIANGLE: [[f64; 3]; 3] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

pub(super) const OBJ_TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

pub(super) const OBJ: &str = "mtllib paint.mtl
o Würfel
v 0 0 0
v 1.5 0 0
v 1.5 1 0
v 0 1 0.25
vt 0 0
vt 1 0.5
vn 0 0 1
usemtl Grün
f 1/1/1 2/2/1 3/2/1 4/1/1
o Wire
l 1 2 3
p 4
";

pub(super) const MTL: &str = "newmtl Grün\nKd 0.5 1 0\nNs 250\nd 0.5\nmap_Kd -s 2 4 1 -o 0.5 0.25 grün.png\n";

pub(super) const PLY: &str = "ply
format ascii 1.0
comment a café's sign
element vertex 4
property float x
property float y
property float z
property uchar red
property uchar green
property uchar blue
element face 1
property list uchar int vertex_indices
end_header
0 0 0 255 0 0
1.5 0 0 0 255 0
1.5 1 0 0 0 255
0 1 0.25 128 128 128
4 0 1 2 3
";

/// [`PLY`] in binary.
pub(super) fn binary_ply(is_big_endian: bool) -> Vec<u8> {
    let (header, data) = PLY.split_once("end_header\n").unwrap();
    let format = if is_big_endian { "binary_big_endian" } else { "binary_little_endian" };
    let mut bytes = format!("{}end_header\n", header.replace("ascii", format)).into_bytes();
    for (place, word) in data.split_whitespace().enumerate() {
        let mut field = match place {
            _ if place > 24 => word.parse::<i32>().unwrap().to_le_bytes().to_vec(),
            ..=23 if place % 6 < 3 => word.parse::<f32>().unwrap().to_le_bytes().to_vec(),
            _ => vec![word.parse().unwrap()],
        };
        if is_big_endian {
            field.reverse();
        }
        bytes.extend(field);
    }
    bytes
}

/// Wound outwards.
pub(super) fn tetrahedron() -> [[[f32; 3]; 3]; 4] {
    let [o, x, y, z] = [[0.0; 3], [1.5, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 2.0]];
    [[o, y, x], [o, x, z], [o, z, y], [x, y, z]]
}

pub(super) fn ascii_stl(facets: &[[[f32; 3]; 3]]) -> String {
    let facet = |corners: &[[f32; 3]; 3]| {
        let vertices = corners.map(|[x, y, z]| format!("   vertex {x} {y} {z}\n")).concat();
        format!(" facet normal 0 0 0\n  outer loop\n{vertices}  endloop\n endfacet\n")
    };
    format!("solid\n{}endsolid\n", facets.iter().map(facet).collect::<String>())
}

pub(super) fn binary_stl(facets: &[[[f32; 3]; 3]]) -> Vec<u8> {
    let mut bytes = format!("{:80}", "solid, though binary").into_bytes();
    bytes.extend((facets.len() as u32).to_le_bytes());
    for facet in facets {
        bytes.extend([0; 12].iter().chain(bytemuck::cast_slice(facet)).chain(&[0; 2]));
    }
    bytes
}

pub(super) fn png(width: u32, pixels: &[[u8; 4]]) -> Vec<u8> {
    let image = image::RgbaImage::from_raw(width, pixels.len() as u32 / width, pixels.concat()).unwrap();
    let mut bytes = std::io::Cursor::new(Vec::new());
    image.write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}

pub(super) const RED: [u8; 4] = [255, 0, 0, 255];

pub(super) fn red_png() -> Vec<u8> {
    png(1, &[RED])
}

pub(super) fn is_red(images: &[std::sync::Arc<TextureImage>]) -> bool {
    matches!(images, [image] if image.small.pixels == [RED])
}

/// One file of each kind, with its name.
pub(super) fn all() -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("rig.glb", gltf::rig().glb()),
        ("rig.gltf", gltf::rig().embedded().into_bytes()),
        ("draco.glb", gltf::draco().glb()),
        ("meshopt.glb", gltf::meshopt("EXT_meshopt_compression").glb()),
        ("old.vrm", gltf::vrm_0().glb()),
        ("new.vrm", gltf::vrm_1().glb()),
        ("ascii.fbx", fbx::ascii(&fbx::rig()).into_bytes()),
        ("binary.fbx", fbx::binary(&fbx::rig())),
        ("quad.obj", OBJ.into()),
        ("ascii.stl", ascii_stl(&tetrahedron()).into_bytes()),
        ("binary.stl", binary_stl(&tetrahedron())),
        ("ascii.ply", PLY.into()),
        ("binary.ply", binary_ply(true)),
        ("painted.3mf", packages::three_mf(packages::painted_model())),
        ("scene.vox", packages::vox_scene().bytes()),
        ("pack.zip", packages::stored_zip(&[("quad.obj", OBJ.as_bytes()), ("paint.mtl", MTL.as_bytes())])),
    ]
}
