//! Every choice that depends on the driver. Tests change it, so that the paths of a GPU run on a software driver too.

use ash::vk;

use super::adapter::Adapter;

#[derive(Clone, Debug)]
pub(crate) struct Tuning {
    /// The sample counts that pictures can have, in rising order.
    pub sample_counts: Vec<u32>,
    /// The longest side of a target.
    pub largest_picture: u32,
    /// The longest side of a texture that is only sampled.
    pub largest_texture: u32,
    /// How many images one pass can draw to.
    pub most_color_targets: u32,
    pub depth_format: vk::Format,
    /// A picture whose targets would take more is drawn in tiles.
    pub most_target_bytes: u64,
    /// The most pixels that one submission draws. Windows resets a GPU that stays busy with one for two seconds.
    pub most_pixels_a_submission: u64,
    /// Whether the device's memory is the process's own, so that it is worth waiting between passes to free some.
    pub uses_host_memory: bool,
    /// Whether the next frame is submitted before this one's lines are waited for. That takes a second set of targets.
    pub overlaps_frames: bool,
    /// Whether a small picture is drawn faster at twice its size than with four samples.
    pub prefers_sample_grid: bool,
    /// Whether a timestamp within a pass makes the driver start to rasterise.
    pub flushes_within_passes: bool,
    /// Whether each opening of the device has only one thread for its commands.
    pub opens_device_for_each_thread: bool,
}

impl Tuning {
    pub(super) fn of(adapter: &Adapter) -> Self {
        const MOST_TARGET_BYTES: u64 = 2 << 30;
        let for_gpu = Self::for_gpu(adapter);
        if !adapter.is_software() {
            return Self { most_target_bytes: for_gpu.most_target_bytes.min(MOST_TARGET_BYTES), ..for_gpu };
        }
        Self {
            most_target_bytes: MOST_TARGET_BYTES,
            most_pixels_a_submission: u64::MAX,
            uses_host_memory: true,
            overlaps_frames: false,
            prefers_sample_grid: adapter.is_lavapipe,
            flushes_within_passes: adapter.is_lavapipe,
            opens_device_for_each_thread: true,
            ..for_gpu
        }
    }

    /// The choices for hardware that has this adapter's limits.
    pub fn for_gpu(adapter: &Adapter) -> Self {
        /// Meshes, textures and the frame that overlaps take the rest.
        const TARGETS_SHARE_OF_MEMORY: u64 = 3;
        Self {
            sample_counts: adapter.sample_counts(),
            largest_picture: adapter.largest_picture(),
            largest_texture: adapter.limits.max_image_dimension2_d,
            most_color_targets: adapter.limits.max_color_attachments,
            depth_format: adapter.depth_format,
            most_target_bytes: adapter.memory_bytes / TARGETS_SHARE_OF_MEMORY,
            most_pixels_a_submission: 4096 * 4096,
            uses_host_memory: false,
            overlaps_frames: true,
            prefers_sample_grid: false,
            flushes_within_passes: false,
            opens_device_for_each_thread: false,
        }
    }
}
