//! The joints, and which numbers of a frame move each.

use crate::asset::Node;
use crate::import::budget::Budget;
use crate::import::errors::{check_count, quoted};
use crate::import::vertices::LARGEST_COORDINATE;
use crate::import::words::WordReader;
use crate::{Error, Result};

const MOST_JOINTS: usize = 10_000;
/// Three each of position, rotation and scale.
const MOST_CHANNELS_OF_JOINT: usize = 9;

#[derive(Default)]
pub(super) struct BvhSkeleton {
    pub nodes: Vec<Node>,
    /// In the order of a frame's numbers: a node, and what its numbers mean.
    pub columns: Vec<(usize, Vec<Column>)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Column {
    pub quantity: Quantity,
    /// 0 to 2 for X to Z.
    pub axis: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quantity {
    Position,
    Rotation,
    Scale,
}

/// Reads up to and including the word `MOTION`. Keywords may be in any letter case.
pub(super) fn read(words: &mut WordReader, budget: &Budget) -> Result<BvhSkeleton> {
    let mut skeleton = BvhSkeleton::default();
    // The joints whose braces are open, outermost first.
    let mut open: Vec<usize> = Vec::new();
    loop {
        let word = words.next().ok_or_else(|| fault("the file ends before its MOTION, so it is cut off"))?;
        let joint = open.last().copied();
        match (word.to_ascii_uppercase().as_str(), joint) {
            (comment, _) if comment.starts_with('#') || comment.starts_with("//") => _ = words.rest_of_line(),
            ("HIERARCHY", None) => {}
            ("ROOT", None) | ("JOINT", Some(_)) => {
                let name = read_name(words)?;
                open.push(skeleton.add_node(name, joint)?);
            }
            ("END", Some(parent)) => {
                read_name(words)?;
                let name = budget.copy_name(&skeleton.nodes[parent].name)? + "_end";
                open.push(skeleton.add_node(name, joint)?);
            }
            ("OFFSET", Some(joint)) => {
                let offset = words.three_numbers()?;
                if !offset.is_finite() || offset.abs().max_element() > LARGEST_COORDINATE {
                    return Err(fault("an offset is not a finite number"));
                }
                skeleton.nodes[joint].rest.translation = offset;
            }
            ("CHANNELS", Some(joint)) => {
                if skeleton.columns.last().is_some_and(|&(last, _)| last == joint) {
                    return Err(fault("a joint has two lists of channels"));
                }
                skeleton.columns.push((joint, read_columns(words)?));
            }
            ("}", Some(_)) => _ = open.pop(),
            ("MOTION", None) => return Ok(skeleton),
            ("MOTION", Some(joint)) => {
                return Err(fault(&format!("joint {} has no closing brace", quoted(&skeleton.nodes[joint].name))));
            }
            _ => return Err(fault(&format!("{} does not belong here in a BVH hierarchy", quoted(word)))),
        }
    }
}

impl BvhSkeleton {
    fn add_node(&mut self, name: String, parent: Option<usize>) -> Result<usize> {
        check_count("joints", self.nodes.len() + 1, MOST_JOINTS)?;
        self.nodes.push(Node { name, parent, ..Node::default() });
        Ok(self.nodes.len() - 1)
    }
}

/// All that stands before the opening brace, which is read too. A name may hold spaces.
fn read_name(words: &mut WordReader) -> Result<String> {
    let before_brace = words.0.split_once('{').filter(|(name, _)| !name.trim().contains(['\n', '\r']));
    let (name, rest) = before_brace.ok_or_else(|| fault("a joint has no opening brace"))?;
    words.0 = rest;
    Ok(name.trim().trim_matches('"').to_owned())
}

fn read_columns(words: &mut WordReader) -> Result<Vec<Column>> {
    let count = words.next().and_then(|word| word.parse().ok());
    let Some(count @ 0..=MOST_CHANNELS_OF_JOINT) = count else {
        return Err(fault(&format!("a joint must have 0 to {MOST_CHANNELS_OF_JOINT} channels")));
    };
    let mut columns = Vec::new();
    for _ in 0..count {
        let word = words.next().unwrap_or_default();
        let Some(column) = column(word) else {
            return Err(fault(&format!("{} is not a channel such as Xrotation", quoted(word))));
        };
        columns.push(column);
    }
    Ok(columns)
}

fn column(word: &str) -> Option<Column> {
    let word = word.to_ascii_lowercase();
    let (axis, quantity) = word.split_at_checked(1)?;
    let quantity = match quantity {
        "position" => Quantity::Position,
        "rotation" => Quantity::Rotation,
        "scale" => Quantity::Scale,
        _ => return None,
    };
    Some(Column { quantity, axis: "xyz".find(axis)? })
}

pub(super) fn fault(cause: &str) -> Error {
    Error::input(format!("{cause}; mend it or export the file again"))
}
