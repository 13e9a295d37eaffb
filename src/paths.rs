//! What the text of a path says, without a look at the disk.

use std::path::Path;

/// What starts the name of a built-in model or ramp, which stands in the place of a path.
pub(crate) const BUILTIN_PREFIX: &str = "builtin:";

/// `torus:64` for `builtin:torus:64`, and `None` for the path of a file.
pub(crate) fn builtin_name(path: &(impl AsRef<Path> + ?Sized)) -> Option<&str> {
    path.as_ref().to_str()?.strip_prefix(BUILTIN_PREFIX)
}

/// `torus` for `builtin:torus:64`, and `None` for the path of a file.
pub(crate) fn builtin_shape(path: &(impl AsRef<Path> + ?Sized)) -> Option<&str> {
    builtin_name(path)?.split(':').next()
}

/// Whether it has one of these extensions, in any letter case.
pub(crate) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let found = path.extension().unwrap_or_default();
    extensions.iter().any(|extension| found.eq_ignore_ascii_case(extension))
}

/// The last name in a path, as text. It is empty if there is none.
pub(crate) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// `Knight` for `Knight.glb`, `camp` for `camp.scene.toml`, and `torus` for `builtin:torus:64`.
pub(crate) fn model_name(file_name: &str) -> &str {
    if let Some(shape) = builtin_shape(file_name) {
        return shape;
    }
    let stem = file_name.rsplit_once('.').map_or(file_name, |(stem, _)| stem);
    stem.strip_suffix(".scene").unwrap_or(stem)
}
