//! The numbers after a PLY header, in any of its three encodings.

use super::header::{Element, Encoding, Scalar};
use crate::import::words::{Words, expect_number};
use crate::{Error, Result, memory};

pub(super) enum Data<'a> {
    Text(Words<'a>),
    Binary(&'a [u8], Encoding),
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
        let sizes = properties.iter().map(|property| property.length.unwrap_or(property.scalar).size());
        let least_bytes = if matches!(self, Self::Text(_)) { properties.len() } else { sizes.sum() };
        if count.saturating_mul(least_bytes) > self.remaining() {
            let cause =
                format!("it states {count} of `{name}`, more than the {} bytes left can hold", self.remaining());
            return Err(Error::input(format!("{cause}, so it is cut off; export it again")));
        } else if properties.is_empty() {
            return Ok(());
        }
        memory::ensure_room(*count as u64 * 48)?;
        let mut record = Record::default();
        (0..*count).try_for_each(|index| {
            let outcome = self.read_record(element, &mut record).and_then(|()| visit(&record));
            outcome.map_err(|error| error.about(format!("{name} {} of {count}", index + 1)))
        })
    }

    fn read_record(&mut self, element: &Element, record: &mut Record) -> Result<()> {
        record.numbers.clear();
        record.starts.clear();
        for property in &element.properties {
            record.starts.push(record.numbers.len());
            let length = property.length.map_or(Ok(1.0), |scalar| self.number(scalar))?;
            if !(0.0..=self.remaining().max(1) as f64).contains(&length) || length.fract() != 0.0 {
                return Err(Error::input(format!(
                    "its list of {length} numbers does not fit, so it may be cut off; export it again"
                )));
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
        let field =
            bytes.split_off(..scalar.size()).ok_or_else(|| Error::input("the file is cut off; export it again"))?;
        let append = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        let bits =
            if encoding == Encoding::BigEndian { field.iter().fold(0, append) } else { field.iter().rfold(0, append) };
        Ok(match scalar {
            Scalar::Unsigned(_) => bits as f64,
            Scalar::Signed(size) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            Scalar::Float(4) => f32::from_bits(bits as u32).into(),
            Scalar::Float(_) => f64::from_bits(bits),
        })
    }
}
