//! Running ufbx within our limits, and wording its errors.

use ufbx::ErrorType;

use crate::import::context::Context;
use crate::import::errors::broken;
use crate::{Error, Result, text};

const BINARY_SIGNATURE: &[u8] = b"Kaydara FBX Binary";
const VERSION_OFFSET: usize = 23;
/// FBX 6.0, which brought the layout of objects and connections that every later version has.
const OLDEST_VERSION: u32 = 6000;

pub(super) fn load(bytes: &[u8], context: &Context) -> Result<ufbx::SceneRoot> {
    if bytes.starts_with(BINARY_SIGNATURE) {
        let outcome = parse(bytes, context);
        // ufbx reads some binary files of the old layout.
        if let Some(version) = binary_version(bytes)
            && version < OLDEST_VERSION
            && !outcome.as_ref().is_ok_and(|scene| !scene.meshes.is_empty())
        {
            return Err(too_old(version));
        }
        return outcome;
    }

    let text = text::decode(bytes);
    if let Some(version) = text_version(&text)
        && version < OLDEST_VERSION
    {
        return Err(too_old(version));
    }
    if is_cut_off(&text) {
        return Err(Error::input("the file is cut off, or is not FBX; copy or export it again"));
    }
    parse(text.as_bytes(), context)
}

fn parse(bytes: &[u8], context: &Context) -> Result<ufbx::SceneRoot> {
    let parse = |retain_dom| {
        let options = ufbx::LoadOpts {
            temp_allocator: allocator(context),
            result_allocator: allocator(context),
            file_format: ufbx::FileFormat::Fbx,
            // A corner without a UV is common. A position out of range fails whatever this says.
            index_error_handling: ufbx::IndexErrorHandling::NoIndex,
            inherit_mode_handling: ufbx::InheritModeHandling::HelperNodes,
            target_camera_axes: ufbx::CoordinateAxes::right_handed_y_up(),
            use_blender_pbr_material: true,
            clean_skin_weights: true,
            skip_mesh_parts: true,
            retain_dom,
            ..ufbx::LoadOpts::default()
        };
        ufbx::load_memory(bytes, options).map_err(|error| explain(&error, context))
    };
    let scene = parse(false)?;
    // Only the raw document still has the bytes of names that are not UTF-8.
    if scene.metadata.has_warning[ufbx::WarningType::BadUnicode as usize] { parse(true) } else { Ok(scene) }
}

fn binary_version(bytes: &[u8]) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(VERSION_OFFSET..)?.first_chunk()?))
}

/// Reads the version from `FBXVersion: 5800`, or else from the opening `; FBX 5.8.0 project file`.
fn text_version(text: &str) -> Option<u32> {
    const HEADER_LINES: usize = 50;
    for line in text.lines().take(HEADER_LINES) {
        if let Some(version) = line.trim().strip_prefix("FBXVersion:") {
            return version.trim().parse().ok();
        }
    }
    let mut numbers = text.trim_start().strip_prefix("; FBX ")?.split(['.', ' ']);
    let major: u8 = numbers.next()?.parse().ok()?;
    let minor: u8 = numbers.next()?.parse().ok()?;
    Some(u32::from(major) * 1000 + u32::from(minor) * 100)
}

fn too_old(version: u32) -> Error {
    Error::input(format!(
        "it is FBX {}.{}, and Acetate reads FBX 6 and later; convert it with Autodesk's FBX Converter, or export it again",
        version / 1000,
        version % 1000 / 100,
    ))
}

/// ufbx reads as much of an ASCII file as there is. A whole one links its objects and closes its last block.
fn is_cut_off(text: &str) -> bool {
    let mut lines = text.lines().rev().map(|line| line.trim_matches(|letter| letter <= ' '));
    let last_statement = lines.find(|line| !line.is_empty() && !line.starts_with(';')).unwrap_or_default();
    !last_statement.contains('}') || text.rfind("Connections").is_none()
}

pub(super) fn allocator(context: &Context) -> ufbx::AllocatorOpts {
    // To ufbx, 0 is no limit.
    let memory_limit = usize::try_from(context.budget.remaining()).unwrap_or(usize::MAX).max(1);
    ufbx::AllocatorOpts { memory_limit, ..ufbx::AllocatorOpts::default() }
}

pub(super) fn explain(error: &ufbx::Error, context: &Context) -> Error {
    match error.type_ {
        ErrorType::MemoryLimit | ErrorType::AllocationLimit => context.budget.exceeded(),
        ErrorType::OutOfMemory => Error::input("it needs more memory than is free; simplify it or allow more"),
        ErrorType::Unknown => broken("the file is cut off, or has a fault such as an index out of range"),
        ErrorType::TruncatedFile => Error::input("the file is cut off; copy or export it again"),
        ErrorType::UnsupportedVersion => {
            Error::input("its FBX version is not one that Acetate reads; export it as FBX 2013 or later")
        }
        _ => broken(format!("the FBX data is damaged or cut off ({})", error.description.to_lowercase())),
    }
}
