//! Drawing. A pass hands over all its draws at once, so that their barriers can come before rendering begins.

use std::sync::Arc;

use ash::vk;
use bytemuck::Pod;
use glam::Vec4;

use super::access::Access;
use super::pipeline::{ALL_STAGES, Recipe, TargetFormats};
use super::{BindingSet, BufferSlice, Frame, Pipeline, Texture};
use crate::Result;

#[derive(Clone, Copy)]
pub(crate) struct PushConstants {
    bytes: [u8; Self::CAPACITY],
    size: usize,
}

impl PushConstants {
    /// What every device allows.
    pub const CAPACITY: usize = 128;
    pub const NONE: Self = Self { bytes: [0; Self::CAPACITY], size: 0 };

    pub fn of<T: Pod>(value: &T) -> Self {
        const { assert!(size_of::<T>() <= Self::CAPACITY) };
        let mut bytes = [0; Self::CAPACITY];
        bytes[..size_of::<T>()].copy_from_slice(bytemuck::bytes_of(value));
        Self { bytes, size: size_of::<T>() }
    }

    pub(super) fn record(&self, frame: &Frame, layout: vk::PipelineLayout) {
        if self.size > 0 {
            // SAFETY: the frame is recording, and every layout has room for `CAPACITY` bytes in these stages.
            unsafe {
                frame.gpu.device.cmd_push_constants(frame.commands, layout, ALL_STAGES, 0, &self.bytes[..self.size])
            };
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cull {
    Nothing,
    Back,
    Front,
}

#[derive(Clone)]
pub(crate) enum Count {
    Vertices(u32),
    /// All the 32-bit indices in the slice.
    Indices(BufferSlice),
    /// These ranges of them.
    IndexRanges(BufferSlice, Vec<std::ops::Range<u32>>),
    /// A `VkDrawIndirectCommand` on the device.
    Indirect(BufferSlice),
}

#[derive(Clone)]
pub(crate) struct Draw {
    pub pipeline: Pipeline,
    pub sets: Vec<BindingSet>,
    /// One for each of the pipeline's streams.
    pub vertices: Vec<BufferSlice>,
    pub count: Count,
    pub push: PushConstants,
    pub cull: Cull,
    /// Front faces are clockwise.
    pub mirrored: bool,
    pub writes_depth: bool,
    /// Left, top, width and height; the whole target if `None`.
    pub scissor: Option<[u32; 4]>,
}

impl Draw {
    pub fn new(pipeline: Pipeline, sets: Vec<BindingSet>, count: Count) -> Self {
        let push = PushConstants::NONE;
        Self {
            pipeline,
            sets,
            vertices: Vec::new(),
            count,
            push,
            cull: Cull::Nothing,
            mirrored: false,
            writes_depth: false,
            scissor: None,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Load {
    /// Depth takes the first component.
    Clear(Vec4),
    /// The draws cover every pixel.
    Overwrite,
}

pub(crate) struct Attachment<'a> {
    pub texture: &'a Arc<Texture>,
    pub load: Load,
    /// Whether anything reads it after the pass.
    pub keep: bool,
}

impl<'a> Attachment<'a> {
    pub fn cleared(texture: &'a Arc<Texture>, value: Vec4) -> Self {
        Self { texture, load: Load::Clear(value), keep: true }
    }

    fn info(&self, layout: vk::ImageLayout) -> vk::RenderingAttachmentInfo<'static> {
        let store = if self.keep { vk::AttachmentStoreOp::STORE } else { vk::AttachmentStoreOp::DONT_CARE };
        let info =
            vk::RenderingAttachmentInfo::default().image_view(self.texture.view).image_layout(layout).store_op(store);
        match self.load {
            // A depth value shares its place in the union with the first colour component.
            Load::Clear(value) => info
                .load_op(vk::AttachmentLoadOp::CLEAR)
                .clear_value(vk::ClearValue { color: vk::ClearColorValue { float32: value.to_array() } }),
            Load::Overwrite => info.load_op(vk::AttachmentLoadOp::DONT_CARE),
        }
    }
}

impl Frame {
    pub fn draw(&mut self, color: Option<Attachment>, depth: Option<Attachment>, draws: &[Draw]) -> Result<()> {
        let Some(desc) = color.as_ref().or(depth.as_ref()).map(|attachment| attachment.texture.desc) else {
            return Ok(());
        };
        let format =
            |attachment: &Option<Attachment>| attachment.as_ref().map(|attachment| attachment.texture.desc.format);
        let target = TargetFormats { color: format(&color), depth: format(&depth), samples: desc.samples };
        let same_state = |a: &Draw, b: &Draw| {
            a.pipeline == b.pipeline && a.sets.iter().map(|set| set.raw).eq(b.sets.iter().map(|set| set.raw))
        };
        let runs: Vec<&[Draw]> = draws.chunk_by(same_state).collect();
        let recipe = |run: &&[Draw]| {
            let layout = self.gpu.pipeline_layout(run[0].sets.iter().map(|set| set.layout).collect())?;
            Ok((Recipe::Graphics(run[0].pipeline, target), layout))
        };
        let recipes = runs.iter().map(recipe).collect::<Result<Vec<_>>>()?;
        let pipelines = self.gpu.pipelines_for(&recipes)?;

        runs.iter().flat_map(|run| &run[0].sets).for_each(|set| self.use_set(set, Access::GraphicsRead));
        for draw in draws {
            let counted = match &draw.count {
                Count::Vertices(_) => None,
                Count::Indices(slice) | Count::IndexRanges(slice, _) | Count::Indirect(slice) => Some(slice),
            };
            draw.vertices.iter().chain(counted).for_each(|slice| self.use_buffer(slice, Access::Geometry));
        }
        color.iter().for_each(|attachment| self.use_texture(attachment.texture, Access::ColorTarget));
        depth.iter().for_each(|attachment| self.use_texture(attachment.texture, Access::DepthTarget));
        self.flush_barriers();

        let [width, height] = desc.size;
        let color = color.map(|attachment| attachment.info(vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL));
        let depth = depth.map(|attachment| attachment.info(vk::ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL));
        let area = vk::Extent2D { width, height };
        let mut rendering =
            vk::RenderingInfo::default().render_area(area.into()).layer_count(1).color_attachments(color.as_slice());
        if let Some(depth) = &depth {
            rendering = rendering.depth_attachment(depth);
        }
        let viewport =
            vk::Viewport { x: 0.0, y: 0.0, width: width as f32, height: height as f32, min_depth: 0.0, max_depth: 1.0 };
        let (device, commands) = (&self.gpu.device, self.commands);
        // SAFETY: the frame is recording and holds every resource, each in the layout given, and the pipelines were
        // built for these formats and sets.
        unsafe {
            device.cmd_begin_rendering(commands, &rendering);
            device.cmd_set_viewport(commands, 0, &[viewport]);
            let mut previous = None;
            for ((run, pipeline), (_, layout)) in runs.into_iter().zip(pipelines).zip(recipes) {
                device.cmd_bind_pipeline(commands, vk::PipelineBindPoint::GRAPHICS, pipeline);
                let sets: Vec<_> = run[0].sets.iter().map(|set| set.raw).collect();
                if !sets.is_empty() {
                    device.cmd_bind_descriptor_sets(commands, vk::PipelineBindPoint::GRAPHICS, layout, 0, &sets, &[]);
                }
                for draw in run {
                    self.record_draw(draw, previous.replace(draw), layout, desc.size);
                }
            }
            device.cmd_end_rendering(commands);
        }
        Ok(())
    }

    /// # Safety
    /// Rendering must be under way, with the draw's pipeline and sets bound and its buffers in use by this frame.
    unsafe fn record_draw(
        &self,
        draw: &Draw,
        previous: Option<&Draw>,
        layout: vk::PipelineLayout,
        [width, height]: [u32; 2],
    ) {
        let (device, commands) = (&self.gpu.device, self.commands);
        let state = |draw: &Draw| (draw.cull, draw.mirrored, draw.writes_depth, draw.scissor);
        draw.push.record(self, layout);
        // SAFETY: the caller's promise.
        unsafe {
            if previous.map(state) != Some(state(draw)) {
                let [x, y, width, height] = draw.scissor.unwrap_or([0, 0, width, height]);
                let scissor = vk::Rect2D {
                    offset: vk::Offset2D { x: x as i32, y: y as i32 },
                    extent: vk::Extent2D { width, height },
                };
                let cull = match draw.cull {
                    Cull::Nothing => vk::CullModeFlags::NONE,
                    Cull::Back => vk::CullModeFlags::BACK,
                    Cull::Front => vk::CullModeFlags::FRONT,
                };
                device.cmd_set_scissor(commands, 0, &[scissor]);
                device.cmd_set_cull_mode(commands, cull);
                device.cmd_set_front_face(
                    commands,
                    if draw.mirrored { vk::FrontFace::CLOCKWISE } else { vk::FrontFace::COUNTER_CLOCKWISE },
                );
                device.cmd_set_depth_write_enable(commands, draw.writes_depth);
            }
            if !draw.vertices.is_empty() {
                let (buffers, offsets): (Vec<_>, Vec<_>) =
                    draw.vertices.iter().map(|slice| (slice.buffer.raw, slice.offset)).unzip();
                device.cmd_bind_vertex_buffers(commands, 0, &buffers, &offsets);
            }
            match &draw.count {
                Count::Vertices(count) => device.cmd_draw(commands, *count, 1, 0, 0),
                Count::Indices(indices) => {
                    device.cmd_bind_index_buffer(commands, indices.buffer.raw, indices.offset, vk::IndexType::UINT32);
                    device.cmd_draw_indexed(commands, (indices.size / 4) as u32, 1, 0, 0, 0);
                }
                Count::IndexRanges(indices, ranges) => {
                    device.cmd_bind_index_buffer(commands, indices.buffer.raw, indices.offset, vk::IndexType::UINT32);
                    ranges
                        .iter()
                        .for_each(|range| device.cmd_draw_indexed(commands, range.len() as u32, 1, range.start, 0, 0));
                }
                Count::Indirect(arguments) => {
                    device.cmd_draw_indirect(commands, arguments.buffer.raw, arguments.offset, 1, 0)
                }
            }
        }
    }
}
