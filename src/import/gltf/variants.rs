//! `KHR_materials_variants`.

use super::json::Json;
use super::schema::{Document, Primitive};

const EXTENSION: &str = "KHR_materials_variants";

pub(super) fn names(document: &Document) -> Vec<String> {
    let mut names = Vec::new();
    for (index, variant) in document.extensions[EXTENSION]["variants"].items().iter().enumerate() {
        names.push(variant["name"].as_str().map_or(index.to_string(), str::to_owned));
    }
    names
}

/// A primitive's material in a variant, if that gives it one.
pub(super) fn material(primitive: &Primitive, variant: usize) -> Option<usize> {
    for mapping in primitive.extensions[EXTENSION]["mappings"].items() {
        if mapping["variants"].items().iter().any(|listed| listed.as_index() == Some(variant)) {
            return mapping["material"].as_index();
        }
    }
    None
}
