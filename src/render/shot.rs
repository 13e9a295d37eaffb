//! What stays fixed while a scene moves: the camera, the light and the space it moves in.

use glam::{DMat3, DVec3, DVec4};

use crate::geometry::Bounds;
use crate::scene::camera::KeptFraming;
use crate::scene::ground::{HugeGround, visit_subject};
use crate::scene::viewpoint::{Viewpoint, direction};
use crate::{Framing, Light, Result, Scene, Style, View};

/// Clear space around the model, as a share of the picture's shorter side.
const MARGIN: f64 = 0.035;
/// In radii of the stage. A low sun's endless shadows are cut short, or the model would vanish in the framing.
const LONGEST_SHADOW: f64 = 4.0;
/// A kept framing looks at a clip this often, but in no more steps than this.
const KEPT_POSES_A_SECOND: f64 = 30.0;
const MOST_KEPT_STEPS: f64 = 256.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shot {
    pub size: [u32; 2],
    pub viewpoint: Viewpoint,
    /// In the world: a position with w = 1, or with w = 0 the unit direction towards the light.
    pub light: DVec4,
    /// Holds the scene in every frame, but for a huge ground. The shadow map fits it, and the ground is its floor.
    pub stage: Bounds,
    /// Holds a huge ground too. The depth range fits it.
    pub extent: Bounds,
    /// The part of the picture to draw, if not all of it.
    pub tile: Option<Tile>,
}

/// A rectangle of a picture's pixels, which may reach past its edges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tile {
    pub corner: [i32; 2],
    pub size: [u32; 2],
}

impl Shot {
    /// One shot that suits all of `scenes`, the frames of an animation.
    pub fn of(scenes: impl Iterator<Item = Scene> + Clone, style: &Style, view: &View) -> Result<Self> {
        view.check()?;
        let size = [view.width, view.height];
        let camera = &view.camera;
        let first = scenes.clone().next();
        let extent = stage_of(scenes.clone(), None, view);
        let ground =
            first.as_ref().filter(|_| HugeGround::may_be_in(extent)).and_then(|scene| HugeGround::find(&scene.pose()));
        let stage = if ground.is_some() { stage_of(scenes.clone(), ground.as_ref(), view) } else { extent };

        if let Some(first) = &first
            && let Some(viewpoint) = camera.placed(&first.pose(), stage)?
        {
            let light = Self::light(view.light, style, viewpoint.view_to_world);
            return Ok(Self { size, viewpoint, light, stage, extent, tile: None });
        }

        let light = Self::light(view.light, style, camera.orbit());
        let ink_reach = first.map_or(0.0, |scene| Self::ink_reach(&scene, style, size));
        let margin = MARGIN * f64::from(view.width.min(view.height)) + ink_reach;
        let mut viewpoint = camera.fit(size, margin, stage, |visit| {
            for scene in scenes.clone() {
                match camera.framing {
                    Framing::Portrait => scene.visit_portrait(visit),
                    Framing::Whole => visit_subject(&scene.pose(), ground.as_ref(), |point| {
                        visit(point);
                        if style.settings.shadow.ground {
                            visit(ground_shadow_of(point, light, stage));
                        }
                    }),
                }
            }
        });
        if camera.orthographic && ground.is_some() {
            // Stepping back changes nothing else in a parallel view, and keeps the near ground in front of the eye.
            viewpoint.eye += viewpoint.view_to_world.z_axis * 2.0 * extent.radius();
        }
        Ok(Self { size, viewpoint, light, stage, extent, tile: None })
    }

    pub fn drawn_tile(&self) -> Tile {
        self.tile.unwrap_or(Tile { corner: [0, 0], size: self.size })
    }

    /// The size of the images that the passes draw to.
    pub fn target_size(&self) -> [u32; 2] {
        self.drawn_tile().size
    }

    /// Where a light is, for a camera with these axes.
    pub fn light(light: Light, style: &Style, view_to_world: DMat3) -> DVec4 {
        let key = &style.settings.light;
        match light {
            Light::Key => (view_to_world * direction(key.azimuth.into(), key.elevation.into())).extend(0.0),
            Light::Direction(direction) => DVec3::from_array(direction).normalize_or(DVec3::Y).extend(0.0),
            Light::Position(position) => DVec3::from_array(position).extend(1.0),
        }
    }

    /// How many pixels the ink stands out from the models.
    pub fn ink_reach(scene: &Scene, style: &Style, size: [u32; 2]) -> f64 {
        let reaches = scene.materials().map(|material| style.resolve(material).ink.reach(size));
        f64::from(reaches.fold(0.0, f32::max)).ceil()
    }
}

fn stage_of(scenes: impl Iterator<Item = Scene>, ground: Option<&HugeGround>, view: &View) -> Bounds {
    let mut stage = view.camera.kept.map_or(Bounds::EMPTY, |kept| kept.stage);
    for scene in scenes {
        visit_subject(&scene.pose(), ground, |point| stage.include(point));
    }
    stage.or_unit()
}

/// Where a point's shadow falls.
pub(crate) fn ground_shadow_of(point: DVec3, light: DVec4, stage: Bounds) -> DVec3 {
    let to_light = light.truncate() - point * light.w;
    if to_light.y <= 0.0 {
        return point;
    }
    let height = point.y - stage.min.y;
    let along_ground = -to_light.with_y(0.0) * (height / to_light.y);
    point.with_y(stage.min.y) + along_ground.clamp_length_max(LONGEST_SHADOW * stage.radius())
}

impl View {
    /// Frames the scene as it is and through its chosen clips, and keeps that camera and ground from now on.
    ///
    /// Otherwise each picture is framed on its own, so the camera moves as the pose does. A kept framing obeys later
    /// changes to the zoom. After a change to the rest of the camera or to the picture's shape, call this again.
    /// A new [`Camera`](crate::Camera) keeps none.
    ///
    /// ```
    /// use acetate::{Renderer, Scene, Style, View};
    ///
    /// let mut scene = Scene::load("builtin:teapot")?;
    /// let style = Style::default();
    /// let mut view = View::new(64, 64);
    /// view.keep_framing(&scene, &style)?;
    ///
    /// let mut renderer = Renderer::new()?;
    /// for seconds in [0.0, 0.5] {
    ///     scene.set_time(seconds)?;
    ///     let image = renderer.render(&scene, &style, &view)?;
    /// }
    /// # acetate::Result::Ok(())
    /// ```
    pub fn keep_framing(&mut self, scene: &Scene, style: &Style) -> Result<()> {
        let mut fresh = self.clone();
        fresh.camera.kept = None;
        fresh.camera.zoom = 1.0;

        let seconds = scene.clip_seconds();
        let mut times = vec![scene.time];
        if seconds > 0.0 {
            let steps = (seconds * KEPT_POSES_A_SECOND).ceil().min(MOST_KEPT_STEPS);
            times.extend((0..=steps as u32).map(|step| seconds * f64::from(step) / steps));
        }

        let poses = times.iter().map(|&time| Scene { time, ..scene.clone() });
        let shot = Shot::of(poses, style, &fresh)?;
        self.camera.kept = Some(KeptFraming { viewpoint: shot.viewpoint, stage: shot.stage });
        Ok(())
    }
}
