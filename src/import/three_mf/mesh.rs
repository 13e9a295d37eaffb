//! Some of an object's triangles as a mesh.

use std::collections::{BTreeMap, HashMap};

use glam::{DVec3, Vec2, Vec3, Vec4};

use super::document::MeshObject;
use super::flatten::LayerValues;
use super::materials::{Flattened, PackageMaterials};
use super::package::Package;
use super::painting::{Cutter, Piece};
use super::properties::{Paint, Properties};
use super::slicer::{INHERITED, Project};
use crate::Result;
use crate::geometry::Bounds;
use crate::geometry::mesh::Primitive;
use crate::geometry::weld::Welder;
use crate::import::builder::{MeshBuilder, PrimitiveKey, Winding};
use crate::import::context::Context;
use crate::import::vertices::recentre;

/// A triangle's indices and its share of the corners and vertices take about this many bytes.
const WORKING_BYTES_A_TRIANGLE: usize = 64;

/// One of an object's triangles, with the filament of the volume that it is in.
#[derive(Clone, Copy)]
pub(super) struct PrintedFace {
    pub triangle: usize,
    pub filament: u32,
}

pub(super) struct ObjectReader<'a, 'file> {
    pub object: &'a MeshObject,
    pub properties: &'a Properties,
    pub project: &'a Project,
    pub materials: &'a mut PackageMaterials<'file>,
    pub package: &'a mut Package<'file>,
    pub context: &'a Context<'a>,
}

/// A vertex with what one face gives it. Its bits are a key to weld by.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct PaintedCorner {
    vertex: u32,
    uv: Vec2,
    color: Vec3,
    /// The normal is zero where it is still to be made.
    normal: Vec3,
}

/// How a whole triangle looks, or the pieces of it that have one filament.
struct PieceColors {
    material: usize,
    uvs: Option<[Vec2; 3]>,
    colors: Option<[Vec3; 3]>,
}

