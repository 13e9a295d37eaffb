//! The frames of a sheet, before they are packed.

use crate::Image;
use crate::export::playback::Playback;
use crate::export::region::Region;

/// One clip in one direction.
pub(crate) struct Tag {
    pub name: String,
    pub playback: Playback,
    pub cells: Vec<Cell>,
}

/// One frame.
pub(crate) struct Cell {
    /// The part of the whole cell that the images hold.
    pub kept: Region,
    /// There is an image for each of the sheet's planes.
    pub images: Vec<Image>,
    /// The named layers' indices, from the bottom up.
    pub layer_order: Vec<usize>,
    /// For each of the sheet's bones, in pixels from the whole cell's top left corner.
    pub bone_positions: Vec<[f64; 2]>,
}

/// One of the images that each page has. All have one layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Plane {
    pub layer: Layer,
    pub map: Map,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layer {
    Main,
    /// An index into the sheet's layer names. It lies over the main layer.
    Named(usize),
    /// The shadow on the ground, which lies under the main layer.
    GroundShadow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Map {
    Color,
    Normal,
    Depth,
}

impl Layer {
    pub fn plane(self, map: Map) -> Plane {
        Plane { layer: self, map }
    }
}

impl Map {
    /// The value where there is no surface.
    pub fn blank(self) -> [u8; 3] {
        const FACING_THE_VIEWER: [u8; 3] = [128, 128, 255];
        match self {
            Self::Normal => FACING_THE_VIEWER,
            Self::Color | Self::Depth => [0; 3],
        }
    }
}
