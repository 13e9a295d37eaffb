//! Checks on the numbers that users give.

use std::ops::RangeInclusive;

use crate::{Error, Result};

/// Single precision, which the GPU has, cannot go much further.
const FURTHEST: f64 = 1e30;

pub(super) fn finite(what: &str, number: f64) -> Result<()> {
    if !number.is_finite() {
        return Err(Error::usage(format!("{what} must be a finite number, not {number}")));
    }
    Ok(())
}

pub(super) fn within(what: &str, number: f64, range: RangeInclusive<f64>) -> Result<()> {
    finite(what, number)?;
    if !range.contains(&number) {
        return Err(Error::usage(format!("{what} must be from {} to {}, not {number}", range.start(), range.end())));
    }
    Ok(())
}

pub(super) fn point(what: &str, point: [f64; 3]) -> Result<()> {
    for coordinate in point {
        finite(what, coordinate)?;
        if coordinate.abs() > FURTHEST {
            return Err(Error::usage(format!("{what} is too far away")));
        }
    }
    Ok(())
}
