//! Biovision Hierarchy: a skeleton and one clip, as text.

mod frames;
mod hierarchy;

use super::Axis;
use super::context::Context;
use super::words::{WordReader, at_line};
use crate::asset::Asset;
use crate::{Result, text};

pub(super) fn import(bytes: &[u8], context: &Context) -> Result<Asset> {
    let text = text::to_utf8(bytes);
    let mut words = WordReader(&text);
    read(&mut words, context).map_err(|error| at_line(error, text.as_bytes(), words.0.len()))
}

fn read(words: &mut WordReader, context: &Context) -> Result<Asset> {
    let skeleton = hierarchy::read(words, &context.budget)?;
    let clip = frames::read(words, &skeleton, context)?;
    Ok(Asset {
        format: "BVH",
        file_to_world: context.options.upright(Axis::PositiveY),
        nodes: skeleton.nodes,
        clips: vec![clip],
        ..Asset::default()
    })
}
