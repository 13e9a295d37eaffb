//! Finds what lies near a place in the picture.

use glam::{UVec2, Vec2};

const NONE: u32 = u32::MAX;

/// Square cells, each with a linked list of the items that reach into it.
pub(super) struct CellGrid {
    origin: Vec2,
    cells_per_pixel: f32,
    last_cell: UVec2,
    /// Each cell has the index of its latest entry here.
    heads: Vec<u32>,
    entries: Vec<CellEntry>,
}

struct CellEntry {
    item: u32,
    next: u32,
}

impl CellGrid {
    /// A grid over `places`. Its cells are at least `cell_size` wide, and wider where the places are sparse.
    pub fn over(places: impl Iterator<Item = Vec2>, cell_size: f32) -> Self {
        const CELLS_PER_PLACE: f32 = 8.0;
        let mut min = Vec2::INFINITY;
        let mut max = Vec2::NEG_INFINITY;
        let mut count: u32 = 1;
        for place in places {
            min = min.min(place);
            max = max.max(place);
            count += 1;
        }

        let extent = (max - min).max(Vec2::ONE);
        let sparse_size = (extent.element_product() / (CELLS_PER_PLACE * count as f32)).sqrt();
        let cells_per_pixel = 1.0 / cell_size.max(sparse_size);
        let last_cell = (extent * cells_per_pixel).as_uvec2();
        let heads = vec![NONE; (last_cell + 1).element_product() as usize];
        Self { origin: min, cells_per_pixel, last_cell, heads, entries: Vec::new() }
    }

    /// Makes `item` found from everywhere in a box.
    pub fn insert(&mut self, item: usize, min: Vec2, max: Vec2) {
        let first = self.cell(min);
        let last = self.cell(max);
        for y in first.y..=last.y {
            for x in first.x..=last.x {
                let index = self.index(UVec2::new(x, y));
                self.entries.push(CellEntry { item: item as u32, next: self.heads[index] });
                self.heads[index] = self.entries.len() as u32 - 1;
            }
        }
    }

    /// The items whose boxes may hold a place, latest first. Of a tangle it gives only some, to bound the time.
    pub fn near(&self, place: Vec2) -> impl Iterator<Item = usize> {
        const MOST_ITEMS: usize = 96;
        let first = self.entries.get(self.heads[self.index(self.cell(place))] as usize);
        let entries = std::iter::successors(first, |entry| self.entries.get(entry.next as usize));
        entries.take(MOST_ITEMS).map(|entry| entry.item as usize)
    }

    fn cell(&self, place: Vec2) -> UVec2 {
        ((place - self.origin) * self.cells_per_pixel).as_uvec2().min(self.last_cell)
    }

    fn index(&self, cell: UVec2) -> usize {
        (cell.y * (self.last_cell.x + 1) + cell.x) as usize
    }
}
