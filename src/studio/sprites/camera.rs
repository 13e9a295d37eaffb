//! One camera, and so one scale and one pivot, for every frame of a sheet.

use glam::{DMat3, DVec2, DVec3, UVec2};
use rayon::prelude::*;

use super::cell_fit::{CellFit, Extents};
use super::options::SpriteOptions;
use super::pivot::ground_point;
use crate::asset::Lens;
use crate::asset::material::OutlineWidth;
use crate::geometry::Bounds;
use crate::render::{Shot, ground_shadow_of};
use crate::scene::viewpoint::{Viewpoint, orbit};
use crate::{Result, Scene, Style};

/// A clear pixel all round keeps a filtered sprite from picking up its neighbour.
const GUTTER_PIXELS: f64 = 1.0;

pub(super) struct SheetCamera {
    pub shot: Shot,
    /// The point in the world that the model stands on and turns about.
    pub ground: DVec3,
    /// Where that point is in a cell: a corner of a pixel, so that engines draw the sprite on whole pixels.
    pub pivot: [u32; 2],
    pub pixels_per_unit: f64,
    /// How many pixels outlines may stand out from the surfaces.
    pub outline_pixels: f64,
}

impl SheetCamera {
    pub fn fit(scene: &Scene, poses: &[Scene], style: &Style, options: &SpriteOptions) -> Result<Self> {
        let view_to_world = orbit(options.azimuth(), options.elevation());
        let ground = ground_point(scene);
        let light = Shot::light(options.light, style, view_to_world);

        let to_view = |point: DVec3| view_to_world.transpose() * (point - ground);
        let [stage, mut seen] = bounds(poses, options, ground, |point| [point, to_view(point)]).map(Bounds::or_unit);
        if style.settings.shadow.ground {
            let [shadow] = bounds(poses, options, ground, |point| [to_view(ground_shadow_of(point, light, stage))]);
            seen = union(seen, shadow);
        }

        let hull = HullWidth::widest(scene, style);
        let extents = Extents {
            before: (DVec2::new(-seen.min.x, seen.max.y) + hull.world_units).max(DVec2::ZERO),
            after: (DVec2::new(seen.max.x, -seen.min.y) + hull.world_units).max(DVec2::ZERO),
        };
        let ink_pixels = |size: UVec2| {
            let hull_pixels = hull.share_of_height * f64::from(size.y);
            Shot::ink_reach(scene, style, size.into()).max(hull_pixels)
        };
        let CellFit { size, pivot, pixels_per_unit } =
            CellFit::new(extents, options, |size| ink_pixels(size) + GUTTER_PIXELS)?;

        let pivot_to_centre = (size.as_dvec2() / 2.0 - pivot.as_dvec2()) / pixels_per_unit;
        let distance = seen.max.z + 2.0 * stage.radius();
        let viewpoint = Viewpoint {
            eye: ground + view_to_world * DVec3::new(pivot_to_centre.x, -pivot_to_centre.y, distance),
            view_to_world,
            lens: Lens::Orthographic { half_height: f64::from(size.y) / 2.0 / pixels_per_unit },
        };
        Ok(Self {
            shot: Shot { size: size.into(), viewpoint, light, stage, extent: stage, tile: None },
            ground,
            pivot: pivot.into(),
            pixels_per_unit,
            outline_pixels: ink_pixels(size) + hull.world_units * pixels_per_unit,
        })
    }

    /// Where a point in the world is, in pixels from a cell's top left corner.
    pub fn project(&self, point: DVec3) -> [f64; 2] {
        let seen = self.shot.viewpoint.view_to_world.transpose() * (point - self.ground) * self.pixels_per_unit;
        let [pivot_x, pivot_y] = self.pivot.map(f64::from);
        [pivot_x + seen.x, pivot_y - seen.y]
    }

    /// What black and white stand for in the `depth` style: distances from the pivot towards the viewer.
    pub fn depth_range(&self) -> [f64; 2] {
        let Shot { stage, viewpoint, .. } = self.shot;
        let middle = (stage.centre() - self.ground).dot(viewpoint.view_to_world.z_axis);
        [middle - stage.radius(), middle + stage.radius()]
    }
}

/// The bounds of what `measure` makes of every point, in every pose and direction. Each pose is skinned once.
fn bounds<const N: usize>(
    poses: &[Scene],
    options: &SpriteOptions,
    ground: DVec3,
    measure: impl Fn(DVec3) -> [DVec3; N] + Sync,
) -> [Bounds; N] {
    let turns: Vec<DMat3> = options.turns().map(|turn| DMat3::from_rotation_y(-turn.to_radians())).collect();
    let bounds_of_pose = |scene: &Scene| {
        let mut all = [Bounds::EMPTY; N];
        scene.pose().visit_outline(|point| {
            for turn in &turns {
                let turned = ground + *turn * (point - ground);
                for (bounds, measured) in all.iter_mut().zip(measure(turned)) {
                    bounds.include(measured);
                }
            }
        });
        all
    };

    let unite = |a: [Bounds; N], b: [Bounds; N]| std::array::from_fn(|index| union(a[index], b[index]));
    poses.par_iter().map(bounds_of_pose).reduce(|| [Bounds::EMPTY; N], unite)
}

fn union(a: Bounds, b: Bounds) -> Bounds {
    Bounds { min: a.min.min(b.min), max: a.max.max(b.max) }
}

/// MToon's own outlines, which come in two units.
#[derive(Default)]
struct HullWidth {
    world_units: f64,
    share_of_height: f64,
}

impl HullWidth {
    fn widest(scene: &Scene, style: &Style) -> Self {
        let mut widest = Self::default();
        for material in scene.instances.iter().flat_map(|instance| instance.materials.iter()) {
            match style.resolve(material).mtoon_outline(material) {
                OutlineWidth::None => {}
                OutlineWidth::World(width) => widest.world_units = widest.world_units.max(width.into()),
                OutlineWidth::Screen(width) => widest.share_of_height = widest.share_of_height.max(width.into()),
            }
        }
        widest
    }
}