impl<'a> ObjectReader<'a, '_> {
    /// The primitives, and the origin that their positions are measured from.
    pub fn read(mut self, faces: &[PrintedFace]) -> Result<(Vec<Primitive>, DVec3)> {
        self.context.budget.claim(faces.len(), WORKING_BYTES_A_TRIANGLE)?;
        let flattened = self.flatten_layers(faces)?;
        let mut cutter = Cutter::new(self.object, &self.context.budget);
        let painted = cutter.cut(faces.iter().map(|face| face.triangle))?;
        let mut painted = painted.chunk_by(|one, other| one.triangle == other.triangle).peekable();
        // Made after the cutting, they would show each whole triangle as a flat facet.
        let normals = if cutter.has_cut() { self.corner_normals(faces) } else { Vec::new() };

        let mut builder = MeshBuilder::default();
        let mut welder = Welder::<9>::with_capacity(faces.len() / 2);
        let mut has_uvs = false;
        let mut has_colors = false;
        let mut pieces = Vec::new();
        for (index, &face) in faces.iter().enumerate() {
            pieces.clear();
            match painted.next_if(|pieces| pieces[0].triangle == face.triangle) {
                Some(own) => pieces.extend(own),
                None => pieces.push(cutter.whole(face.triangle)),
            }
            cutter.mend_t_junctions(&mut pieces)?;

            for piece in &pieces {
                let appearance = self.appearance(face, piece, flattened.get(&face.triangle))?;
                has_uvs |= appearance.uvs.is_some();
                has_colors |= appearance.colors.is_some();
                let corners = piece.corners.map(|corner| {
                    let Vec3 { x, y, z } = corner.weights;
                    welder.number(bytemuck::cast(PaintedCorner {
                        vertex: corner.vertex,
                        uv: appearance.uvs.map_or(Vec2::ZERO, |[a, b, c]| a * x + b * y + c * z),
                        color: appearance.colors.map_or(Vec3::ONE, |[a, b, c]| a * x + b * y + c * z),
                        normal: normals.get(index).map_or(Vec3::ZERO, |[a, b, c]| a * x + b * y + c * z),
                    }))
                });
                builder.add_polygon(PrimitiveKey { mesh: 0, material: appearance.material }, &corners)?;
            }
        }

        let corners: &[PaintedCorner] = bytemuck::cast_slice(&welder.keys);
        let (positions, origin) = recentre(corners.iter().map(|corner| cutter.position(corner.vertex)));
        let mut vertices = Primitive { positions, ..Primitive::default() };
        if has_uvs {
            vertices.uvs[0] = corners.iter().map(|corner| corner.uv).collect();
        }
        if has_colors {
            vertices.colors = corners.iter().map(|corner| corner.color.extend(1.0)).collect();
        }
        if !normals.is_empty() {
            vertices.normals = corners.iter().map(|corner| corner.normal).collect();
        }

        let primitives = builder.into_primitives(vertices, Winding::Trusted, self.context)?;
        Ok((primitives.into_iter().map(|(_, primitive)| primitive).collect(), origin))
    }

    /// A slicer's paint wins over the triangle's properties, and those over the filament of its volume.
    fn appearance(&mut self, face: PrintedFace, piece: &Piece, flattened: Option<&Flattened>) -> Result<PieceColors> {
        let painted = self.filament(piece.filament);
        if painted.is_none() && piece.filament != INHERITED {
            self.context.warn("a slicer painted it with a filament whose colour the file lacks, and that is left out");
        }
        if let (None, Some(&(material, uvs))) = (painted, flattened) {
            return Ok(PieceColors { material, uvs: Some(uvs), colors: None });
        }

        let paints = match (painted, self.object.triangles[face.triangle].paint) {
            (Some(filament), _) => [filament; 3],
            (None, Some((group, entries))) => self.paints(group, entries),
            (None, None) => [self.filament(face.filament).unwrap_or(Paint::Plain); 3],
        };
        let mut appearance =
            PieceColors { material: self.materials.number(paints[0], self.package)?, uvs: None, colors: None };
        for (corner, paint) in paints.into_iter().enumerate() {
            match paint {
                Paint::Color(color) => appearance.colors.get_or_insert([Vec3::ONE; 3])[corner] = color.truncate(),
                Paint::Texture { uv, .. } => appearance.uvs.get_or_insert([Vec2::ZERO; 3])[corner] = uv,
                _ => {}
            }
        }
        Ok(appearance)
    }

    fn filament(&self, number: u32) -> Option<Paint<'a>> {
        Some(Paint::Filament { number, color: self.project.color(number)? })
    }

    fn paints(&self, group: u32, entries: [u32; 3]) -> [Paint<'a>; 3] {
        match entries.map(|entry| self.properties.paint(group, entry)) {
            [Some(first), Some(second), Some(third)] => [first, second, third],
            _ => {
                self.context.warn("some triangles name a colour or material that is not there, and are drawn plain");
                [Paint::Plain; 3]
            }
        }
    }

    /// The material and UVs of each triangle whose textures lie in layers, by the triangle's index.
    fn flatten_layers(&mut self, faces: &[PrintedFace]) -> Result<HashMap<usize, Flattened>> {
        let mut by_group: BTreeMap<u32, Vec<(usize, [u32; 3])>> = BTreeMap::new();
        for face in faces {
            if let Some((group, entries)) = self.object.triangles[face.triangle].paint {
                by_group.entry(group).or_default().push((face.triangle, entries));
            }
        }

        let mut flattened = HashMap::new();
        for (group, members) in by_group {
            let Some(layers) = self.properties.textured_layers(group) else { continue };
            self.context.budget.claim(members.len() * layers.len(), size_of::<[Vec4; 3]>())?;
            let (triangles, values): (Vec<usize>, Vec<LayerValues>) = members
                .into_iter()
                .filter_map(|(triangle, entries)| Some((triangle, self.layer_values(group, entries)?)))
                .unzip();
            let sides = self.relative_sides(&triangles);
            let made = self.materials.flatten((self.properties, group), &layers, values, &sides, self.package)?;
            flattened.extend(triangles.into_iter().zip(made));
        }
        Ok(flattened)
    }

    fn layer_values(&self, group: u32, entries: [u32; 3]) -> Option<LayerValues> {
        let own = self.object.default_group.and_then(|own| self.properties.paint(own, self.object.default_entry));
        let object_color = match own {
            None | Some(Paint::Texture { .. }) => Paint::Plain.layer_value(),
            Some(paint) => paint.layer_value(),
        };
        let [a, b, c] = entries.map(|entry| self.properties.layer_values(group, entry, object_color));
        let [a, b, c] = [a?, b?, c?];
        Some((0..a.len()).map(|layer| [a[layer], b[layer], c[layer]]).collect())
    }

    /// For each triangle, its two sides from the first corner, as shares of the diagonal of them all.
    fn relative_sides(&self, triangles: &[usize]) -> Vec<Vec2> {
        let corners = |&triangle: &usize| {
            self.object.triangles[triangle].vertices.map(|vertex| self.object.positions[vertex as usize])
        };
        let diagonal = 2.0 * Bounds::of(triangles.iter().flat_map(corners)).radius();
        let share = |side: DVec3| ((side.length() / diagonal) as f32).min(1.0);
        triangles.iter().map(corners).map(|[a, b, c]| Vec2::new(share(b - a), share(c - a))).collect()
    }

    /// The normals that the builder would give each face's corners. There are none if a position is not finite.
    fn corner_normals(&self, faces: &[PrintedFace]) -> Vec<[Vec3; 3]> {
        let mut points = Welder::with_capacity(faces.len() / 2);
        let vertices = faces.iter().flat_map(|face| self.object.triangles[face.triangle].vertices);
        let indices = vertices.map(|vertex| points.number([vertex])).collect();
        let (positions, _) = recentre(points.keys.iter().map(|&[vertex]| self.object.positions[vertex as usize]));
        if !positions.iter().all(|position| position.is_finite()) {
            return Vec::new();
        }

        let whole = Primitive { positions, indices, ..Primitive::default() };
        let whole = whole.with_smooth_normals(self.context.options.crease_angle());
        whole.triangles().iter().map(|triangle| triangle.map(|vertex| whole.normals[vertex as usize])).collect()
    }
}
