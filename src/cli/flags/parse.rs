//! Parsers for the values of flags.

use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// `WxH`, or one number for a square.
pub(crate) fn size(text: &str) -> Result<[u32; 2]> {
    let (width, height) = text.split_once(['x', 'X', '×', ',']).unwrap_or((text, text));
    match (width.trim().parse(), height.trim().parse()) {
        (Ok(width), Ok(height)) if width > 0 && height > 0 => Ok([width, height]),
        _ => Err(Error::usage("write the size in pixels as WxH, such as 1920x1080")),
    }
}

/// `X,Y,Z`.
pub(crate) fn vector(text: &str) -> Result<[f64; 3]> {
    let numbers: Vec<_> = text.split(',').map(|part| part.trim().parse()).collect();
    match numbers[..] {
        [Ok(x), Ok(y), Ok(z)] => Ok([x, y, z]),
        _ => Err(Error::usage("write three numbers as X,Y,Z")),
    }
}

/// `KEY=VALUE`. The value may be in quotes, as it is in a style file.
pub(crate) fn assignment(text: &str) -> Result<(String, String)> {
    let Some((key, value)) = text.split_once('=') else {
        return Err(Error::usage("write KEY=VALUE, as in cel.shades=3"));
    };
    Ok((key.trim().to_owned(), unquoted(value.trim()).to_owned()))
}

fn unquoted(text: &str) -> &str {
    let between = |quote: char| text.strip_prefix(quote)?.strip_suffix(quote);
    between('"').or(between('\'')).unwrap_or(text)
}

/// `BONE=MODEL`.
pub(crate) fn attachment(text: &str) -> Result<(String, PathBuf)> {
    match text.split_once('=') {
        Some((bone, model)) if !bone.is_empty() && !model.is_empty() => Ok((bone.to_owned(), model.into())),
        _ => Err(Error::usage("write BONE=MODEL, as in rightHand=sword.glb")),
    }
}

/// `MATERIAL=IMAGE`, or an image alone for every material.
pub(crate) fn texture(text: &str) -> Result<(String, PathBuf)> {
    let (material, image) = match text.split_once('=') {
        // A file's own name may hold the sign.
        Some(parts) if !Path::new(text).is_file() => parts,
        _ => ("*", text),
    };
    if image.is_empty() {
        return Err(Error::usage("write IMAGE or MATERIAL=IMAGE, as in skin=red.png"));
    }
    Ok((material.to_owned(), image.into()))
}

/// `NAME=WEIGHT`, or a name alone for a weight of 1.
pub(crate) fn weighted(text: &str) -> Result<(String, f32)> {
    let (name, weight) = text.rsplit_once('=').unwrap_or((text, "1"));
    match weight.trim().parse() {
        Ok(weight) => Ok((name.to_owned(), weight)),
        Err(_) => Err(Error::usage("write NAME=WEIGHT, as in smile=0.5")),
    }
}
