//! Typed arrays: interleaved, normalised and sparse.

use super::buffers::File;
use super::schema::{self, Shape, Whole};
use crate::Result;
use crate::import::budget::Budget;
use crate::import::errors::{about, broken};

/// An accessor without data, which is all zeros, may have this many elements.
const ZEROS_ALLOWANCE: u64 = 1 << 20;
/// It may have this many more for each byte of the file.
const ZEROS_A_BYTE: u64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum ComponentType {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    F32,
}

impl ComponentType {
    /// glTF gives a component's type as OpenGL's number for it.
    fn of(Whole(code): Whole) -> Result<Self> {
        match code {
            5120 => Ok(Self::I8),
            5121 => Ok(Self::U8),
            5122 => Ok(Self::I16),
            5123 => Ok(Self::U16),
            5124 => Ok(Self::I32),
            5125 => Ok(Self::U32),
            5126 => Ok(Self::F32),
            _ => Err(broken(format!("its component type {code} is unknown"))),
        }
    }

    fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
        }
    }

    /// The integer that stands for 1.
    fn full_scale(self) -> Option<f32> {
        match self {
            Self::I8 => Some(i8::MAX.into()),
            Self::U8 => Some(u8::MAX.into()),
            Self::I16 => Some(i16::MAX.into()),
            Self::U16 => Some(u16::MAX.into()),
            Self::I32 => Some(i32::MAX as f32),
            Self::U32 => Some(u32::MAX as f32),
            Self::F32 => None,
        }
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

#[derive(Clone, Copy)]
struct ElementLayout {
    count: usize,
    /// Numbers in each element.
    width: usize,
    component: ComponentType,
}

/// Elements whose bytes are known to be there.
#[derive(Clone, Copy)]
struct Elements<'a> {
    bytes: &'a [u8],
    stride: usize,
    component: ComponentType,
}

impl Elements<'_> {
    #[inline(always)]
    fn get(&self, element: usize, lane: usize) -> f64 {
        self.component.read(&self.bytes[element * self.stride + lane * self.component.size()..])
    }
}

/// The elements that replace some of an accessor's.
struct Sparse<'a> {
    count: usize,
    indices: Elements<'a>,
    values: Elements<'a>,
}

pub(super) struct Accessor<'a> {
    pub count: usize,
    /// Numbers in each element.
    pub width: usize,
    /// What a normalised integer is divided by.
    full_scale: Option<f32>,
    component: ComponentType,
    /// `None` is all zeros.
    dense: Option<Elements<'a>>,
    sparse: Option<Sparse<'a>>,
    budget: &'a Budget,
}

impl File<'_> {
    pub fn accessor(&self, index: usize) -> Result<Accessor<'_>> {
        let json = self.document.accessors.item("accessor", index)?;
        self.open_accessor(json).map_err(about("accessor", index, None))
    }

    fn open_accessor(&self, json: &schema::Accessor) -> Result<Accessor<'_>> {
        let count = json.count.0;
        let component = ComponentType::of(json.component_type)?;
        let width = match json.shape {
            Shape::Scalar => 1,
            Shape::Vec2 => 2,
            Shape::Vec3 => 3,
            Shape::Vec4 => 4,
            Shape::Mat4 => 16,
            Shape::Other => return Err(broken("its type does not suit its use")),
        };
        let layout = ElementLayout { count, width, component };

        let budget = &self.context.budget;
        let dense = match json.buffer_view.0 {
            Some(view) => Some(self.elements(view, json.byte_offset.0, layout)?),
            None if count as u64 > ZEROS_ALLOWANCE + budget.file_bytes() * ZEROS_A_BYTE => {
                return Err(budget.exceeded());
            }
            None => None,
        };
        let sparse = match &json.sparse {
            Some(sparse) if sparse.count.0 > 0 => Some(self.sparse(sparse, layout)?),
            _ => None,
        };
        let full_scale = if json.normalized == Some(true) { component.full_scale() } else { None };
        Ok(Accessor { count, width, full_scale, component, dense, sparse, budget })
    }

    fn elements(&self, view: usize, offset: usize, layout: ElementLayout) -> Result<Elements<'_>> {
        let bytes = self.view(view)?;
        let element_size = layout.component.size() * layout.width;
        let stride = match self.document.buffer_views[view].byte_stride.0 {
            None | Some(0) => element_size,
            Some(stride) => stride,
        };
        let needed = match layout.count {
            0 => 0,
            count => (count - 1).saturating_mul(stride).saturating_add(element_size),
        };
        match bytes.get(offset..) {
            Some(bytes) if bytes.len() >= needed && stride >= element_size => {
                Ok(Elements { bytes, stride, component: layout.component })
            }
            _ => Err(broken(format!("its {} elements do not fit in buffer view {view}", layout.count))),
        }
    }

    fn sparse(&self, json: &schema::Sparse, whole: ElementLayout) -> Result<Sparse<'_>> {
        let count = json.count.0;
        let index_layout =
            ElementLayout { count, width: 1, component: ComponentType::of(json.indices.component_type)? };
        let indices = self.elements(json.indices.buffer_view.0, json.indices.byte_offset.0, index_layout)?;
        for entry in 0..count {
            let index = indices.get(entry, 0);
            if !(0.0..whole.count as f64).contains(&index) {
                return Err(broken(format!("its sparse index {index} is not among its {} elements", whole.count)));
            }
        }
        let values =
            self.elements(json.values.buffer_view.0, json.values.byte_offset.0, ElementLayout { count, ..whole })?;
        Ok(Sparse { count, indices, values })
    }
}

impl Accessor<'_> {
    /// For colours, weights and rotations, whose integers can only be fractions, though some writers do not say so.
    pub fn normalised(self) -> Self {
        Self { full_scale: self.component.full_scale(), ..self }
    }

    /// A number as stored, or as Draco gives it, to the number it stands for.
    #[inline]
    pub fn scale(&self, stored: f32) -> f32 {
        match self.full_scale {
            Some(full_scale) => (stored / full_scale).max(-1.0),
            None => stored,
        }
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
            (Some(dense), Some(picks)) => picks.iter().map(|&index| element(dense, index as usize)).collect(),
            // Nearly all data is this, and a constant component lets the compiler drop the conversions.
            (Some(dense), None) if dense.component == ComponentType::F32 => {
                (0..count).map(|index| element(&Elements { component: ComponentType::F32, ..*dense }, index)).collect()
            }
            (Some(dense), None) => (0..count).map(|index| element(dense, index)).collect(),
        };

        let Some(sparse) = &self.sparse else { return Ok(values) };
        self.budget.claim(sparse.count, 1)?;
        for entry in 0..sparse.count {
            let index = sparse.indices.get(entry, 0) as u32;
            let place = match picks {
                Some(picks) => picks.binary_search(&index).ok(),
                None => Some(index as usize),
            };
            if let Some(place) = place {
                values[place] = element(&sparse.values, entry);
            }
        }
        Ok(values)
    }
}
