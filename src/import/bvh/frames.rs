//! The motion: a row of numbers for each frame.

use glam::{DQuat, DVec3};

use super::hierarchy::{BvhSkeleton, Column, Quantity, fault};
use crate::asset::Transform;
use crate::asset::clip::{Clip, Property};
use crate::import::channels::{Keys, add_channel};
use crate::import::context::Context;
use crate::import::vertices::LARGEST_COORDINATE;
use crate::import::words::{WordReader, expect_number};
use crate::{Error, Result};

/// This is over two hours at 120 frames a second.
const MOST_FRAMES: usize = 1_000_000;
const LONGEST_FRAME_SECONDS: f64 = 3600.0;

pub(super) fn read(words: &mut WordReader, skeleton: &BvhSkeleton, context: &Context) -> Result<Clip> {
    let frame_count = read_frame_count(words)?;
    let frame_seconds = labelled_number(words, "Frame Time")?;
    if frame_count > 1 && !(frame_seconds > 0.0 && frame_seconds <= LONGEST_FRAME_SECONDS) {
        return Err(fault(&format!("the frame time must be above 0 and at most {LONGEST_FRAME_SECONDS} seconds")));
    }
    let column_count: usize = skeleton.columns.iter().map(|(_, columns)| columns.len()).sum();
    if column_count == 0 {
        return Err(fault("no joint has a channel"));
    }

    let mut tracks: Vec<JointKeys> =
        skeleton.columns.iter().map(|(node, columns)| JointKeys::new(*node, columns)).collect();
    let mut row = Vec::with_capacity(column_count);
    for frame in 0..frame_count {
        if !read_row(words, column_count, &mut row)? {
            return Err(fault(&format!("it has {frame} of its {frame_count} frames, so it is cut off")));
        }
        context.budget.claim(tracks.len(), size_of::<Transform>())?;
        let mut numbers = row.iter().copied();
        for track in &mut tracks {
            track.add_key(frame as f64 * frame_seconds, skeleton.nodes[track.node].rest, &mut numbers);
        }
    }
    if words.clone().next().is_some_and(|word| expect_number(Some(word)).is_ok()) {
        context.warn(format!("it has more than the {frame_count} frames that it states, and the rest are left out"));
    }

    let mut clip = Clip { name: context.stem(), ..Clip::default() };
    for track in tracks {
        for (property, keys) in track.channels {
            add_channel(&mut clip, track.node, property, keys, context);
        }
    }
    Ok(clip)
}

fn read_frame_count(words: &mut WordReader) -> Result<usize> {
    let count = labelled_number(words, "Frames")?;
    if count > MOST_FRAMES as f64 {
        return Err(Error::input(format!("it states more frames than the limit of {MOST_FRAMES}; split it")));
    }
    if count < 1.0 || count.fract() != 0.0 {
        return Err(fault("the number of frames must be a whole number, at least 1"));
    }
    Ok(count as usize)
}

/// The number after `Label:`, with any spacing and letter case.
fn labelled_number(words: &mut WordReader, label: &str) -> Result<f64> {
    let letters = |text: &str| text.replace(|letter: char| !letter.is_alphanumeric(), "").to_lowercase();
    let found = words.0.split_once(':').filter(|(before, _)| letters(before) == letters(label));
    let (_, rest) = found.ok_or_else(|| fault(&format!("`{label}:` is missing")))?;
    words.0 = rest;
    finite_number(words.next())
}

fn finite_number(word: Option<&str>) -> Result<f64> {
    let number = expect_number(word)?;
    if number.abs() <= LARGEST_COORDINATE { Ok(number) } else { Err(fault("a number is not finite")) }
}

/// Returns false at the end of the text. A row may run over several lines, but ends with one.
fn read_row(words: &mut WordReader, column_count: usize, row: &mut Vec<f64>) -> Result<bool> {
    row.clear();
    while row.len() < column_count {
        let Some(word) = words.next() else { return Ok(false) };
        row.push(finite_number(Some(word))?);
    }
    // Otherwise one number too many or too few would shift every later one to another joint.
    let rest = words.rest_of_line();
    if !rest.is_empty() && !rest.starts_with('#') {
        return Err(fault(&format!("a frame does not have one number for each of the {column_count} channels")));
    }
    Ok(true)
}

/// One joint's keys.
struct JointKeys<'a> {
    node: usize,
    columns: &'a [Column],
    channels: Vec<(Property, Keys)>,
}

impl<'a> JointKeys<'a> {
    fn new(node: usize, columns: &'a [Column]) -> Self {
        let mut channels = Vec::new();
        for (quantity, property) in [
            (Quantity::Position, Property::Translation),
            (Quantity::Rotation, Property::Rotation),
            (Quantity::Scale, Property::Scale),
        ] {
            if columns.iter().any(|column| column.quantity == quantity) {
                channels.push((property, Keys::linear()));
            }
        }
        Self { node, columns, channels }
    }

    /// A position stands in place of the offset, and the first rotation listed is the outermost.
    fn add_key(&mut self, time: f64, rest: Transform, numbers: &mut impl Iterator<Item = f64>) {
        let mut key = rest;
        for (column, number) in self.columns.iter().zip(numbers) {
            match column.quantity {
                Quantity::Position => key.translation[column.axis] = number,
                Quantity::Rotation => {
                    key.rotation *= DQuat::from_axis_angle(DVec3::AXES[column.axis], number.to_radians())
                }
                Quantity::Scale => key.scale[column.axis] = number,
            }
        }
        for (property, keys) in &mut self.channels {
            match property {
                Property::Translation => keys.push(time, key.translation.as_vec3().to_array()),
                Property::Rotation => keys.push(time, key.rotation.as_quat().to_array()),
                _ => keys.push(time, key.scale.as_vec3().to_array()),
            }
        }
    }
}
