//! The frame's matrices and lights, as the shaders read them.
//!
//! Shaders work in unit space: the world moved and scaled so that the stage fits the unit sphere. Single precision is
//! then enough for a model of any size, at any distance from the origin.

use glam::{DMat4, DVec2, DVec3, DVec4, Mat4, Vec2, Vec4};

use super::Job;
use crate::asset::Lens;
use crate::geometry::Bounds;
use crate::gpu::shader_struct;
use crate::scene::viewpoint::{Viewpoint, direction};
use crate::{Color, Style};

shader_struct! {
    pub(super) struct Globals {
        world_to_clip: Mat4,
        world_to_shadow: Mat4,
        eye: Vec4,
        light: Vec4,
        light_color: Vec4,
        camera_axes: [Vec4; 3],
        fill_directions: [Vec4; 3],
        fill_colors: [Vec4; 3],
        sample_x: Vec4,
        sample_y: Vec4,
        size: Vec2,
        depth_step: Vec2,
        pixel_width: f32,
        samples: f32,
        shadow_size: f32,
        shadow_texel: f32,
        world_scale: f32,
        seconds: f32,
        shadow_depth_step: Vec2,
    }
}

/// A shot in unit space.
#[derive(Clone, Copy)]
pub(super) struct UnitShot {
    pub world_to_unit: DMat4,
    pub viewpoint: Viewpoint,
    pub light: DVec4,
    /// A little larger than the model, for outlines and for what its outline points miss.
    pub stage: Bounds,
    pub ground_height: f64,
    pub aspect: f64,
}

/// A camera's or a light's view of the stage, with depth 1 at its near side and 0 at its far side.
pub(super) struct Projection {
    pub unit_to_clip: DMat4,
    /// The picture's height at a clip w of 1.
    pub height: f64,
    /// At depth d, a move of the picture's height there along the view changes the depth by x * d + y.
    pub depth_step: DVec2,
}

impl Viewpoint {
    /// The box around `bounds` in this view's space, where the view is along -Z.
    pub(super) fn sees(&self, bounds: Bounds) -> Bounds {
        Bounds::of(bounds.corners().map(|corner| self.view_to_world.transpose() * (corner - self.eye)))
    }
}

impl Projection {
    pub fn new(viewpoint: &Viewpoint, aspect: f64, stage: Bounds) -> Self {
        let seen = viewpoint.sees(stage);
        let far = (-seen.min.z).max(1e-3);
        let near = (-seen.max.z).clamp(far * 1e-5, far * (1.0 - 1e-9));
        let span = far - near;
        let (half_height, depth_row, w_row) = match viewpoint.lens {
            Lens::Perspective { tan_half_fov } => {
                (tan_half_fov, DVec4::new(0.0, 0.0, near, near * far) / span, DVec4::NEG_Z)
            }
            Lens::Orthographic { half_height } => (half_height, DVec4::new(0.0, 0.0, 1.0, far) / span, DVec4::W),
        };
        // Vulkan's y runs down.
        let view_to_clip =
            DMat4::from_cols(DVec4::X / (half_height * aspect), DVec4::NEG_Y / half_height, depth_row, w_row)
                .transpose();
        let unit_to_view =
            DMat4::from_mat3(viewpoint.view_to_world.transpose()) * DMat4::from_translation(-viewpoint.eye);
        let height = 2.0 * half_height;
        Self {
            unit_to_clip: view_to_clip * unit_to_view,
            height,
            depth_step: DVec2::new(-w_row.z, depth_row.z) * height,
        }
    }
}

