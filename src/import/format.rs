//! Telling the formats apart.

use std::io::Cursor;
use std::path::Path;

use super::files::archive;
use super::files::reference::strip_prefix_in_any_case;
use super::foreign::ForeignFormat;
use super::stl;
use crate::{Error, Result, text};

/// How much of a file is looked at.
const HEAD_LENGTH: usize = 16 << 10;

/// The model formats, for messages.
pub(crate) const FORMAT_NAMES: &str = "glTF, GLB, VRM, FBX, OBJ, STL, PLY, 3MF or VOX";

/// The formats that keep more of a model come first.
const EXTENSIONS: [(&str, ModelFormat); 10] = [
    ("vrm", ModelFormat::Gltf),
    ("glb", ModelFormat::Gltf),
    ("gltf", ModelFormat::Gltf),
    ("fbx", ModelFormat::Fbx),
    ("3mf", ModelFormat::ThreeMf),
    ("vox", ModelFormat::Vox),
    ("obj", ModelFormat::Obj),
    ("ply", ModelFormat::Ply),
    ("stl", ModelFormat::Stl),
    ("zip", ModelFormat::Zip),
];

pub(crate) fn model_extensions() -> impl Iterator<Item = &'static str> {
    EXTENSIONS.into_iter().map(|(extension, _)| extension)
}

pub(crate) const CLIP_EXTENSIONS: [&str; 5] = ["glb", "gltf", "fbx", "bvh", "vrma"];

/// Whether a path has the extension of a format that clips come in.
pub(crate) fn is_clip_path(path: &Path) -> bool {
    path.extension().is_some_and(|extension| CLIP_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

/// gzip, Zstandard, xz, RAR and 7-Zip.
const OTHER_ARCHIVE_SIGNATURES: [&[u8]; 5] = [b"\x1f\x8b", b"\x28\xb5\x2f\xfd", b"\xfd7zXZ", b"Rar!", b"7z\xbc\xaf"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ModelFormat {
    Gltf,
    Fbx,
    Obj,
    Stl,
    Ply,
    ThreeMf,
    Vox,
    /// Holds no model, so it is known by its content alone and a folder's batch passes over it.
    Bvh,
    /// An archive that may hold a model.
    Zip,
}

impl ModelFormat {
    pub fn of_path(path: &Path) -> Option<Self> {
        Some(EXTENSIONS[Self::rank(path)?].1)
    }

    /// Lower for an extension whose format keeps more of a model.
    pub fn rank(path: &Path) -> Option<usize> {
        let extension = path.extension()?;
        EXTENSIONS.iter().position(|(known, _)| extension.eq_ignore_ascii_case(known))
    }

    /// Recognises a format by its content, and by its extension where the content leaves doubt.
    pub fn of(bytes: &[u8], path: &Path) -> Result<Self> {
        if archive::is_zip(bytes) {
            return Self::of_zip(bytes, path);
        }
        if let Some(format) = Self::of_binary(bytes) {
            return Ok(format);
        }

        let head = text::decode(&bytes[..bytes.len().min(HEAD_LENGTH)]);
        let head = head.trim_start();
        if let Some(foreign) = ForeignFormat::of_content(head) {
            return Err(foreign.refusal());
        }
        if let Some(format) = Self::of_text(head) {
            return Ok(format);
        }

        if let Some(foreign) = ForeignFormat::of_path(path) {
            return Err(foreign.refusal());
        }
        if let Some(cause) = why_no_model(bytes, head) {
            return Err(Error::input(cause));
        }
        Self::of_path(path)
            .ok_or_else(|| Error::input(format!("not a model format that Acetate reads; export it as {FORMAT_NAMES}")))
    }

    fn of_zip(bytes: &[u8], path: &Path) -> Result<Self> {
        if let Some(foreign) = ForeignFormat::of_path(path) {
            return Err(foreign.refusal());
        }
        let entries = archive::peek(Cursor::new(bytes))?;
        let has_model = entries.iter().any(|entry| entry.name.to_lowercase().ends_with(".model"));
        let has_part = |name: &str| entries.iter().any(|entry| entry.name.eq_ignore_ascii_case(name));
        let is_package = has_model && (has_part("_rels/.rels") || has_part("3D/3dmodel.model"));
        Ok(if is_package { Self::ThreeMf } else { Self::Zip })
    }

    fn of_binary(bytes: &[u8]) -> Option<Self> {
        if stl::is_whole_binary(bytes) {
            Some(Self::Stl)
        } else if bytes.starts_with(b"glTF") {
            Some(Self::Gltf)
        } else if bytes.starts_with(b"Kaydara FBX Binary") {
            Some(Self::Fbx)
        } else if bytes.starts_with(b"VOX ") {
            Some(Self::Vox)
        } else {
            None
        }
    }

    fn of_text(head: &str) -> Option<Self> {
        let first_word = head.split_whitespace().next()?;
        let starts_a_line = |word: &str| head.lines().any(|line| line.split_whitespace().next() == Some(word));
        if head.starts_with('{') {
            Some(Self::Gltf)
        } else if first_word.eq_ignore_ascii_case("ply") {
            Some(Self::Ply)
        } else if starts_in_any_case(first_word, "solid") {
            Some(Self::Stl)
        } else if head.starts_with("; FBX") || starts_a_line("FBXHeaderExtension:") {
            Some(Self::Fbx)
        } else if head.lines().any(|line| starts_in_any_case(line.trim_start(), "hierarchy")) {
            Some(Self::Bvh)
        } else if !head.contains('\0') && (starts_a_line("v") || starts_a_line("mtllib")) {
            Some(Self::Obj)
        } else {
            None
        }
    }
}

/// What people end up with in place of a model.
fn why_no_model(bytes: &[u8], head: &str) -> Option<&'static str> {
    if head.is_empty() && bytes.len() < HEAD_LENGTH {
        Some("the file is empty; export it again")
    } else if head.starts_with("version https://git-lfs") {
        Some("it is a Git LFS pointer, not the model; run `git lfs pull`")
    } else if starts_in_any_case(head, "<!doctype html") || starts_in_any_case(head, "<html") {
        Some("it is a web page, not the model; download the raw file")
    } else if OTHER_ARCHIVE_SIGNATURES.iter().any(|signature| bytes.starts_with(signature)) {
        Some("it is a compressed archive other than ZIP; unpack it first")
    } else {
        None
    }
}

fn starts_in_any_case(text: &str, start: &str) -> bool {
    strip_prefix_in_any_case(text, start).is_some()
}
