//! What the decoders say of an image that they cannot read.

use crate::Error;

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    let cause = cause.to_string();
    let one_line = cause.split_whitespace().collect::<Vec<_>>().join(" ");
    Error::input(format!("the image is damaged or cut off ({one_line}); save it again"))
}

pub(super) fn unknown_format() -> Error {
    Error::input("not a PNG, JPEG, WebP, TGA, BMP, GIF, TIFF, DDS or KTX2 (Basis Universal) image; convert it to PNG")
}
