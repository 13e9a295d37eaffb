//! What to do about the extensions that a model requires.

use super::xml::{XmlTag, parse_list};
use crate::import::context::Context;
use crate::import::errors::quoted;
use crate::{Error, Result};

/// Parts of the namespaces that are read, or that leave the picture as it is.
const SUPPORTED: [&str; 6] = [
    "/3dmanufacturing/core/",
    "/3dmanufacturing/material/",
    "/3dmanufacturing/production/",
    "/3dmanufacturing/trianglesets/",
    "schemas.slic3r.org/",
    "schemas.bambulab.com/",
];

/// Parts of the namespaces without which the file's plain meshes can still be drawn.
const PARTLY_DRAWN: [&str; 6] =
    ["/beamlattice/", "/booleanoperations/", "/displacement/", "/implicit/", "/slice/", "/volumetric/"];

/// Refuses a model that requires an unknown extension, and warns of one that is drawn only in part.
pub(super) fn check(model: &XmlTag, context: &Context) -> Result<()> {
    let [required] = model.raw(["requiredextensions"]);
    for namespace in parse_list(required, |prefix| Ok(model.namespace(prefix).unwrap_or_else(|| prefix.to_owned())))? {
        let is_among = |parts: &[&str]| parts.iter().any(|part| namespace.contains(part));
        if is_among(&SUPPORTED) {
            continue;
        }
        let requires = format!("it requires the extension {}", quoted(&namespace));
        if !is_among(&PARTLY_DRAWN) {
            return Err(Error::input(format!("{requires}, which Acetate does not read; export it without")));
        }
        context.warn(format!("{requires}, and only its plain meshes are drawn"));
    }
    Ok(())
}
