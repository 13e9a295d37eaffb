//! Drawing. A pass hands over all its draws at once, so that their barriers can come before rendering begins.

use std::ops::Range;
use std::sync::Arc;

use ash::vk;
use glam::Vec4;

use super::access::Access;
use super::bindings::BindingSet;
use super::buffer::BufferSlice;
use super::frame::Frame;
use super::pipeline::{Pipeline, PipelineDesc, TargetFormats};
use super::push_constants::PushConstants;
use super::texture::Texture;
use crate::Result;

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
    /// Some of them, for some instances.
    Ranges(BufferSlice, Vec<IndexedRange>),
}

#[derive(Clone)]
pub(crate) struct IndexedRange {
    pub indices: Range<u32>,
    pub instances: Range<u32>,
}

#[derive(Clone)]
pub(crate) struct Draw {
    pub pipeline: Pipeline,
    pub sets: Vec<BindingSet>,
    /// One for the pipeline's instance stream, if it has one, and then one for each of its other streams.
    pub vertices: Vec<BufferSlice>,
    pub count: Count,
    pub push: PushConstants,
    pub cull: Cull,
    /// Front faces are clockwise.
    pub mirrored: bool,
    pub writes_depth: bool,
    /// Left, top, width and height; the whole target if `None`.
    pub scissor: Option<[u32; 4]>,
    /// The driver is first made to start on the earlier draws.
    pub flushes_first: bool,
}

impl Draw {
    pub fn new(pipeline: Pipeline, sets: Vec<BindingSet>, count: Count) -> Self {
        Self {
            pipeline,
            sets,
            vertices: Vec::new(),
            count,
            push: PushConstants::NONE,
            cull: Cull::Nothing,
            mirrored: false,
            writes_depth: false,
            scissor: None,
            flushes_first: false,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Load {
    /// Depth takes the first component.
    Clear(Vec4),
    /// The draws cover every pixel.
    Overwrite,
    /// What was drawn before stays.
    Keep,
}

#[derive(Clone, Copy)]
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
            Load::Keep => info.load_op(vk::AttachmentLoadOp::LOAD),
        }
    }
}

impl Frame {
    /// One render pass. [`draw`](Self::draw) decides how many there are.
    pub(super) fn render(
        &mut self,
        color: Option<Attachment>,
        depth: Option<Attachment>,
        draws: &[Draw],
    ) -> Result<()> {
        let Some(first) = color.as_ref().or(depth.as_ref()) else { return Ok(()) };
        let [width, height] = first.texture.desc.size;
        let formats = TargetFormats {
            color: color.as_ref().map(|attachment| attachment.texture.desc.format),
            depth: depth.as_ref().map(|attachment| attachment.texture.desc.format),
            samples: first.texture.desc.samples,
        };

        // Draws that follow each other with the same pipeline and sets bind them once.
        let runs: Vec<&[Draw]> = draws.chunk_by(|a, b| a.pipeline == b.pipeline && a.sets == b.sets).collect();
        let mut descs = Vec::new();
        for run in &runs {
            #[cfg(test)]
            run[0].assert_names_match();
            let set_layouts = run[0].sets.iter().map(|set| set.layout).collect();
            let layout = self.gpu.objects.pipeline_layout(&self.gpu.device, set_layouts)?;
            descs.push((PipelineDesc::Graphics(run[0].pipeline, formats), layout));
        }
        let pipelines = self.gpu.pipelines_for(&descs)?;
        if self.gpu.is_dry_run() {
            return Ok(());
        }

        for run in &runs {
            self.use_resources_of(run);
        }
        if let Some(color) = &color {
            self.use_texture(color.texture, Access::ColorTarget);
        }
        if let Some(depth) = &depth {
            self.use_texture(depth.texture, Access::DepthTarget);
        }
        self.flush_barriers();

        let color = color.map(|attachment| attachment.info(vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL));
        let depth = depth.map(|attachment| attachment.info(vk::ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL));
        let area = vk::Rect2D::from(vk::Extent2D { width, height });
        let mut rendering =
            vk::RenderingInfo::default().render_area(area).layer_count(1).color_attachments(color.as_slice());
        if let Some(depth) = &depth {
            rendering = rendering.depth_attachment(depth);
        }
        let viewport =
            vk::Viewport { x: 0.0, y: 0.0, width: width as f32, height: height as f32, min_depth: 0.0, max_depth: 1.0 };

        let device = &self.gpu.device;
        let commands = self.commands;
        // SAFETY: the frame is recording and holds every resource, each in the layout given, and the pipelines were
        // built for these formats and sets.
        unsafe {
            device.cmd_begin_rendering(commands, &rendering);
            device.cmd_set_viewport(commands, 0, &[viewport]);
            let mut previous: Option<&Draw> = None;
            for ((run, pipeline), (_, layout)) in runs.into_iter().zip(pipelines).zip(descs) {
                device.cmd_bind_pipeline(commands, vk::PipelineBindPoint::GRAPHICS, pipeline);
                let sets: Vec<_> = run[0].sets.iter().map(|set| set.raw).collect();
                if !sets.is_empty() {
                    device.cmd_bind_descriptor_sets(commands, vk::PipelineBindPoint::GRAPHICS, layout, 0, &sets, &[]);
                }
                for draw in run {
                    if draw.flushes_first {
                        self.queries.flush(commands);
                    }
                    if !previous.is_some_and(|previous| previous.has_same_state(draw)) {
                        draw.record_state(device, commands, area);
                    }
                    draw.push.record(device, commands, layout);
                    draw.record(device, commands);
                    previous = Some(draw);
                }
            }
            device.cmd_end_rendering(commands);
        }
        Ok(())
    }

