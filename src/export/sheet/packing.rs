//! Laying cells out in rows and pages, in their order.

use super::cells::Tag;
use crate::export::region::Region;

/// Rows end short of the page's edge, so a page is made this much wider than a perfect square.
const ROW_SLACK: f64 = 1.1;

pub(crate) struct Packing {
    /// The greatest size of a page. No cell may be larger.
    pub max_size: [u32; 2],
    pub padding: u32,
    /// The cells are trimmed, so that a grid would waste what that saved.
    pub tight: bool,
}

#[derive(Default)]
pub(crate) struct Page {
    pub size: [u32; 2],
    pub cells: Vec<PlacedCell>,
    /// Where the next cell would go.
    next: [u32; 2],
}

pub(crate) struct PlacedCell {
    pub tag: usize,
    pub frame: usize,
    pub region: Region,
}

impl Packing {
    /// A row for each tag if that fits one page, as people and plain grids read it best; else a near square.
    pub fn pages(&self, tags: &[Tag]) -> Vec<Page> {
        let [max_width, _] = self.max_size;
        if !self.tight {
            let are_stills = tags.iter().all(|tag| tag.cells.len() == 1);
            let grid = Shelves { packing: self, width: max_width, tags_start_rows: !are_stills }.fill(tags);
            if grid.len() == 1 {
                return grid;
            }
        }

        let square = Shelves { packing: self, width: self.square_width(tags), tags_start_rows: false }.fill(tags);
        if square.len() == 1 {
            return square;
        }
        Shelves { packing: self, width: max_width, tags_start_rows: false }.fill(tags)
    }

    fn square_width(&self, tags: &[Tag]) -> u32 {
        let mut widest = 1;
        let mut area = 0.0;
        for cell in tags.iter().flat_map(|tag| &tag.cells) {
            widest = widest.max(cell.kept.w);
            area += f64::from(cell.kept.w + self.padding) * f64::from(cell.kept.h + self.padding);
        }
        let side = (area.sqrt() * ROW_SLACK) as u32;
        side.max(widest).min(self.max_size[0])
    }
}

/// Shelf packing at one width.
struct Shelves<'a> {
    packing: &'a Packing,
    width: u32,
    tags_start_rows: bool,
}

impl Shelves<'_> {
    /// An engine plays a tag from one texture, so a tag is split only if no page could hold it.
    fn fill(&self, tags: &[Tag]) -> Vec<Page> {
        let mut pages = Vec::new();
        let mut page = Page::default();
        for (index, tag) in tags.iter().enumerate() {
            if !page.cells.is_empty() && !self.has_room(&page, tags, index) {
                pages.push(std::mem::take(&mut page));
            }
            for frame in 0..tag.cells.len() {
                if !self.place(&mut page, tags, index, frame) {
                    pages.push(std::mem::take(&mut page));
                    self.place(&mut page, tags, index, frame);
                }
            }
        }
        pages.push(page);
        pages
    }

    fn has_room(&self, page: &Page, tags: &[Tag], tag: usize) -> bool {
        let mut trial = Page { size: page.size, cells: Vec::new(), next: page.next };
        (0..tags[tag].cells.len()).all(|frame| self.place(&mut trial, tags, tag, frame))
    }

    /// Returns whether the cell fitted.
    fn place(&self, page: &mut Page, tags: &[Tag], tag: usize, frame: usize) -> bool {
        let Packing { max_size, padding, .. } = *self.packing;
        let Region { w, h, .. } = tags[tag].cells[frame].kept;

        let [mut x, mut y] = page.next;
        let needs_new_row = x + w > self.width || (self.tags_start_rows && frame == 0);
        if x > 0 && needs_new_row {
            x = 0;
            y = page.size[1] + padding;
        }
        if y + h > max_size[1] {
            return false;
        }

        page.cells.push(PlacedCell { tag, frame, region: Region { x, y, w, h } });
        page.size = [page.size[0].max(x + w), page.size[1].max(y + h)];
        page.next = [x + w + padding, y];
        true
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::export::Playback;
    use crate::export::sheet::Cell;

    proptest! {
        #[test]
        fn every_cell_is_placed_once_in_order_inside_its_page_and_apart(
            sizes in vec(vec((1..=20_u32, 1..=20_u32), 1..8), 1..8),
            max_size in [20..120_u32, 20..120_u32],
            padding in 0..4_u32,
            tight: bool,
        ) {
            let cell = |&(w, h): &(u32, u32)| Cell {
                kept: Region { x: 0, y: 0, w, h },
                images: Vec::new(),
                layer_order: Vec::new(),
                bone_positions: Vec::new(),
            };
            let playback = Playback { frames: 1, fps: 1.0, loops: true };
            let tag = |sizes: &Vec<_>| Tag { name: String::new(), playback, cells: sizes.iter().map(cell).collect() };
            let pages = Packing { max_size, padding, tight }.pages(&sizes.iter().map(tag).collect::<Vec<_>>());
            let placed = pages.iter().flat_map(|page| &page.cells).map(|cell| (cell.region.w, cell.region.h));
            prop_assert_eq!(placed.collect::<Vec<_>>(), sizes.concat());
            for page in &pages {
                prop_assert!(page.size[0] <= max_size[0] && page.size[1] <= max_size[1]);
                for (index, PlacedCell { region: a, .. }) in page.cells.iter().enumerate() {
                    prop_assert!(a.x + a.w <= page.size[0] && a.y + a.h <= page.size[1]);
                    for PlacedCell { region: b, .. } in &page.cells[index + 1..] {
                        prop_assert!(b.x >= a.x + a.w + padding || b.y >= a.y + a.h + padding);
                    }
                }
            }
        }
    }
}
