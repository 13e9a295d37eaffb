//! Limits on spelling out a scene graph whose parts may each be used many times.

use super::errors::{check_count, too_deep};
use crate::Result;

/// A small graph can spell out a vast tree.
const MOST_NODES: usize = 250_000;

/// The parts from the root down to the one that is being spelt out, by whatever the format calls each.
pub(super) struct Ancestry<Id> {
    path: Vec<Id>,
    deepest: usize,
    node_count: usize,
}

impl<Id: PartialEq> Ancestry<Id> {
    /// A part may have at most `deepest` others above it.
    pub fn new(deepest: usize) -> Self {
        Self { path: Vec::new(), deepest, node_count: 0 }
    }

    /// Whether a part would be inside itself here.
    pub fn contains(&self, id: &Id) -> bool {
        self.path.contains(id)
    }

    /// Steps down to a part that becomes one more node.
    pub fn enter(&mut self, id: Id) -> Result<()> {
        if self.path.len() > self.deepest {
            return Err(too_deep("its objects are", self.deepest));
        }
        self.node_count += 1;
        check_count("objects", self.node_count, MOST_NODES)?;
        self.path.push(id);
        Ok(())
    }

    pub fn leave(&mut self) {
        self.path.pop();
    }
}
