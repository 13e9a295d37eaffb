//! The frame's matrices and lights, as the shaders read them.

use glam::{IVec2, Mat4, UVec2, UVec4, Vec2, Vec3, Vec4};

use super::job::Job;
use super::shadow_fit::MapFit;
use super::unit_space::UnitShot;
use crate::gpu::shader_struct;

shader_struct! {
    pub(super) struct Globals {
        unit_to_clip: Mat4,
        unit_to_shadow: Mat4,
        eye: Vec4,
        light: Vec4,
        light_color: Vec3,
        seconds: f32,
        camera_right: Vec3,
        pixel_width: f32,
        camera_up: Vec3,
        samples: f32,
        camera_back: Vec3,
        world_to_unit_scale: f32,
        sample_x: Vec4,
        sample_y: Vec4,
        size: Vec2,
        depth_step: Vec2,
        shadow_depth_step: Vec2,
        shadow_size: Vec2,
        tile_corner: Vec2,
        picture_height: f32,
        shadow_texel_width: f32,
    }
}

impl Globals {
    pub fn new(job: &Job, unit: &UnitShot, shadow: Option<&MapFit>, has_sample_grid: bool) -> Self {
        let settings = &job.style.settings;
        let tile = job.shot.drawn_tile();
        let [width, height] = tile.size.map(f64::from);
        let axes = unit.viewpoint.view_to_world.as_mat3();
        let [sample_x, sample_y] = if has_sample_grid { GRID_POSITIONS } else { sample_positions(settings.samples) };
        let camera = Self {
            unit_to_clip: unit.tile_projection.unit_to_clip.as_mat4(),
            eye: unit.eye().as_vec4(),
            light: unit.light.as_vec4(),
            light_color: settings.light.color.linear(),
            seconds: job.scene.time as f32,
            camera_right: axes.x_axis,
            pixel_width: (unit.tile_projection.height / height) as f32,
            camera_up: axes.y_axis,
            samples: settings.samples as f32,
            camera_back: axes.z_axis,
            world_to_unit_scale: unit.world_to_unit_scale() as f32,
            sample_x,
            sample_y,
            size: Vec2::new(width as f32, height as f32),
            depth_step: (unit.tile_projection.depth_step / height).as_vec2(),
            tile_corner: IVec2::from(tile.corner).as_vec2(),
            picture_height: job.shot.size[1] as f32,
            ..Self::default()
        };

        let Some(MapFit { projection, size }) = shadow else { return camera };
        let height = f64::from(size[1]);
        Self {
            unit_to_shadow: projection.unit_to_clip.as_mat4(),
            shadow_depth_step: (projection.depth_step / height).as_vec2(),
            shadow_texel_width: (projection.height / height) as f32,
            shadow_size: UVec2::from_array(*size).as_vec2(),
            ..camera
        }
    }
}

/// The x and the y of the middles of a pixel's quarters, row by row.
const GRID_POSITIONS: [Vec4; 2] = [Vec4::new(0.25, 0.75, 0.25, 0.75), Vec4::new(0.25, 0.25, 0.75, 0.75)];

/// The x and the y of Vulkan's first four standard sample locations, repeated where there are fewer.
fn sample_positions(samples: u32) -> [Vec4; 2] {
    let sixteenths = match samples {
        1 => [[8; 4], [8; 4]],
        2 => [[12, 4, 12, 4], [12, 4, 12, 4]],
        4 => [[6, 14, 2, 10], [2, 6, 10, 14]],
        8 => [[9, 7, 13, 5], [5, 11, 9, 3]],
        _ => [[9, 7, 5, 12], [9, 5, 10, 7]],
    };
    sixteenths.map(|axis| UVec4::from_array(axis).as_vec4() / 16.0)
}