impl UnitShot {
    pub fn of(job: &Job) -> Self {
        let shot = &job.shot;
        let scale = 1.0 / shot.stage.radius();
        let point = |point: DVec3| (point - shot.stage.centre()) * scale;
        let lens = match shot.viewpoint.lens {
            Lens::Orthographic { half_height } => Lens::Orthographic { half_height: half_height * scale },
            perspective => perspective,
        };
        const SLACK: f64 = 0.04;
        Self {
            world_to_unit: DMat4::from_scale(DVec3::splat(scale)) * DMat4::from_translation(-shot.stage.centre()),
            viewpoint: Viewpoint { eye: point(shot.viewpoint.eye), lens, ..shot.viewpoint },
            light: if shot.light.w == 0.0 { shot.light } else { near_enough(point(shot.light.truncate())) },
            stage: Bounds { min: point(shot.stage.min) - SLACK, max: point(shot.stage.max) + SLACK },
            ground_height: point(shot.stage.min).y,
            aspect: f64::from(shot.size[0]) / f64::from(shot.size[1]),
        }
    }

    /// A position with w = 1, or the direction towards an orthographic camera.
    pub fn eye(&self) -> DVec4 {
        match self.viewpoint.lens {
            Lens::Perspective { .. } => near_enough(self.viewpoint.eye),
            Lens::Orthographic { .. } => self.viewpoint.view_to_world.z_axis.extend(0.0),
        }
    }
}

/// A position, or its direction once it is so far that single precision could not tell the difference.
fn near_enough(position: DVec3) -> DVec4 {
    if position.length() < 1e6 { position.extend(1.0) } else { position.normalize().extend(0.0) }
}

/// `toon`'s further lights: colour, azimuth and elevation.
pub(super) fn fill_lights(style: &Style) -> [Option<(Color, f32, f32)>; 3] {
    let (second, third, fourth) = (&style.settings.light2, &style.settings.light3, &style.settings.light4);
    [
        (second.color, second.azimuth, second.elevation),
        (third.color, third.azimuth, third.elevation),
        (fourth.color, fourth.azimuth, fourth.elevation),
    ]
    .map(|light| (light.0.display().max_element() > 0.0).then_some(light))
}

/// The x and the y of Vulkan's first four standard sample locations, repeated where there are fewer.
fn sample_positions(samples: u32) -> [Vec4; 2] {
    let sixteenths = match samples {
        1 => [[8; 4], [8; 4]],
        2 => [[12, 4, 12, 4], [12, 4, 12, 4]],
        4 => [[6, 14, 2, 10], [2, 6, 10, 14]],
        8 => [[9, 7, 13, 5], [5, 11, 9, 3]],
        _ => [[9, 7, 5, 12], [9, 5, 10, 7]],
    };
    sixteenths.map(|axis| glam::UVec4::from_array(axis).as_vec4() / 16.0)
}

impl Globals {
    pub fn new(job: &Job, unit: &UnitShot) -> Self {
        let projection = Projection::new(&unit.viewpoint, unit.aspect, unit.stage);
        let [width, height] = job.shot.size.map(f64::from);
        let (settings, axes) = (&job.style.settings, unit.viewpoint.view_to_world);
        let [sample_x, sample_y] = sample_positions(settings.samples);
        let fills = fill_lights(job.style);
        // Dotted with (N, 1), this is less than any light that is on.
        let off = Vec4::W * -4.0;
        let towards = |(_, azimuth, elevation): (Color, f32, f32)| {
            (axes * direction(azimuth.into(), elevation.into())).as_vec3().extend(0.0)
        };
        Self {
            world_to_clip: projection.unit_to_clip.as_mat4(),
            eye: unit.eye().as_vec4(),
            light: unit.light.as_vec4(),
            light_color: settings.light.color.linear().extend(1.0),
            camera_axes: [axes.x_axis, axes.y_axis, axes.z_axis].map(|axis| axis.as_vec3().extend(0.0)),
            fill_directions: fills.map(|light| light.map_or(off, towards)),
            fill_colors: fills.map(|light| light.map_or(Vec4::ZERO, |light| light.0.linear().extend(1.0))),
            size: Vec2::new(width as f32, height as f32),
            depth_step: (projection.depth_step / height).as_vec2(),
            sample_x,
            sample_y,
            pixel_width: (projection.height / height) as f32,
            samples: settings.samples as f32,
            world_scale: unit.world_to_unit.x_axis.x as f32,
            seconds: job.scene.time as f32,
            ..Self::default()
        }
    }
}
