//! Telling the formats apart.

use std::path::Path;

use crate::{Error, Result, text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Gltf,
    Fbx,
    Obj,
    Stl,
    Ply,
}

impl Format {
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "gltf" | "glb" | "vrm" => Some(Self::Gltf),
            "fbx" => Some(Self::Fbx),
            "obj" => Some(Self::Obj),
            "stl" => Some(Self::Stl),
            "ply" => Some(Self::Ply),
            _ => None,
        }
    }

    /// By content, and by extension where the content leaves doubt.
    pub fn of(bytes: &[u8], path: &Path) -> Result<Self> {
        let head = text::decode(&bytes[..bytes.len().min(16 << 10)]);
        let head = head.trim_start();
        let refuse = |cause| Err(Error::input(cause));
        if let Some(format) = Self::of_binary(bytes).or_else(|| Self::of_text(head)) {
            Ok(format)
        } else if head.is_empty() && bytes.len() < 16 << 10 {
            refuse("the file is empty; export it again")
        } else if head.starts_with("version https://git-lfs") {
            refuse("it is a Git LFS pointer, not the model; run `git lfs pull`")
        } else if ["<!doctype html", "<html"].iter().any(|start| starts_in_any_case(head, start)) {
            refuse("it is a web page, not the model; download the raw file")
        } else if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\x1f\x8b") {
            refuse("it is a compressed archive; unpack it first")
        } else {
            let unknown = "not a model format that Acetate reads; export it as glTF, GLB, VRM, FBX, OBJ, STL or PLY";
            Self::of_path(path).ok_or_else(|| Error::input(unknown))
        }
    }

    fn of_binary(bytes: &[u8]) -> Option<Self> {
        if super::stl::is_whole_binary(bytes) {
            Some(Self::Stl)
        } else if bytes.starts_with(b"glTF") {
            Some(Self::Gltf)
        } else {
            bytes.starts_with(b"Kaydara FBX Binary").then_some(Self::Fbx)
        }
    }

    fn of_text(head: &str) -> Option<Self> {
        let first_word = head.split_whitespace().next()?;
        let starts_line = |word: &str| head.lines().any(|line| line.split_whitespace().next() == Some(word));
        if head.starts_with('{') {
            Some(Self::Gltf)
        } else if first_word.eq_ignore_ascii_case("ply") {
            Some(Self::Ply)
        } else if starts_in_any_case(first_word, "solid") {
            Some(Self::Stl)
        } else if head.starts_with("; FBX") || starts_line("FBXHeaderExtension:") {
            Some(Self::Fbx)
        } else {
            (!head.contains('\0') && (starts_line("v") || starts_line("mtllib"))).then_some(Self::Obj)
        }
    }
}

fn starts_in_any_case(text: &str, start: &str) -> bool {
    text.get(..start.len()).is_some_and(|found| found.eq_ignore_ascii_case(start))
}
