//! The numbers after a PLY header, in any of its three encodings.

use glam::DVec3;

use super::header::{Element, PlyEncoding, Scalar};
use crate::import::errors::broken;
use crate::import::words::{WordReader, expect_number};
use crate::{Error, Result, memory};

/// What a vertex takes once it is read.
const WORKING_BYTES_A_RECORD: u64 = 48;

pub(super) enum Data<'a> {
    Text(WordReader<'a>),
    Binary(&'a [u8], PlyEncoding),
}

/// One vertex, face or other element.
#[derive(Default)]
pub(super) struct Record {
    numbers: Vec<f64>,
    /// Where each property's numbers start, and then where the last one's end.
    starts: Vec<usize>,
}

impl Record {
    pub fn list(&self, property: usize) -> &[f64] {
        &self.numbers[self.starts[property]..self.starts[property + 1]]
    }

    pub fn get(&self, property: usize) -> f64 {
        self.list(property).first().copied().unwrap_or_default()
    }

    pub fn vector(&self, properties: [usize; 3]) -> DVec3 {
        DVec3::from_array(properties.map(|property| self.get(property)))
    }
}

impl Data<'_> {
    fn remaining(&self) -> usize {
        match self {
            Self::Text(words) => words.0.len(),
            Self::Binary(bytes, _) => bytes.len(),
        }
    }

    /// Hands each of an element's records to `visit`.
    pub fn read(&mut self, element: &Element, mut visit: impl FnMut(&Record) -> Result<()>) -> Result<()> {
        let Element { name, count, properties } = element;
        if properties.is_empty() {
            return Ok(());
        }
        let least_bytes: usize = match self {
            Self::Text(_) => properties.len(),
            Self::Binary(..) => {
                properties.iter().map(|property| property.length.unwrap_or(property.scalar).size()).sum()
            }
        };
        let remaining = self.remaining();
        if count.saturating_mul(least_bytes) > remaining {
            let cause = format!("it states {count} of `{name}`, more than the {remaining} bytes left can hold");
            return Err(broken(format!("{cause}, so it is cut off")));
        }
        memory::ensure_room(*count as u64 * WORKING_BYTES_A_RECORD)?;

        let mut record = Record::default();
        for index in 0..*count {
            let about_record = |error: Error| error.about(format!("{name} {} of {count}", index + 1));
            self.read_record(element, &mut record).map_err(about_record)?;
            visit(&record).map_err(about_record)?;
        }
        Ok(())
    }

    fn read_record(&mut self, element: &Element, record: &mut Record) -> Result<()> {
        record.numbers.clear();
        record.starts.clear();
        for property in &element.properties {
            record.starts.push(record.numbers.len());
            let length = match property.length {
                Some(scalar) => self.number(scalar)?,
                None => 1.0,
            };
            if !(0.0..=self.remaining().max(1) as f64).contains(&length) || length.fract() != 0.0 {
                return Err(broken(format!("its list of {length} numbers does not fit, so it may be cut off")));
            }
            for _ in 0..length as usize {
                record.numbers.push(self.number(property.scalar)?);
            }
        }
        record.starts.push(record.numbers.len());
        if let Self::Text(words) = self {
            // Columns that the header does not declare must not shift the next record.
            words.rest_of_line();
        }
        Ok(())
    }

    #[inline]
    fn number(&mut self, scalar: Scalar) -> Result<f64> {
        let (bytes, encoding) = match self {
            Self::Text(words) => return expect_number(words.next()),
            Self::Binary(bytes, encoding) => (bytes, *encoding),
        };
        let Some(field) = bytes.split_off(..scalar.size()) else {
            return Err(broken("the file is cut off"));
        };
        let append = |bits: u64, byte: &u8| (bits << 8) | u64::from(*byte);
        let bits = if encoding == PlyEncoding::BigEndian {
            field.iter().fold(0, append)
        } else {
            field.iter().rfold(0, append)
        };

        Ok(match scalar {
            Scalar::Unsigned(_) => bits as f64,
            Scalar::Signed(size) => {
                // Shifting up and back spreads the sign.
                let unused_bits = u64::BITS as usize - 8 * size;
                ((bits << unused_bits) as i64 >> unused_bits) as f64
            }
            Scalar::Float(4) => f32::from_bits(bits as u32).into(),
            Scalar::Float(_) => f64::from_bits(bits),
        })
    }
}
