//! Which values of its type a setting takes.

use std::fmt::Display;

use super::value::{Length, Ramp, RampSource, Thresholds, Value};
use crate::{Error, Result};

const SAMPLE_COUNTS: [u32; 5] = [1, 2, 4, 8, 16];

/// The most colours in a list whose setting states no limit.
const MOST_COLORS: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Limits {
    Any,
    /// The least and the greatest number. Of a length, its pixels; of a list of colours, how many.
    Range(f32, f32),
    /// A number of samples for each pixel that a device may offer.
    SampleCount,
    /// Colours whose order makes no gradient, so an image gives them from wherever they are in it.
    Palette,
}

impl Limits {
    /// The least and the greatest number.
    pub fn range(self) -> (f32, f32) {
        match self {
            Self::Range(least, most) => (least, most),
            Self::Any | Self::SampleCount | Self::Palette => (f32::MIN, f32::MAX),
        }
    }

    /// The limits in words, such as "1 to 256".
    pub(super) fn describe(self) -> String {
        if self == Self::SampleCount {
            return SAMPLE_COUNTS.map(|count| count.to_string()).join(", ");
        }
        let (least, most) = self.range();
        format!("{least} to {most}")
    }

    /// An error quotes `written`, which is the value as the user gave it.
    pub(super) fn check(self, value: &Value, written: &dyn Display) -> Result<()> {
        match value {
            Value::Integer(number) => self.check_integer(*number as f32, written),
            Value::Number(number) => self.check_number(*number, "a number", written),
            Value::Length(Length::Pixels(pixels)) => {
                self.check_number(*pixels, "a percentage such as 0.3%, or pixels", written)
            }
            Value::Length(Length::Percent(percent)) => {
                Self::Range(0.0, Length::MOST_PERCENT).check_number(*percent, "a percentage", written)
            }
            Value::Thresholds(thresholds) => self.check_thresholds(&thresholds.0, written),
            Value::Colors(colors) | Value::Ramp(Ramp { source: RampSource::Colors(colors), .. }) => {
                self.check_color_count(colors.len())
            }
            Value::Switch(_) | Value::Color(_) | Value::Choice(_) | Value::Ramp(_) => Ok(()),
            Value::Map(_) | Value::Image(_) => Ok(()),
        }
    }

    /// Fails for a number outside the range, and for NaN.
    pub(super) fn check_number(self, number: f32, what: &str, written: &dyn Display) -> Result<()> {
        let (least, most) = self.range();
        if !(least..=most).contains(&number) {
            return Err(Error::usage(format!("must be {what} from {least} to {most}, not `{written}`")));
        }
        Ok(())
    }

    pub(super) fn check_integer(self, number: f32, written: &dyn Display) -> Result<()> {
        if self == Self::SampleCount && !SAMPLE_COUNTS.iter().any(|&count| count as f32 == number) {
            return Err(Error::usage(format!("must be one of {}, not `{written}`", self.describe())));
        }

        self.check_number(number, "a whole number", written)?;
        if number.fract() != 0.0 {
            return Err(Error::usage(format!("must be a whole number, not `{written}`")));
        }
        Ok(())
    }

    fn check_thresholds(self, numbers: &[f32], written: &dyn Display) -> Result<()> {
        for number in numbers {
            self.check_number(*number, "numbers", number)?;
        }
        if !numbers.is_sorted() {
            return Err(Error::usage(format!("must be in rising order, not `{written}`")));
        }
        check_at_most(Thresholds::MOST, numbers.len())
    }

    fn check_color_count(self, count: usize) -> Result<()> {
        let Self::Range(least, most) = self else {
            return check_at_most(MOST_COLORS, count);
        };
        if count < least as usize {
            return Err(Error::usage(format!("needs at least {least} colour")));
        }
        check_at_most(most as usize, count)
    }
}

fn check_at_most(most: usize, count: usize) -> Result<()> {
    if count > most {
        return Err(Error::usage(format!("takes at most {most} values, not {count}")));
    }
    Ok(())
}
