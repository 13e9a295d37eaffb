//! One machine's part of a batch.

use std::str::FromStr;

use crate::{Error, Result};

/// The Kth of N parts of a [`Batch`](crate::Batch), counted from 1. It parses from `K/N`, and the default is the whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: u32,
    count: u32,
}

impl Shard {
    /// Fails unless `number` is from 1 to `count`.
    pub fn new(number: u32, count: u32) -> Result<Self> {
        if !(1..=count).contains(&number) {
            return Err(Error::usage(format!("there is no shard {number}/{count}; K/N counts K from 1 to N")));
        }
        Ok(Self { number, count })
    }

    pub(super) fn count(self) -> usize {
        self.count as usize
    }

    /// Whether this shard does an item. Items are dealt in turn, as neighbours tend to cost alike.
    pub(super) fn has(self, item: usize) -> bool {
        item % self.count() + 1 == self.number as usize
    }
}

impl Default for Shard {
    fn default() -> Self {
        Self { number: 1, count: 1 }
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if let Some((number, count)) = text.split_once('/')
            && let Ok(number) = number.trim().parse()
            && let Ok(count) = count.trim().parse()
        {
            return Self::new(number, count);
        }
        Err(Error::usage("write the shard as K/N, such as 1/4"))
    }
}
