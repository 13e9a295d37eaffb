//! The point that a model stands on and turns about.

use glam::DVec3;

use crate::Scene;
use crate::geometry::Bounds;
use crate::scene::instance::Visibility;

/// How far the model's middle may be from its origin, as a share of its width.
/// An origin at the edge, as CAD leaves it, would swing the model round instead of turning it.
const MOST_OFF_CENTRE: f64 = 0.45;
/// How far it may reach below its origin, as a share of its height.
const MOST_SUNKEN: f64 = 0.1;

/// The origin, where an artist has stood the model on it, and otherwise the middle of its underside.
pub(super) fn ground_point(scene: &Scene) -> DVec3 {
    let bounds = rest_bounds(scene);
    let centre = bounds.centre();
    let size = bounds.max - bounds.min;

    let off_centre = centre.x.abs().max(centre.z.abs());
    let is_over_origin = off_centre <= MOST_OFF_CENTRE * size.x.max(size.z);
    let axis = if is_over_origin { DVec3::ZERO } else { centre };

    // A model that stands on its origin may sink in a little, or hover.
    let stands_at_zero = (-MOST_SUNKEN * size.y..=size.max_element()).contains(&bounds.min.y);
    let floor = if stands_at_zero { 0.0 } else { bounds.min.y };
    axis.with_y(floor)
}

/// The whole of each model with nothing attached, so that sheets of other clips, parts or gear agree.
fn rest_bounds(scene: &Scene) -> Bounds {
    let mut rest = scene.clone();
    for instance in &mut rest.instances {
        instance.clip = None;
        let is_attached = instance.parent.is_some();
        instance.visibility.fill(if is_attached { Visibility::Hidden } else { Visibility::Shown });
    }
    rest.pose().bounds()
}
