//! A mesh's faces: the flat regions that its triangles join into, whatever their materials.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use glam::{DMat4, Vec3};

use crate::asset::Asset;
use crate::geometry::mesh::sides;
use crate::geometry::normals::area_normal;
use crate::geometry::weld::Fans;
use crate::import::soup::Soup;

/// Two triangles are of one face if the cosine between their normals is at least this.
const FLAT_COSINE: f32 = 0.9999;
/// At most this many triangles at one point are compared, as a pile of copies would take quadratic time.
const MOST_COMPARED: usize = 256;

pub(super) struct FlatFace {
    /// Indices into the soup.
    pub triangles: Vec<usize>,
    pub points: HashSet<u32>,
    pub normal: Vec3,
    /// This is twice the face's area.
    pub size: f32,
    /// Some edge leads on round a bend, so it is a side of something and no loose sheet.
    pub is_attached: bool,
    /// Some edge leads nowhere, so its back can be seen.
    pub is_open: bool,
}

/// The faces of one mesh, in its own space. Each is found when it is first asked for.
pub(super) struct MeshFaces<'a> {
    pub soup: Soup<'a>,
    pub fans: Fans,
    pub faces: Vec<FlatFace>,
    face_of_triangle: HashMap<usize, usize>,
}

impl<'a> MeshFaces<'a> {
    pub fn new(asset: &'a Asset, mesh: usize) -> Self {
        let soup = Soup::of(asset, &[(mesh, DMat4::IDENTITY)]);
        let fans = Fans::of(&soup.positions, &soup.triangles);
        Self { soup, fans, faces: Vec::new(), face_of_triangle: HashMap::new() }
    }

    /// The soup's index of a primitive's triangle.
    pub fn triangle(&self, primitive: usize, index: usize) -> usize {
        let source = self.soup.sources.partition_point(|source| source.id.primitive < primitive);
        self.soup.sources[source].first_triangle + index
    }

    /// The index of a triangle's face.
    pub fn face_of(&mut self, triangle: usize) -> usize {
        if !self.face_of_triangle.contains_key(&triangle) {
            self.flood_from(triangle);
        }
        self.face_of_triangle[&triangle]
    }

    pub fn size_of(&self, triangle: usize) -> f32 {
        area_normal(self.soup.corners(triangle)).length() as f32
    }

    fn flood_from(&mut self, seed: usize) {
        let number = self.faces.len();
        let mut face = FlatFace {
            triangles: Vec::new(),
            points: HashSet::new(),
            normal: self.soup.normal(seed),
            size: 0.0,
            is_attached: false,
            is_open: false,
        };
        let mut pending = vec![seed];
        self.face_of_triangle.insert(seed, number);
        while let Some(triangle) = pending.pop() {
            face.triangles.push(triangle);
            face.size += self.size_of(triangle);
            let Some(points) = self.fans.points(&self.soup.triangles[triangle]) else { continue };
            face.points.extend(points);

            for edge in sides(points) {
                let mut leads_on = false;
                for (other, is_wound_alike) in self.neighbours(triangle, edge) {
                    let cosine = self.soup.normal(other).dot(face.normal);
                    if cosine.abs() < FLAT_COSINE {
                        face.is_attached = true;
                        leads_on = true;
                    } else if cosine > 0.0 && is_wound_alike {
                        leads_on = true;
                        if let Entry::Vacant(entry) = self.face_of_triangle.entry(other) {
                            entry.insert(number);
                            pending.push(other);
                        }
                    }
                }
                face.is_open |= !leads_on;
            }
        }
        self.faces.push(face);
    }

    /// The other triangles at an edge. One that is wound alike runs along it the other way, and so lies beside it.
    fn neighbours(&self, triangle: usize, [from, to]: [u32; 2]) -> Vec<(usize, bool)> {
        let fewer = std::cmp::min_by_key(self.fans.around(from), self.fans.around(to), |around| around.len());
        let mut neighbours = Vec::new();
        for other in fewer.iter().take(MOST_COMPARED).map(|&other| other as usize) {
            if let Some(points) = self.fans.points(&self.soup.triangles[other])
                && other != triangle
                && points.contains(&from)
                && points.contains(&to)
            {
                neighbours.push((other, sides(points).contains(&[to, from])));
            }
        }
        neighbours
    }
}
