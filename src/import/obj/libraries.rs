//! Finding an OBJ's material libraries, and its materials in them.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use super::mtl::{Definition, Library};
use crate::Result;
use crate::asset::Asset;
use crate::import::context::Context;
use crate::import::errors::quoted;
use crate::import::images::ImageSet;
use crate::import::numbering::Numbering;
use crate::import::phong::{self, Phong};
use crate::import::words::WordReader;
use crate::names::folded;

/// What exporters call the lack of a material.
const NO_MATERIAL: [&str; 4] = ["", "(null)", "none", "default"];

/// Gives `asset` the materials that its primitives number by `names`.
pub(super) fn add_materials(
    asset: &mut Asset,
    references: &[String],
    names: &[String],
    context: &Context,
) -> Result<()> {
    let mut used = Numbering::default();
    for primitive in asset.meshes.iter_mut().flat_map(|mesh| &mut mesh.primitives) {
        primitive.material = used.number(primitive.material);
    }

    let names_materials = names.len() > 1;
    let libraries = open_libraries(references, names_materials, context);
    let definitions = index_definitions(&libraries);
    let mut images = ImageSet::new(context);
    let mut phongs = Vec::new();
    for name in used.keys.iter().map(|&material| &names[material]) {
        let folded = folded(name);
        let mut phong = Phong::default();
        if let Some((library, definition)) = definitions.get(name).or(definitions.get(&folded)) {
            phong = library.read(definition, &mut images);
        } else if !libraries.is_empty() && !NO_MATERIAL.contains(&folded.as_str()) {
            context.warn(format!("material {} is in no material library, and is drawn plain", quoted(name)));
        }
        if !name.is_empty() {
            phong.material.name.clone_from(name);
        }
        phongs.push(phong);
    }
    phong::finish(asset, phongs, &images)
}

/// Each definition is listed by its name, and by its folded name unless a material is called exactly that.
fn index_definitions(libraries: &[Library]) -> HashMap<String, (&Library, &Definition)> {
    let mut in_lower_case = HashMap::new();
    let mut exact = HashMap::new();
    for library in libraries {
        for definition in &library.definitions {
            in_lower_case.insert(folded(&definition.name), (library, definition));
            exact.insert(definition.name.clone(), (library, definition));
        }
    }
    in_lower_case.extend(exact);
    in_lower_case
}

pub(super) fn open_libraries(references: &[String], names_materials: bool, context: &Context) -> Vec<Library> {
    let mut paths = Vec::new();
    for reference in references.iter().filter(|reference| !reference.is_empty()) {
        match find_libraries(reference, context) {
            Ok(found) => paths.extend(found),
            Err(cause) => context.warn(cause.about(format!("material library {} is left out", quoted(reference)))),
        }
    }
    if references.is_empty() && names_materials {
        paths.extend(find_namesake(context));
    }

    let mut seen = HashSet::new();
    let mut libraries = Vec::new();
    for path in paths {
        if !seen.insert(path.clone()) {
            continue;
        }
        match Library::open(path, context) {
            Ok(library) => libraries.push(library),
            Err(cause) => context.warn(cause),
        }
    }
    libraries
}

/// What one `mtllib` statement names.
fn find_libraries(reference: &str, context: &Context) -> Result<Vec<PathBuf>> {
    // A space is more often in a name than between two.
    let error = match context.find(reference, &context.path) {
        Ok(path) => return Ok(vec![path]),
        Err(error) => error,
    };
    let names = WordReader(reference).take_while(|word| !word.starts_with('#'));
    if let Ok(paths) = names.map(|name| context.find(name, &context.path)).collect() {
        return Ok(paths);
    }
    match find_namesake(context) {
        Some(path) => Ok(vec![path]),
        None => Err(error),
    }
}

/// Renaming both files leaves the old name inside the OBJ.
fn find_namesake(context: &Context) -> Option<PathBuf> {
    context.find(&format!("{}.mtl", context.stem()), &context.path).ok()
}
