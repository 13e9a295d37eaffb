//! Lists as text.

use std::fmt::Display;

use crate::{Color, Result};

/// Stands for an empty list, and for no file.
pub(super) const NONE: &str = "none";

/// The items of a list, with or without its brackets and quotes.
pub(super) fn items(text: &str) -> Vec<&str> {
    let is_separator = |letter: char| letter.is_whitespace() || ",;[]\"'".contains(letter);
    text.split(is_separator).filter(|item| !item.is_empty() && *item != NONE).collect()
}

/// Commas part the colours, except inside a triple of numbers. With a semicolon in the text, only semicolons do.
pub(super) fn parse_colors(text: &str) -> Result<Vec<Color>> {
    if text.contains(';') {
        return text.split(';').filter(|color| !color.trim().is_empty()).map(str::parse).collect();
    }

    let mut colors = Vec::new();
    for run in items(text).chunk_by(|first, second| is_channel(first) && is_channel(second)) {
        let items_per_color = if run.len().is_multiple_of(3) { 3 } else { 1 };
        for color in run.chunks(items_per_color) {
            colors.push(color.join(",").parse()?);
        }
    }
    Ok(colors)
}

fn is_channel(item: &str) -> bool {
    let is_hexadecimal_black = item == "000000";
    !is_hexadecimal_black && item.parse().is_ok_and(|number: f32| (0.0..=1.0).contains(&number))
}

/// Joins the items with commas, or with semicolons if one of them has commas of its own.
pub(super) fn join(list: &[impl Display]) -> String {
    if list.is_empty() {
        return NONE.to_owned();
    }

    let items: Vec<String> = list.iter().map(ToString::to_string).collect();
    let has_commas = items.iter().any(|item| item.contains(','));
    items.join(if has_commas { ";" } else { "," })
}
