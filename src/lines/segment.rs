//! A straight part of a line, as the renderer found it.

use glam::{Vec2, Vec3};

/// Why a line is drawn. Where two coincide, the earlier kind is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Silhouette,
    Border,
    Crease,
    MaterialBorder,
    Intersection,
    /// Any of the others, behind a surface.
    Hidden,
}

impl Kind {
    /// Whether it bounds a shape, and so has the pen's full width.
    pub fn is_outline(self) -> bool {
        matches!(self, Self::Silhouette | Self::Border)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct End {
    /// In pixels.
    pub position: Vec2,
    /// As in the depth buffer.
    pub depth: f32,
    /// From -1 at the back of the stage to 1 at its front.
    pub nearness: f32,
    /// The place on the model, in about pixels. It stays the same as the model turns, so wobble and dashes follow it.
    pub anchor: Vec3,
}

impl End {
    pub fn lerp(self, other: Self, share: f32) -> Self {
        Self {
            position: self.position.lerp(other.position, share),
            depth: self.depth + (other.depth - self.depth) * share,
            nearness: self.nearness + (other.nearness - self.nearness) * share,
            anchor: self.anchor.lerp(other.anchor, share),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Segment {
    pub ends: [End; 2],
    pub kind: Kind,
    /// An index into the picture's pens.
    pub pen: usize,
    /// The ink's, as displayed.
    pub color: Vec3,
    /// From 0 in full light to 1 in shade.
    pub shade: f32,
    /// The background lies beside it.
    pub is_outer: bool,
    /// It may be one of many scraps: it is of a smooth contour, or of faces so small that it may be a scan's noise.
    pub is_rough: bool,
    /// A rough silhouette that is wanted only where no other runs.
    pub is_spare: bool,
    /// From 0 for a scan's noise to 1.
    pub significance: f32,
}

impl Segment {
    pub fn length(&self) -> f32 {
        self.ends[0].position.distance(self.ends[1].position)
    }
}
