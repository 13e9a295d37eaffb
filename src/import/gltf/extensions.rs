//! What to do about the extensions that a file lists.

use super::json::Json;
use super::schema::Document;
use crate::import::context::Context;
use crate::import::errors::quoted;
use crate::{Error, Result};

const SUPPORTED: &[&str] = &[
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_animation_pointer",
    "KHR_draco_mesh_compression",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_variants",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_basisu",
    "KHR_texture_transform",
    "MSFT_lod",
    "MSFT_texture_dds",
    "VRM",
    "VRMC_materials_hdr_emissiveMultiplier",
    "VRMC_materials_mtoon",
    "VRMC_node_constraint",
    "VRMC_springBone",
    "VRMC_springBone_extended_collider",
    "VRMC_vrm",
    "VRMC_vrm_animation",
];

/// An extension with one of these words in its name leaves geometry and textures as they are.
const HARMLESS_WORDS: [&str; 10] = [
    "material",
    "materials",
    "techniques",
    "lights",
    "animation",
    "audio",
    "physics",
    "xmp",
    "springBone",
    "constraint",
];

/// Optional extensions without which a model looks plainly different, with what happens instead.
const MISSED: [(&str, &str); 4] = [
    ("KHR_gaussian_splatting", "its Gaussian splats are drawn as points, without their size or opacity"),
    ("KHR_materials_common", "its `KHR_materials_common` materials are drawn plain"),
    ("KHR_techniques_webgl", "its own shaders (`KHR_techniques_webgl`) are not run"),
    ("KHR_interactivity", "its behaviour graph (`KHR_interactivity`) is not run"),
];

/// Refuses a file that cannot be drawn without an unknown extension, and warns of one that looks different.
pub(super) fn check(document: &Document, context: &Context) -> Result<()> {
    for name in document.extensions_required.iter() {
        if SUPPORTED.contains(&name.as_str()) {
            continue;
        }
        let requires = format!("it requires the extension {}", quoted(name));
        if !name.split('_').any(|word| HARMLESS_WORDS.contains(&word)) {
            return Err(Error::input(format!("{requires}, which Acetate does not read; export it without")));
        }
        context.warn(format!("{requires}, which is ignored"));
    }

    for (name, warning) in MISSED {
        if document.extensions_used.items().iter().any(|used| used == name) {
            context.warn(warning);
        }
    }
    Ok(())
}
