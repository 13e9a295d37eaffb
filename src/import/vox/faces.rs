//! Voxels to triangles, by greedy meshing: faces of one colour in one plane are merged into rectangles.
//!
//! A rectangle also gets a vertex wherever another has a corner on its border. Such a T-junction would otherwise
//! crack, and would look to the ink like the open border of a surface.

use std::collections::BTreeMap;

use glam::{IVec3, Vec3};

use super::document::{LARGEST_SIDE, VoxelModel};
use super::palette::VoxelPalette;
use crate::geometry::mesh::Primitive;
use crate::geometry::weld::Welder;
use crate::import::budget::Budget;
use crate::import::errors::check_count;
use crate::{Result, memory};

const SIDE: i32 = LARGEST_SIDE as i32;
const EMPTY: u8 = 0;
/// A vertex and its share of the indices take about this many bytes.
const BYTES_A_VERTEX: usize = 52;
/// One file may have at most this many. A full model that is chequered with holes would have fifty million.
const MOST_RECTANGLES: usize = 4_000_000;

/// One of the six ways that a face can look.
#[derive(Clone, Copy)]
struct Facing {
    /// This facing's bit in [`Voxel::merged`].
    bit: u8,
    normal: IVec3,
    /// The other two axes. Voxels are visited along `across` first.
    across: IVec3,
    down: IVec3,
}

const FACINGS: [Facing; 6] = [
    Facing { bit: 1, normal: IVec3::X, across: IVec3::Y, down: IVec3::Z },
    Facing { bit: 1 << 1, normal: IVec3::NEG_X, across: IVec3::Y, down: IVec3::Z },
    Facing { bit: 1 << 2, normal: IVec3::Y, across: IVec3::X, down: IVec3::Z },
    Facing { bit: 1 << 3, normal: IVec3::NEG_Y, across: IVec3::X, down: IVec3::Z },
    Facing { bit: 1 << 4, normal: IVec3::Z, across: IVec3::X, down: IVec3::Y },
    Facing { bit: 1 << 5, normal: IVec3::NEG_Z, across: IVec3::X, down: IVec3::Y },
];

struct Rectangle {
    /// Anticlockwise from the front.
    corners: [IVec3; 4],
    normal: IVec3,
    color: u8,
}

#[derive(Clone, Copy, Default)]
struct Voxel {
    color: u8,
    /// The bit of each facing in which its face is part of a rectangle already.
    merged: u8,
}

/// It keeps one grid for all of a file's models, so that the work follows their voxels and not their sizes.
pub(super) struct Mesher<'a> {
    palette: &'a VoxelPalette,
    budget: &'a Budget,
    grid: Vec<Voxel>,
    /// How many rectangles all the models so far have.
    rectangle_count: usize,
}

impl<'a> Mesher<'a> {
    pub fn new(palette: &'a VoxelPalette, budget: &'a Budget) -> Self {
        Self { palette, budget, grid: vec![Voxel::default(); LARGEST_SIDE.pow(3) as usize], rectangle_count: 0 }
    }

    /// A primitive for each material, about the model's centre.
    pub fn mesh(&mut self, model: &VoxelModel) -> Result<Vec<Primitive>> {
        let rectangles = self.rectangles(model)?;
        let mut corners = Welder::with_capacity(rectangles.len());
        for corner in rectangles.iter().flat_map(|rectangle| rectangle.corners) {
            corners.number(corner.as_uvec3().to_array());
        }

        let centre = (model.size / 2).as_vec3();
        let mut primitives: BTreeMap<usize, Primitive> = BTreeMap::new();
        for rectangle in &rectangles {
            let mut border: Vec<Vec3> = Vec::new();
            for point in rectangle.border() {
                if corners.find(point.as_uvec3().to_array()).is_some() {
                    border.push(point.as_vec3() - centre);
                }
            }
            self.budget.claim(border.len().saturating_sub(rectangle.corners.len()), BYTES_A_VERTEX)?;

            let material = self.palette.material_of_color[usize::from(rectangle.color)];
            let primitive =
                primitives.entry(material).or_insert_with(|| Primitive { material, ..Primitive::default() });
            add_polygon(primitive, &border);
            primitive.normals.resize(primitive.positions.len(), rectangle.normal.as_vec3());
            primitive.colors.resize(primitive.positions.len(), self.palette.colors[usize::from(rectangle.color)]);
        }
        Ok(primitives.into_values().collect())
    }

