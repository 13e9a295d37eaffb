//! Scenes from the caller's own vertices.

use glam::{Vec2, Vec3, Vec4};

use super::Scene;
use crate::asset::Asset;
use crate::asset::material::Material;
use crate::geometry::mesh::{Mesh, Primitive};
use crate::geometry::normals::DEFAULT_CREASE_ANGLE;
use crate::{Color, Error, Result};

/// What the model, its node and its material are called.
const NAME: &str = "mesh";
/// The square of this still fits single precision.
const LARGEST_COORDINATE: f32 = 1e18;
/// A light warm grey, which shows both shade and highlights.
const PLAIN_COLOR: Color = Color::hex(0xdcd8d1);

/// Triangles over a list of vertices, with +Y up. Each optional list is empty, or has an entry for each position.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TriangleMesh {
    /// Where each vertex is.
    pub positions: Vec<[f32; 3]>,
    /// Indices into the positions, anticlockwise from the front.
    pub triangles: Vec<[u32; 3]>,
    /// These are optional. Without them the surface is smooth, but for edges that bend by more than 40 degrees.
    pub normals: Vec<[f32; 3]>,
    /// Optional texture coordinates, for [`Scene::set_texture`]. (0, 0) is the image's top left corner.
    pub uvs: Vec<[f32; 2]>,
    /// Optional sRGB colours.
    pub colors: Vec<[u8; 3]>,
}

impl TriangleMesh {
    /// A mesh with none of the optional lists.
    pub fn new(positions: Vec<[f32; 3]>, triangles: Vec<[u32; 3]>) -> Self {
        Self { positions, triangles, ..Self::default() }
    }

    fn check(&self) -> Result<()> {
        if self.triangles.is_empty() {
            return Err(Error::usage("the mesh has no triangles"));
        }

        let count = self.positions.len();
        let optional = [("normals", self.normals.len()), ("uvs", self.uvs.len()), ("colors", self.colors.len())];
        for (what, length) in optional {
            if length != 0 && length != count {
                return Err(Error::usage(format!("the mesh has {count} positions but {length} {what}")));
            }
        }

        for (index, triangle) in self.triangles.iter().enumerate() {
            if let Some(vertex) = triangle.iter().find(|&&vertex| vertex as usize >= count) {
                let cause = format!("triangle {index} uses vertex {vertex}, but there are {count}, counted from 0");
                return Err(Error::usage(cause));
            }
        }

        check_numbers("position", &self.positions)?;
        check_numbers("normal", &self.normals)?;
        check_numbers("uv", &self.uvs)
    }

    fn primitive(&self) -> Primitive {
        let linear =
            |&[red, green, blue]: &[u8; 3]| Color::from_bytes([red, green, blue, u8::MAX]).linear().extend(1.0);
        let primitive = Primitive {
            indices: self.triangles.as_flattened().to_vec(),
            positions: self.positions.iter().copied().map(Vec3::from_array).collect(),
            normals: self.normals.iter().map(|&normal| Vec3::from_array(normal).normalize_or_zero()).collect(),
            uvs: [self.uvs.iter().copied().map(Vec2::from_array).collect(), Vec::new()],
            colors: self.colors.iter().map(linear).collect(),
            ..Primitive::default()
        };
        if primitive.lacks_normals() { primitive.with_smooth_normals(DEFAULT_CREASE_ANGLE) } else { primitive }
    }

    fn material(&self) -> Material {
        let base_color = if self.colors.is_empty() { PLAIN_COLOR.linear().extend(1.0) } else { Vec4::ONE };
        Material { name: NAME.to_owned(), base_color, double_sided: true, ..Material::default() }
    }
}

fn check_numbers<const N: usize>(what: &str, vectors: &[[f32; N]]) -> Result<()> {
    for (index, vector) in vectors.iter().enumerate() {
        if !vector.iter().all(|number| number.abs() <= LARGEST_COORDINATE) {
            let limit = format!("its numbers must be finite and at most {LARGEST_COORDINATE:e}");
            return Err(Error::usage(format!("{what} {index} is {vector:?}; {limit}")));
        }
    }
    Ok(())
}

impl Scene {
    /// A scene of one mesh. The model, its node and its material are all called `mesh`.
    ///
    /// ```
    /// use acetate::{Scene, TriangleMesh};
    ///
    /// let corners = vec![[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    /// let mut mesh = TriangleMesh::new(corners, vec![[0, 1, 2]]);
    /// mesh.colors = vec![[255, 0, 0], [0, 255, 0], [0, 0, 255]];
    /// let scene = Scene::from_mesh(&mesh)?;
    /// # acetate::Result::Ok(())
    /// ```
    pub fn from_mesh(mesh: &TriangleMesh) -> Result<Self> {
        mesh.check()?;
        let mut asset = Asset::of_mesh(Mesh::new(NAME, vec![mesh.primitive()]), vec![mesh.material()]);
        asset.name = NAME.to_owned();
        asset.format = "mesh";
        Ok(Self::new(asset))
    }
}
