//! One scale and one pivot for every frame of a sheet.

use glam::{DMat3, DVec2, DVec3, UVec2};
use rayon::prelude::*;

use super::SpriteOptions;
use crate::asset::Lens;
use crate::asset::material::OutlineWidth;
use crate::geometry::Bounds;
use crate::render::{Shot, ground_shadow_of};
use crate::scene::viewpoint::{Viewpoint, orbit};
use crate::style::settings::Shading;
use crate::{Error, Result, Scene, Style};

const DEFAULT_CELL: [u32; 2] = [128; 2];

pub(super) struct Framing {
    pub shot: Shot,
    /// The point in the world that the model stands on and turns about.
    pub ground: DVec3,
    /// Where that point is in a cell: a corner of a pixel, so that engines draw the sprite on whole pixels.
    pub pivot: [u32; 2],
    pub pixels_per_unit: f64,
    /// How many pixels outlines may stand out from the surfaces.
    pub overhang: f64,
}

/// How far the frames reach from the pivot, in world units: x to the right and y down.
#[derive(Clone, Copy)]
struct Reach {
    before: DVec2,
    after: DVec2,
}

impl Framing {
    pub fn of(scene: &Scene, poses: &[Scene], style: &Style, options: &SpriteOptions) -> Result<Self> {
        let (azimuth, elevation) = options.angles();
        let (view_to_world, ground) = (orbit(azimuth, elevation), ground_point(scene));
        let light = Shot::light(options.light, style, view_to_world);
        let seen = |point: DVec3| view_to_world.transpose() * (point - ground);
        let [stage, mut shown] = survey(poses, options, ground, |point| [point, seen(point)]).map(Bounds::or_unit);
        if style.settings.shadow.ground {
            let [shadow] = survey(poses, options, ground, |point| [seen(ground_shadow_of(point, light, stage))]);
            shown = join(shown, shadow);
        }
        let (hull_units, hull_share) = hull_widths(scene, style);
        let reach = Reach {
            before: (DVec2::new(-shown.min.x, shown.max.y) + hull_units).max(DVec2::ZERO),
            after: (DVec2::new(shown.max.x, -shown.min.y) + hull_units).max(DVec2::ZERO),
        };
        let ink = |size: UVec2| Shot::ink_reach(scene, style, size.into()).max(hull_share * f64::from(size.y));
        // A clear pixel all round keeps a filtered sprite from picking up its neighbour.
        let (size, pivot, pixels_per_unit) = reach.fit(options, |size| ink(size) + 1.0)?;

        let to_centre = (size.as_dvec2() / 2.0 - pivot.as_dvec2()) / pixels_per_unit;
        let eye = ground + view_to_world * DVec3::new(to_centre.x, -to_centre.y, shown.max.z + 2.0 * stage.radius());
        let lens = Lens::Orthographic { half_height: f64::from(size.y) / 2.0 / pixels_per_unit };
        let shot = Shot { size: size.into(), viewpoint: Viewpoint { eye, view_to_world, lens }, light, stage };
        let overhang = ink(size) + hull_units * pixels_per_unit;
        Ok(Self { shot, ground, pivot: pivot.into(), pixels_per_unit, overhang })
    }

    /// What black and white stand for in the `depth` style: distances from the pivot towards the viewer.
    pub fn depth_range(&self) -> [f64; 2] {
        let Shot { stage, viewpoint, .. } = self.shot;
        let middle = (stage.centre() - self.ground).dot(viewpoint.view_to_world.z_axis);
        [middle - stage.radius(), middle + stage.radius()]
    }
}

/// The origin, where an artist has stood the model on it, and otherwise the middle of its underside.
///
/// It is judged on the whole model at rest, so that sheets of other clips or other parts agree.
fn ground_point(scene: &Scene) -> DVec3 {
    let mut whole = scene.with_clip(None);
    whole.instances[0].visibility.fill(crate::scene::instance::Visibility::Shown);
    let Bounds { min, max } = whole.pose().bounds();
    // An origin at the edge, as CAD leaves it, would swing the model round instead of turning it.
    let is_over_origin =
        min.midpoint(max).with_y(0.0).abs().max_element() <= 0.45 * (max - min).with_y(0.0).max_element();
    // It may sink in a little, or hover.
    let stands_at_zero = (-0.1 * (max.y - min.y)..=(max - min).max_element()).contains(&min.y);
    let axis = if is_over_origin { DVec3::ZERO } else { min.midpoint(max) };
    axis.with_y(if stands_at_zero { 0.0 } else { min.y })
}

