//! Typed arrays: interleaved, normalised and sparse.

use super::buffers::File;
use super::schema::{self, Shape, SparsePart};
use crate::import::budget::Budget;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Component {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    F32,
}

impl Component {
    fn of(code: usize) -> Result<Self> {
        let known = [Self::I8, Self::U8, Self::I16, Self::U16, Self::I32, Self::U32, Self::F32];
        known
            .get(code.wrapping_sub(5120))
            .copied()
            .ok_or_else(|| broken(format!("its component type {code} is unknown")))
    }

    fn size(self) -> usize {
        [1, 1, 2, 2, 4, 4, 4][self as usize]
    }

    /// The integer that stands for 1.
    fn full_scale(self) -> f32 {
        [127.0, 255.0, 32_767.0, 65_535.0, i32::MAX as f32, u32::MAX as f32, 1.0][self as usize]
    }

    #[inline(always)]
    fn read(self, bytes: &[u8]) -> f64 {
        match self {
            Self::I8 => (bytes[0] as i8).into(),
            Self::U8 => bytes[0].into(),
            Self::I16 => i16::from_le_bytes([bytes[0], bytes[1]]).into(),
            Self::U16 => u16::from_le_bytes([bytes[0], bytes[1]]).into(),
            Self::I32 => i32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
            Self::U32 => u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
            Self::F32 => f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
        }
    }
}

/// Elements whose bytes are known to be there.
#[derive(Clone, Copy)]
struct Elements<'a> {
    bytes: &'a [u8],
    stride: usize,
    component: Component,
}

impl Elements<'_> {
    #[inline(always)]
    fn get(&self, element: usize, lane: usize) -> f64 {
        self.component.read(&self.bytes[element * self.stride + lane * self.component.size()..])
    }
}

pub(super) struct Accessor<'a> {
    pub count: usize,
    /// Numbers in each element.
    pub width: usize,
    /// What a normalised integer is divided by.
    full_scale: Option<f32>,
    component: Component,
    /// `None` is all zeros.
    dense: Option<Elements<'a>>,
    /// How many elements are replaced, which ones, and by what.
    sparse: Option<(usize, Elements<'a>, Elements<'a>)>,
    budget: &'a Budget,
}

fn broken(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("{cause}; export it again"))
}

impl File<'_> {
    pub fn accessor(&self, index: usize) -> Result<Accessor<'_>> {
        let described = self.document.accessors.item("accessor", index)?;
        self.open_accessor(described).map_err(|error| error.about(format_args!("accessor {index}")))
    }

    fn open_accessor(&self, described: &schema::Accessor) -> Result<Accessor<'_>> {
        let (count, component) = (described.count.0, Component::of(described.component_type.0)?);
        let width = match described.shape {
            Shape::Scalar => 1,
            Shape::Vec2 => 2,
            Shape::Vec3 => 3,
            Shape::Vec4 => 4,
            Shape::Mat4 => 16,
            Shape::Other => return Err(broken("its type does not suit its use")),
        };
        let elements = |view: usize, offset: usize, count: usize, component: Component, width: usize| {
            let (bytes, size) = (self.view(view)?, component.size() * width);
            let stride = self.document.buffer_views[view].byte_stride.0.filter(|&stride| stride > 0).unwrap_or(size);
            let needed = count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(size));
            let bytes = bytes.get(offset..).filter(|bytes| bytes.len() >= needed && stride >= size);
            let too_many = || broken(format!("its {count} elements do not fit in buffer view {view}"));
            Ok(Elements { bytes: bytes.ok_or_else(too_many)?, stride, component })
        };
        let dense =
            described.buffer_view.0.map(|view| elements(view, described.byte_offset.0, count, component, width));
        let sparse = described.sparse.as_ref().filter(|sparse| sparse.count.0 > 0).map(|sparse| {
            let part = |part: &SparsePart, component, width| {
                elements(part.buffer_view.0, part.byte_offset.0, sparse.count.0, component, width)
            };
            let indices = part(&sparse.indices, Component::of(sparse.indices.component_type.0)?, 1)?;
            match (0..sparse.count.0)
                .map(|entry| indices.get(entry, 0))
                .find(|index| !(0.0..count as f64).contains(index))
            {
                Some(index) => Err(broken(format!("its sparse index {index} is not among its {count} elements"))),
                None => Ok((sparse.count.0, indices, part(&sparse.values, component, width)?)),
            }
        });
        let budget = &self.context.budget;
        if dense.is_none() && count as u64 > (1 << 20) + budget.file_bytes() * 16 {
            return Err(budget.exceeded());
        }
        let is_normalised = described.normalized == Some(true) && component != Component::F32;
        let full_scale = is_normalised.then(|| component.full_scale());
        Ok(Accessor {
            count,
            width,
            full_scale,
            component,
            dense: dense.transpose()?,
            sparse: sparse.transpose()?,
            budget,
        })
    }
}

impl Accessor<'_> {
    /// For colours, weights and rotations, whose integers can only be fractions, though some writers do not say so.
    pub fn normalised(self) -> Self {
        Self { full_scale: (self.component != Component::F32).then(|| self.component.full_scale()), ..self }
    }

    /// A number as stored, or as Draco gives it, to the number it stands for.
    #[inline]
    pub fn scale(&self, stored: f32) -> f32 {
        self.full_scale.map_or(stored, |full_scale| (stored / full_scale).max(-1.0))
    }

    /// The elements at `picks`, which must ascend and be in range, or all of them; each cut or zero-padded to `N`.
    pub fn floats<const N: usize>(&self, picks: Option<&[u32]>) -> Result<Vec<[f32; N]>> {
        self.read(picks, |stored| self.scale(stored as f32))
    }

    pub fn indices(&self) -> Result<Vec<u32>> {
        // A negative or fractional index becomes one that no mesh has.
        let index = |stored: f64| if f64::from(stored as u32) == stored { stored as u32 } else { u32::MAX };
        Ok(self.read::<u32, 1>(None, index)?.into_flattened())
    }

    fn read<T: Copy + Default, const N: usize>(
        &self,
        picks: Option<&[u32]>,
        convert: impl Fn(f64) -> T,
    ) -> Result<Vec<[T; N]>> {
        let count = picks.map_or(self.count, <[u32]>::len);
        self.budget.claim(count, size_of::<[T; N]>())?;
        let element = |from: &Elements, index: usize| {
            std::array::from_fn(|lane| if lane < self.width { convert(from.get(index, lane)) } else { T::default() })
        };
        let mut values: Vec<[T; N]> = match (&self.dense, picks) {
            (None, _) => vec![[T::default(); N]; count],
            // Nearly all data is this, and a constant component lets the compiler drop the conversions.
            (Some(dense @ Elements { component: Component::F32, .. }), None) => {
                (0..count).map(|index| element(&Elements { component: Component::F32, ..*dense }, index)).collect()
            }
            (Some(dense), None) => (0..count).map(|index| element(dense, index)).collect(),
            (Some(dense), Some(picks)) => picks.iter().map(|&index| element(dense, index as usize)).collect(),
        };
        if let Some((entries, indices, replacements)) = &self.sparse {
            self.budget.claim(*entries, 1)?;
            for entry in 0..*entries {
                let index = indices.get(entry, 0) as u32;
                if let Ok(place) = picks.map_or(Ok(index as usize), |picks| picks.binary_search(&index)) {
                    values[place] = element(replacements, entry);
                }
            }
        }
        Ok(values)
    }
}