    fn use_resources_of(&mut self, run: &[Draw]) {
        for set in &run[0].sets {
            self.use_set(set, Access::GraphicsRead);
        }
        for draw in run {
            for stream in &draw.vertices {
                self.use_buffer(stream, Access::Geometry);
            }
            if let Count::Indices(slice) | Count::Ranges(slice, _) = &draw.count {
                self.use_buffer(slice, Access::Geometry);
            }
            self.counts.draws += if let Count::Ranges(_, ranges) = &draw.count { ranges.len() } else { 1 };
        }
    }
}

impl Draw {
    fn has_same_state(&self, other: &Self) -> bool {
        self.cull == other.cull
            && self.mirrored == other.mirrored
            && self.writes_depth == other.writes_depth
            && self.scissor == other.scissor
    }

    /// # Safety
    /// `commands` must be recording.
    unsafe fn record_state(&self, device: &ash::Device, commands: vk::CommandBuffer, whole: vk::Rect2D) {
        let scissor = match self.scissor {
            None => whole,
            Some([x, y, width, height]) => {
                vk::Rect2D { offset: vk::Offset2D { x: x as i32, y: y as i32 }, extent: vk::Extent2D { width, height } }
            }
        };
        let cull = match self.cull {
            Cull::Nothing => vk::CullModeFlags::NONE,
            Cull::Back => vk::CullModeFlags::BACK,
            Cull::Front => vk::CullModeFlags::FRONT,
        };
        let front = if self.mirrored { vk::FrontFace::CLOCKWISE } else { vk::FrontFace::COUNTER_CLOCKWISE };
        // SAFETY: the caller's promise.
        unsafe {
            device.cmd_set_scissor(commands, 0, &[scissor]);
            device.cmd_set_cull_mode(commands, cull);
            device.cmd_set_front_face(commands, front);
            device.cmd_set_depth_write_enable(commands, self.writes_depth);
        }
    }

    /// # Safety
    /// Rendering must be under way, with the draw's pipeline and sets bound and its buffers in use by the frame.
    unsafe fn record(&self, device: &ash::Device, commands: vk::CommandBuffer) {
        let buffers: Vec<_> = self.vertices.iter().map(|slice| slice.buffer.raw).collect();
        let offsets: Vec<_> = self.vertices.iter().map(|slice| slice.offset).collect();
        // SAFETY: the caller's promise.
        unsafe {
            if !buffers.is_empty() {
                device.cmd_bind_vertex_buffers(commands, 0, &buffers, &offsets);
            }
            if let Count::Indices(indices) | Count::Ranges(indices, _) = &self.count {
                device.cmd_bind_index_buffer(commands, indices.buffer.raw, indices.offset, vk::IndexType::UINT32);
            }
            match &self.count {
                Count::Vertices(count) => device.cmd_draw(commands, *count, 1, 0, 0),
                Count::Indices(indices) => device.cmd_draw_indexed(commands, (indices.size / 4) as u32, 1, 0, 0, 0),
                Count::Ranges(_, ranges) => {
                    for IndexedRange { indices, instances } in ranges {
                        let index_count = indices.len() as u32;
                        let instance_count = instances.len() as u32;
                        device.cmd_draw_indexed(
                            commands,
                            index_count,
                            instance_count,
                            indices.start,
                            0,
                            instances.start,
                        );
                    }
                }
            }
        }
    }

    #[cfg(test)]
    fn assert_names_match(&self) {
        for shader in [Some(self.pipeline.vertex), self.pipeline.fragment].into_iter().flatten() {
            super::reflection::Reflection::of(shader).assert_names_match(
                shader.name,
                &self.sets,
                &self.pipeline.constants,
            );
        }
    }
}
