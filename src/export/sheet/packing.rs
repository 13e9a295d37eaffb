//! Laying cells out in rows and pages, in their order.

use super::Tag;
use crate::export::Region;

pub(crate) struct Packing {
    /// No cell is larger.
    pub max_size: [u32; 2],
    pub padding: u32,
    /// The cells are trimmed, so that a grid would waste what that saved.
    pub tight: bool,
}

#[derive(Default)]
pub(crate) struct Page {
    pub size: [u32; 2],
    pub cells: Vec<Placed>,
    /// Where the next cell would go.
    next: [u32; 2],
}

pub(crate) struct Placed {
    pub tag: usize,
    pub frame: usize,
    pub region: Region,
}

impl Packing {
    /// A row for each tag if that fits one page, as people and plain grids read it best; else a near square.
    pub fn pages(&self, tags: &[Tag]) -> Vec<Page> {
        let sizes = || tags.iter().flat_map(|tag| &tag.cells).map(|cell| [cell.kept.w, cell.kept.h]);
        let widest = sizes().map(|size| size[0]).max().unwrap_or(1);
        let area: f64 = sizes().map(|size| f64::from(size[0] + self.padding) * f64::from(size[1] + self.padding)).sum();
        let square = ((area.sqrt() * 1.1) as u32).max(widest).min(self.max_size[0]);
        let are_stills = tags.iter().all(|tag| tag.cells.len() == 1);
        let grid = (!self.tight).then(|| self.rows(tags, self.max_size[0], !are_stills));
        let one_page = |pages: &Vec<Page>| pages.len() == 1;
        (grid.filter(one_page))
            .or_else(|| Some(self.rows(tags, square, false)).filter(one_page))
            .unwrap_or_else(|| self.rows(tags, self.max_size[0], false))
    }

    /// An engine plays a tag from one texture, so a tag is split only if no page could hold it.
    fn rows(&self, tags: &[Tag], width: u32, tags_start_rows: bool) -> Vec<Page> {
        let (mut pages, mut page) = (Vec::new(), Page::default());
        for (index, tag) in tags.iter().enumerate() {
            let add = |page: &mut Page, frame: usize| {
                let Region { w, h, .. } = tag.cells[frame].kept;
                let starts_row = page.next[0] > 0 && (page.next[0] + w > width || tags_start_rows && frame == 0);
                let [x, y] = if starts_row { [0, page.size[1] + self.padding] } else { page.next };
                let fits = y + h <= self.max_size[1];
                if fits {
                    page.cells.push(Placed { tag: index, frame, region: Region { x, y, w, h } });
                    page.size = [page.size[0].max(x + w), page.size[1].max(y + h)];
                    page.next = [x + w + self.padding, y];
                }
                fits
            };
            let mut trial = Page { cells: Vec::new(), ..page };
            if !page.cells.is_empty() && !(0..tag.cells.len()).all(|frame| add(&mut trial, frame)) {
                pages.push(std::mem::take(&mut page));
            }
            for frame in 0..tag.cells.len() {
                if !add(&mut page, frame) {
                    pages.push(std::mem::take(&mut page));
                    add(&mut page, frame);
                }
            }
        }
        pages.push(page);
        pages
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
            let cell = |&(w, h): &(u32, u32)| Cell { kept: Region { x: 0, y: 0, w, h }, layers: Vec::new() };
            let playback = Playback { frames: 1, fps: 1.0, loops: true };
            let tag = |sizes: &Vec<_>| Tag { name: String::new(), playback, cells: sizes.iter().map(cell).collect() };
            let pages = Packing { max_size, padding, tight }.pages(&sizes.iter().map(tag).collect::<Vec<_>>());
            let placed = pages.iter().flat_map(|page| &page.cells).map(|cell| (cell.region.w, cell.region.h));
            prop_assert_eq!(placed.collect::<Vec<_>>(), sizes.concat());
            for page in &pages {
                prop_assert!(page.size[0] <= max_size[0] && page.size[1] <= max_size[1]);
                for (index, Placed { region: a, .. }) in page.cells.iter().enumerate() {
                    prop_assert!(a.x + a.w <= page.size[0] && a.y + a.h <= page.size[1]);
                    for Placed { region: b, .. } in &page.cells[index + 1..] {
                        prop_assert!(b.x >= a.x + a.w + padding || b.y >= a.y + a.h + padding);
                    }
                }
            }
        }
    }
}
