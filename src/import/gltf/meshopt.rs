//! `EXT_meshopt_compression` and `KHR_meshopt_compression`.

use bytemuck::{cast_slice, cast_slice_mut};

use super::schema::Meshopt;
use crate::Result;
use crate::import::budget::Budget;
use crate::import::errors::broken;

pub(super) fn unpack(view: &Meshopt, packed: &[u8], budget: &Budget) -> Result<Vec<u8>> {
    let count = view.count.0;
    let stride = view.byte_stride.0;
    budget.claim(count, stride)?;

    let unpacked = match (view.mode.as_str(), stride) {
        ("ATTRIBUTES", _) => attributes(packed, count, stride).and_then(|words| unfilter(words, view)),
        ("TRIANGLES", 2) if count.is_multiple_of(3) => {
            meshopt::decode_index_buffer::<u16>(packed, count).ok().map(bytes)
        }
        ("TRIANGLES", 4) if count.is_multiple_of(3) => {
            meshopt::decode_index_buffer::<u32>(packed, count).ok().map(bytes)
        }
        ("INDICES", 2) => meshopt::decode_index_sequence::<u16>(packed, count).ok().map(bytes),
        ("INDICES", 4) => meshopt::decode_index_sequence::<u32>(packed, count).ok().map(bytes),
        _ => None,
    };
    unpacked.ok_or_else(|| broken("its meshopt data is damaged"))
}

fn bytes<T: bytemuck::Pod>(values: Vec<T>) -> Vec<u8> {
    cast_slice(&values).to_vec()
}

/// The crate's safe decoder takes the stride from a type, so there is one for each stride that glTF allows.
fn attributes(packed: &[u8], count: usize, stride: usize) -> Option<Vec<u32>> {
    #[derive(Clone)]
    struct PackedVertex<const WORDS: usize>([u32; WORDS]);

    impl<const WORDS: usize> Default for PackedVertex<WORDS> {
        fn default() -> Self {
            Self([0; WORDS])
        }
    }

    fn decode<const WORDS: usize>(packed: &[u8], count: usize) -> Option<Vec<u32>> {
        let vertices = meshopt::decode_vertex_buffer::<PackedVertex<WORDS>>(packed, count).ok()?;
        let mut words = Vec::with_capacity(count * WORDS);
        for vertex in &vertices {
            words.extend_from_slice(&vertex.0);
        }
        Some(words)
    }

    macro_rules! by_words {
        ($($words:literal)*) => {
            match (stride / 4, stride % 4) {
                $(($words, 0) => decode::<$words>(packed, count),)*
                _ => None,
            }
        };
    }
    by_words!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32
        33 34 35 36 37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63 64)
}

fn unfilter(mut words: Vec<u32>, view: &Meshopt) -> Option<Vec<u8>> {
    match (view.filter.as_deref().unwrap_or("NONE"), view.byte_stride.0) {
        ("NONE", _) => {}
        ("OCTAHEDRAL", 4) => meshopt::decode_filter_oct::<i8>(cast_slice_mut(&mut words)),
        ("OCTAHEDRAL", 8) => meshopt::decode_filter_oct::<i16>(cast_slice_mut(&mut words)),
        ("QUATERNION", 8) => meshopt::decode_filter_quat(cast_slice_mut(&mut words)),
        ("EXPONENTIAL", _) => meshopt::decode_filter_exp::<1>(cast_slice_mut(&mut words)),
        ("COLOR", 4) => meshopt::decode_filter_color::<u8>(cast_slice_mut(&mut words)),
        ("COLOR", 8) => meshopt::decode_filter_color::<u16>(cast_slice_mut(&mut words)),
        _ => return None,
    }
    Some(bytes(words))
}