/// The bounds of what `measure` makes of every point, in every pose and direction. Each pose is skinned once.
fn survey<const N: usize>(
    poses: &[Scene],
    options: &SpriteOptions,
    ground: DVec3,
    measure: impl Fn(DVec3) -> [DVec3; N] + Sync,
) -> [Bounds; N] {
    let turns: Vec<DMat3> = options.turns().map(|turn| DMat3::from_rotation_y(-turn.to_radians())).collect();
    let of_pose = |scene: &Scene| {
        let mut all = [Bounds::EMPTY; N];
        scene.pose().visit_outline(|point| {
            for turn in &turns {
                let measured = measure(ground + *turn * (point - ground));
                all.iter_mut().zip(measured).for_each(|(bounds, point)| bounds.include(point));
            }
        });
        all
    };
    poses.par_iter().map(of_pose).reduce(|| [Bounds::EMPTY; N], |a, b| std::array::from_fn(|at| join(a[at], b[at])))
}

fn join(a: Bounds, b: Bounds) -> Bounds {
    Bounds { min: a.min.min(b.min), max: a.max.max(b.max) }
}

/// The widest of MToon's own outlines: in world units, and as a share of the picture's height.
fn hull_widths(scene: &Scene, style: &Style) -> (f64, f64) {
    let widths = scene.asset().materials.iter().filter_map(|material| {
        let settings = style.for_material(&material.name);
        let mtoon =
            material.mtoon.as_ref().filter(|_| settings.mtoon.declared || settings.shading == Shading::MToon)?;
        match mtoon.outline {
            OutlineWidth::None => None,
            OutlineWidth::World(width) => Some(DVec2::X * f64::from(width * settings.mtoon.outline)),
            OutlineWidth::Screen(width) => Some(DVec2::Y * f64::from(width * settings.mtoon.outline)),
        }
    });
    widths.fold(DVec2::ZERO, DVec2::max).into()
}

impl Reach {
    /// The cell's size, the pivot and the scale, of which the options may fix any.
    fn fit(self, options: &SpriteOptions, margin: impl Fn(UVec2) -> f64) -> Result<(UVec2, UVec2, f64)> {
        let (given_pivot, most) = (options.pivot.map(UVec2::from), UVec2::from(options.max_size));
        let needed = options.pixels_per_unit.map(|scale| self.cell_at(scale, given_pivot, most, &margin));
        let size = options.size.map(UVec2::from).or(needed).unwrap_or(DEFAULT_CELL.into());
        let shown = |size: UVec2| format!("{}x{}", size.x, size.y);
        if size.cmpgt(most).any() {
            let (size, most) = (shown(size), shown(most));
            return Err(Error::usage(format!("a cell of {size} is larger than a page of {most}; change either")));
        }
        let (cell, margin) = (size.as_dvec2(), margin(size));
        let largest = |axis: usize, pivot: u32| {
            let (before, after) = (f64::from(pivot) - margin, cell[axis] - margin - f64::from(pivot));
            let fits = |room: f64, reach: f64| if reach > 0.0 || room < 0.0 { room / reach } else { f64::INFINITY };
            fits(before, self.before[axis]).min(fits(after, self.after[axis]))
        };
        let places = |axis: usize| given_pivot.map_or(0..=size[axis], |pivot| pivot[axis]..=pivot[axis]);
        let best = |axis: usize| places(axis).map(|pivot| largest(axis, pivot)).fold(0.0, f64::max);
        let best = best(0).min(best(1));
        let scale = options.pixels_per_unit.unwrap_or(if best.is_finite() { best } else { 1.0 });
        // Centred across if it can be, so that a flipped sprite stays put; and as low as it can stand.
        let fitting = |axis: usize| places(axis).filter(move |&pivot| largest(axis, pivot) >= scale * (1.0 - 1e-9));
        let across = fitting(0).min_by_key(|pivot| (2 * u64::from(*pivot)).abs_diff(size.x.into()));
        if let Some((x, y)) = across.zip(fitting(1).next_back()).filter(|_| scale > 0.0) {
            return Ok((size, UVec2::new(x, y), scale));
        }
        let cure = match needed {
            Some(needed) if given_pivot.is_none() => format!("it needs {} at this scale", shown(needed)),
            Some(_) if best > 0.0 => format!("move the pivot, or use at most {best:.2} pixels per unit"),
            _ if given_pivot.is_some() => "move the pivot further inside".to_owned(),
            _ => "make the cell larger or the ink thinner".to_owned(),
        };
        Err(Error::usage(format!("the model and its outline do not fit a cell of {}; {cure}", shown(size))))
    }

    /// The smallest cell that holds the frames at a scale. Ink may widen with the cell, which must then grow again.
    fn cell_at(self, scale: f64, pivot: Option<UVec2>, most: UVec2, margin: impl Fn(UVec2) -> f64) -> UVec2 {
        let mut size = UVec2::ONE;
        loop {
            let [before, after] = [self.before, self.after].map(|reach| (reach * scale + margin(size)).ceil());
            let needed = (pivot.map_or(before, |pivot| pivot.as_dvec2()) + after).as_uvec2().max(size);
            if needed == size || needed.cmpgt(most).any() {
                return needed;
            }
            size = needed;
        }
    }
}
