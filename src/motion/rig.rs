//! What is worked out once about an asset in order to move it, each part when it is first needed.

use std::sync::OnceLock;

use super::constraints;
use super::retarget::Figure;
use super::skeleton::{Correction, Skeleton};
use crate::asset::Asset;
use crate::asset::secondary::Constraint;

/// Every method must be given the same asset.
#[derive(Default)]
pub(super) struct Rig {
    corrections: Vec<Correction>,
    skeleton: OnceLock<Skeleton>,
    figure: OnceLock<Option<Figure>>,
    constraints: OnceLock<Vec<Constraint>>,
}

impl Rig {
    /// A fresh rig with one more correction.
    pub fn corrected(&self, correction: Correction) -> Self {
        Self { corrections: [&self.corrections[..], &[correction]].concat(), ..Self::default() }
    }

    pub fn skeleton(&self, asset: &Asset) -> &Skeleton {
        self.skeleton.get_or_init(|| Skeleton::of(asset, &self.corrections))
    }

    pub fn figure(&self, asset: &Asset) -> Option<&Figure> {
        self.figure.get_or_init(|| Figure::of(asset, self.skeleton(asset))).as_ref()
    }

    pub fn constraints(&self, asset: &Asset) -> &[Constraint] {
        self.constraints.get_or_init(|| constraints::in_order(asset))
    }
}
