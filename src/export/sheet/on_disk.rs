//! What earlier runs have left of a sheet, as its JSON files tell.

use std::path::Path;

use serde_json::Value;

use super::cells::{Layer, Map};
use super::contents::SpriteSheet;
use super::file_names::FileNames;
use crate::paths::file_name;
use crate::text;

/// How many pages the sheet at `first_page` was written with. 0 if no sheet starts there.
pub(crate) fn page_count_on_disk(first_page: &Path) -> usize {
    listed_pages(&FileNames { first_page, layer_names: &[] }, 0).len()
}

/// The pages that one page's JSON lists. There are none if that file is missing, or belongs to another sheet.
fn listed_pages(names: &FileNames, page: usize) -> Vec<Value> {
    let bytes = text::read_file(&names.json(page)).unwrap_or_default();
    let json: Value = serde_json::from_slice(&bytes).unwrap_or_default();
    match json["meta"]["acetate"]["pages"].as_array() {
        Some(pages) if pages.first() == Some(&file_name(&names.json(0)).into()) => pages.clone(),
        _ => Vec::new(),
    }
}

impl SpriteSheet {
    /// A note that names the pages which an earlier, larger sheet has left beside `first_page`, if there are any.
    pub(crate) fn stale_pages_note(&self, first_page: &Path) -> Option<String> {
        let names = FileNames { first_page, layer_names: &self.layer_names };
        let first_stale = self.pages.len();
        let mut end = first_stale;
        while !listed_pages(&names, end).is_empty() {
            end += 1;
        }

        let image = |page: usize| names.image(page, Layer::Main.plane(Map::Color));
        let stale = match end - first_stale {
            0 => return None,
            1 => format!("the page {} is", image(first_stale).display()),
            _ => format!("the pages {} to {} are", image(first_stale).display(), file_name(&image(end - 1))),
        };
        Some(format!("{stale} left over from a larger sheet, and can be deleted"))
    }
}
