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
    /// A line of any other kind is this while a surface hides it.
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
    /// The position is in pixels.
    pub position: Vec2,
    /// This is the value that the depth buffer would hold.
    pub depth: f32,
    /// This runs from -1 at the back of the stage to 1 at its front.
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
    /// This is an index into the picture's pens.
    pub pen: usize,
    /// The ink's colour is a displayed one, not a linear one.
    pub color: Vec3,
    /// This runs from 0 in full light to 1 in shade.
    pub shade: f32,
    /// The background lies beside the segment.
    pub is_outer: bool,
    /// The segment may overlap others. It comes from a smooth contour, or from faces so small that they may be noise.
    pub is_noisy: bool,
    /// The segment is a mesh's own silhouette edge, which is drawn only where the smooth contour misses.
    pub is_fallback: bool,
    /// This runs from 0 for a scan's noise to 1 for a true edge.
    pub significance: f32,
}

impl Segment {
    /// Whether it may be one of many overlapping pieces of one silhouette.
    pub(super) fn is_fragment(&self) -> bool {
        self.is_noisy && self.kind == Kind::Silhouette
    }

    pub fn length(&self) -> f32 {
        self.ends[0].position.distance(self.ends[1].position)
    }
}
