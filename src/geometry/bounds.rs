//! Axis-aligned boxes.

use glam::{BVec3, DVec3, Vec3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub min: DVec3,
    pub max: DVec3,
}

impl Bounds {
    pub const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        let mut bounds = Self::EMPTY;
        for point in points {
            bounds.include(point);
        }
        bounds
    }

    pub fn of_positions(positions: &[Vec3]) -> Self {
        Self::of(positions.iter().map(|position| position.as_dvec3()))
    }

    pub fn include(&mut self, point: DVec3) {
        self.min = self.min.min(point);
        self.max = self.max.max(point);
    }

    pub fn is_empty(&self) -> bool {
        self.min.x > self.max.x
    }

    /// These bounds, or a unit cube where there is nothing to bound.
    pub fn or_unit(self) -> Self {
        if self.is_empty() { Self { min: DVec3::splat(-0.5), max: DVec3::splat(0.5) } } else { self }
    }

    pub fn centre(&self) -> DVec3 {
        self.min.midpoint(self.max)
    }

    /// Half the diagonal. It is never zero, so that even a single point can be framed.
    pub fn radius(&self) -> f64 {
        let radius = self.min.distance(self.max) / 2.0;
        if radius > 0.0 { radius } else { 1.0 }
    }

    pub fn corners(&self) -> [DVec3; 8] {
        // Each bit of a corner's number picks one axis's end.
        std::array::from_fn(|corner| {
            let is_at_max = BVec3::new(corner & 1 != 0, corner & 2 != 0, corner & 4 != 0);
            DVec3::select(is_at_max, self.max, self.min)
        })
    }
}
