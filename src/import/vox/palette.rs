//! What each of a file's 255 colours looks like.

use glam::Vec4;

use super::bytes::Dictionary;
use super::document::VoxFile;
use crate::asset::material::{Alpha, Material};
use crate::geometry::mesh::Mesh;
use crate::import::colors::{glass_opacity, linear_of_bytes};
use crate::import::numbering::Numbering;

/// The material of every colour that neither glows nor lets light through. With one, no ink parts the colours.
const SOLID: usize = 0;

/// Its lists are indexed by colour number, where 0 is empty space.
pub(super) struct VoxelPalette {
    /// The colours are linear.
    pub colors: Vec<Vec4>,
    pub material_of_color: Vec<usize>,
    materials: Vec<Material>,
}

impl VoxelPalette {
    pub fn of(document: &VoxFile) -> Self {
        let mut stated = default_colors();
        for (color, listed) in stated.iter_mut().zip(document.palette.unwrap_or_default()) {
            *color = *listed;
        }
        let solid = Material { name: "voxels".into(), ..Material::default() };
        let mut palette = Self { colors: vec![Vec4::ZERO], material_of_color: vec![SOLID], materials: vec![solid] };

        for (number, rgba) in (1..=u8::MAX).zip(stated) {
            // MagicaVoxel ignores the alpha.
            let color = linear_of_bytes(rgba).with_w(1.0);
            palette.colors.push(color);
            match document.materials.get(&number).and_then(|properties| special_material(properties, number, color)) {
                Some(material) => {
                    palette.material_of_color.push(palette.materials.len());
                    palette.materials.push(material);
                }
                None => palette.material_of_color.push(SOLID),
            }
        }
        palette
    }

    pub fn is_glass(&self, color: u8) -> bool {
        self.materials[self.material_of_color[usize::from(color)]].alpha == Alpha::Blend
    }

    /// Renumbers the meshes' materials to match.
    pub fn keep_used_materials(&self, meshes: &mut [Mesh]) -> Vec<Material> {
        let mut used = Numbering::default();
        for primitive in meshes.iter_mut().flat_map(|mesh| &mut mesh.primitives) {
            primitive.material = used.number(primitive.material);
        }
        used.keys.iter().map(|&material| self.materials[material].clone()).collect()
    }
}

fn special_material(properties: &Dictionary, number: u8, color: Vec4) -> Option<Material> {
    // Older versions call every strength `_weight`.
    let strength = |keys: [&str; 2]| {
        let text = keys.iter().chain(&["_weight"]).find_map(|&key| properties.get(key))?;
        let value: f32 = text.trim().parse().ok()?;
        if value > 0.0 { Some(value.min(1.0)) } else { None }
    };
    match properties.get("_type")?.as_str() {
        "_glass" | "_blend" => {
            let transmission = strength(["_trans", "_alpha"])?;
            let base_color = Vec4::ONE.with_w(glass_opacity(transmission));
            Some(Material {
                name: format!("glass{number}"),
                base_color,
                transmission,
                alpha: Alpha::Blend,
                roughness: 0.0,
                ..Material::default()
            })
        }
        "_emit" => {
            let emission = color.truncate() * strength(["_emit", "_emission"])?;
            Some(Material { name: format!("light{number}"), emission, ..Material::default() })
        }
        _ => None,
    }
}

/// For a file without a palette: a cube of six levels without its black, then ramps of red, green, blue and grey.
fn default_colors() -> Vec<[u8; 4]> {
    const CUBE_LEVELS: [u8; 6] = [0xff, 0xcc, 0x99, 0x66, 0x33, 0x00];
    const RAMP_LEVELS: [u8; 10] = [0xee, 0xdd, 0xbb, 0xaa, 0x88, 0x77, 0x55, 0x44, 0x22, 0x11];

    let mut colors = Vec::new();
    for red in CUBE_LEVELS {
        for green in CUBE_LEVELS {
            for blue in CUBE_LEVELS {
                colors.push([red, green, blue, u8::MAX]);
            }
        }
    }
    colors.pop();
    for [red, green, blue] in [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]] {
        for level in RAMP_LEVELS {
            colors.push([red * level, green * level, blue * level, u8::MAX]);
        }
    }
    colors
}
