//! From a `.gltf` or `.glb` file to a document that we can honour.

use serde_json::Value;

use super::schema::Document;
use crate::import::context::Context;
use crate::import::quote::quoted;
use crate::{Error, Result, text};

const SUPPORTED_EXTENSIONS: [&str; 20] = [
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_draco_mesh_compression",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_basisu",
    "KHR_texture_transform",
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

/// The document, and a GLB's binary chunk.
pub(super) fn open<'a>(bytes: &'a [u8], context: &Context) -> Result<(Document, Option<&'a [u8]>)> {
    let (json, binary) = if bytes.starts_with(b"glTF") { split_glb(bytes)? } else { (bytes, None) };
    let json = text::to_utf8(json);
    // Some writers pad with zeros, and DOS ends a file with Ctrl-Z.
    let json = json.trim_end_matches(['\0', '\x1a', ' ', '\r', '\n']);
    let document: Document = serde_json::from_str(json).map_err(|error| explain(&error, json))?;
    check_version(&document)?;
    for name in document.extensions_required.iter().filter(|name| !SUPPORTED_EXTENSIONS.contains(&name.as_str())) {
        let requires = format!("it requires the extension {}", quoted(name));
        if !name.split('_').any(|word| HARMLESS_WORDS.contains(&word)) {
            return Err(Error::input(format!("{requires}, which Acetate does not read; export it without")));
        }
        context.warn(format!("{requires}, which is ignored"));
    }
    Ok((document, binary))
}

fn explain(error: &serde_json::Error, json: &str) -> Error {
    let version = || serde_json::from_str::<Value>(json).ok().map(|document| document["asset"]["version"].to_string());
    if error.is_eof() {
        Error::input("the file is cut off in its JSON; copy or export it again")
    } else if error.is_data() && version().is_some_and(|version| version.trim_matches('"').starts_with('1')) {
        too_old()
    } else {
        Error::input(format!("not valid glTF: {}; export it again", quoted(&error.to_string()).trim_matches('`')))
    }
}

fn too_old() -> Error {
    Error::input("it is glTF 1.0; convert it to glTF 2.0")
}

fn check_version(document: &Document) -> Result<()> {
    let Some(asset) = &document.asset else {
        return Err(Error::input("it is JSON but not glTF, as it has no `asset`; export the model as glTF 2.0"));
    };
    let number = |version: &Value| version.as_f64().or_else(|| version.as_str()?.parse().ok());
    match (number(&asset.version), number(&asset.min_version)) {
        (Some(..2.0), _) => Err(too_old()),
        (Some(needed @ 3.0..), _) | (_, Some(needed)) if needed > 2.0 => {
            Err(Error::input(format!("it needs glTF {needed:.1}; export it as glTF 2.0")))
        }
        _ => Ok(()),
    }
}

fn split_glb(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>)> {
    let cut_off = || Error::input(format!("the file is cut off after {} bytes; copy or export it again", bytes.len()));
    let word = |offset: usize| {
        let field = bytes.get(offset..).and_then(<[u8]>::first_chunk).ok_or_else(cut_off)?;
        Ok(u32::from_le_bytes(*field) as usize)
    };
    if word(4)? == 1 {
        return Err(too_old());
    }
    let (mut json, mut binary) = (None, None);
    let (mut offset, end) = (12, word(8)?);
    while json.is_none() || binary.is_none() && offset + 8 <= end {
        let chunk = bytes.get(offset + 8..).and_then(|rest| rest.get(..word(offset).ok()?)).ok_or_else(cut_off)?;
        match &bytes[offset + 4..offset + 8] {
            b"JSON" => json = json.or(Some(chunk)),
            _ if json.is_none() => return Err(Error::input("its first chunk is not JSON; export it again")),
            b"BIN\0" => binary = Some(chunk),
            _ => {}
        }
        offset += 8 + chunk.len();
    }
    Ok((json.unwrap_or_default(), binary))
}
