//! Axis-aligned boxes.

use glam::DVec3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub min: DVec3,
    pub max: DVec3,
}

impl Bounds {
    pub const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        let mut bounds = Self::EMPTY;
        points.into_iter().for_each(|point| bounds.include(point));
        bounds
    }

    pub fn include(&mut self, point: DVec3) {
        (self.min, self.max) = (self.min.min(point), self.max.max(point));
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

    /// Half the diagonal. Never zero, so that even a single point can be framed.
    pub fn radius(&self) -> f64 {
        Some(self.min.distance(self.max) / 2.0).filter(|radius| *radius > 0.0).unwrap_or(1.0)
    }

    pub fn corners(&self) -> [DVec3; 8] {
        let pick = |corner: usize, axis: usize| if corner >> axis & 1 == 0 { self.min[axis] } else { self.max[axis] };
        std::array::from_fn(|corner| DVec3::from_array(std::array::from_fn(|axis| pick(corner, axis))))
    }
}