    fn rectangles(&mut self, model: &VoxelModel) -> Result<Vec<Rectangle>> {
        self.budget.claim(model.voxels.len(), size_of::<u32>())?;
        let mut filled = Vec::with_capacity(model.voxels.len());
        for &[x, y, z, color] in model.voxels {
            self.grid[index(IVec3::new(x.into(), y.into(), z.into()))].color = color;
            filled.push([z, y, x]);
        }
        // In this order, each rectangle is first met at its lowest corner.
        filled.sort_unstable();
        let filled = filled.iter().map(|&[z, y, x]| IVec3::new(x.into(), y.into(), z.into()));

        let mut rectangles = Vec::new();
        for voxel in filled.clone() {
            let color = self.cell(voxel).color;
            for facing in FACINGS {
                if color != EMPTY && self.is_unmerged_face(voxel, facing, color) {
                    memory::push(&mut rectangles, self.grow_rectangle(voxel, facing, color))?;
                }
            }
            check_count("merged faces", self.rectangle_count + rectangles.len(), MOST_RECTANGLES)?;
        }
        self.rectangle_count += rectangles.len();
        self.budget.claim(rectangles.len(), 4 * BYTES_A_VERTEX)?;

        for voxel in filled {
            self.grid[index(voxel)] = Voxel::default();
        }
        Ok(rectangles)
    }

    fn cell(&self, voxel: IVec3) -> Voxel {
        let is_inside = voxel.min_element() >= 0 && voxel.max_element() < SIDE;
        if is_inside { self.grid[index(voxel)] } else { Voxel::default() }
    }

    /// Whether the voxel has this colour, and a face here that shows and is in no rectangle yet.
    fn is_unmerged_face(&self, voxel: IVec3, facing: Facing, color: u8) -> bool {
        let cell = self.cell(voxel);
        if cell.color != color || cell.merged & facing.bit != 0 {
            return false;
        }
        let neighbour = self.cell(voxel + facing.normal).color;
        neighbour == EMPTY || self.palette.is_glass(neighbour) && !self.palette.is_glass(color)
    }

    fn grow_rectangle(&mut self, first: IVec3, facing: Facing, color: u8) -> Rectangle {
        let voxel = |column: i32, row: i32| first + facing.across * column + facing.down * row;
        let mut width = 1;
        while self.is_unmerged_face(voxel(width, 0), facing, color) {
            width += 1;
        }
        let mut height = 1;
        while (0..width).all(|column| self.is_unmerged_face(voxel(column, height), facing, color)) {
            height += 1;
        }
        for row in 0..height {
            for column in 0..width {
                self.grid[index(voxel(column, row))].merged |= facing.bit;
            }
        }

        let to_face = facing.normal.max(IVec3::ZERO);
        let mut corners =
            [voxel(0, 0), voxel(width, 0), voxel(width, height), voxel(0, height)].map(|corner| corner + to_face);
        if facing.across.cross(facing.down) != facing.normal {
            corners.reverse();
        }
        Rectangle { corners, normal: facing.normal, color }
    }
}

fn index(voxel: IVec3) -> usize {
    ((voxel.z * SIDE + voxel.y) * SIDE + voxel.x) as usize
}

impl Rectangle {
    /// Every grid point on its border, anticlockwise.
    fn border(&self) -> impl Iterator<Item = IVec3> {
        (0..4).flat_map(|side| {
            let from = self.corners[side];
            let along = self.corners[(side + 1) % 4] - from;
            (0..along.abs().max_element()).map(move |step| from + along.signum() * step)
        })
    }
}

/// Adds the positions and triangles of a rectangle with these points on its border.
fn add_polygon(primitive: &mut Primitive, border: &[Vec3]) {
    let first = primitive.positions.len() as u32;
    let count = border.len() as u32;
    primitive.positions.extend(border);
    if count == 4 {
        primitive.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| first + corner));
        return;
    }

    // A fan from a corner would have triangles of no area along two sides.
    let least = border.iter().copied().fold(Vec3::MAX, Vec3::min);
    let most = border.iter().copied().fold(Vec3::MIN, Vec3::max);
    let centre = first + count;
    primitive.positions.push(least.midpoint(most));
    for corner in 0..count {
        primitive.indices.extend([centre, first + corner, first + (corner + 1) % count]);
    }
}
