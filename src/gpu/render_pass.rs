//! Encodes one render pass. The barriers of all its draws come before rendering begins.

use ash::vk;

use super::access::Access;
use super::draw::{Attachment, Attachments, Count, Cull, Draw, IndexedRange, Load};
use super::encoder::Encoder;
use super::pipeline::PipelineDesc;
use crate::Result;

/// Draws that follow each other with the same pipeline and sets, which are then bound once.
struct Run<'a> {
    draws: &'a [Draw],
    /// The driver is first made to start on the earlier draws.
    flushes_first: bool,
}

impl Encoder<'_> {
    /// The driver is flushed between the `chunks`.
    pub fn render(&mut self, attachments: &Attachments, chunks: &[&[Draw]]) -> Result<()> {
        let mut runs = Vec::new();
        for chunk in chunks {
            let mut flushes_first = !runs.is_empty();
            for draws in chunk.chunk_by(|a, b| a.pipeline == b.pipeline && a.sets == b.sets) {
                runs.push(Run { draws, flushes_first });
                flushes_first = false;
            }
        }

        let gpu = self.frame.gpu.clone();
        let formats = attachments.formats();
        let mut keys = Vec::new();
        for run in &runs {
            keys.push(gpu.pipeline_key(PipelineDesc::Graphics(run.draws[0].pipeline, formats), &run.draws[0].sets)?);
        }
        let pipelines = gpu.pipelines_for(&keys)?;

        let [width, height] = attachments.size();
        self.make_room_for_pixels(u64::from(width) * u64::from(height))?;
        let mut sets = Vec::new();
        for run in &runs {
            sets.push(self.use_resources_of(run.draws)?);
        }
        let mut colors = Vec::new();
        for color in &attachments.colors {
            colors.push(self.use_attachment(color, Access::ColorTarget, vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL)?);
        }
        let area = vk::Rect2D::from(vk::Extent2D { width, height });
        let mut rendering = vk::RenderingInfo::default().render_area(area).layer_count(1).color_attachments(&colors);
        let depth;
        if let Some(attachment) = &attachments.depth {
            let layout = vk::ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL;
            depth = self.use_attachment(attachment, Access::DepthTarget, layout)?;
            rendering = rendering.depth_attachment(&depth);
        }
        let commands = self.frame.after_barriers();

        let viewport =
            vk::Viewport { x: 0.0, y: 0.0, width: width as f32, height: height as f32, min_depth: 0.0, max_depth: 1.0 };
        let device = &gpu.device;
        let graphics = vk::PipelineBindPoint::GRAPHICS;
        // SAFETY: the frame is recording and holds every resource, each in the layout given, and the pipelines were
        // built for these formats and sets.
        unsafe {
            device.cmd_begin_rendering(commands, &rendering);
            device.cmd_set_viewport(commands, 0, &[viewport]);
            let mut previous: Option<&Draw> = None;
            for (index, run) in runs.iter().enumerate() {
                if run.flushes_first {
                    self.frame.queries.flush(commands);
                }
                let (_, layout) = keys[index];
                device.cmd_bind_pipeline(commands, graphics, pipelines[index]);
                if !sets[index].is_empty() {
                    device.cmd_bind_descriptor_sets(commands, graphics, layout, 0, &sets[index], &[]);
                }
                for draw in run.draws {
                    if !previous.is_some_and(|previous| previous.has_same_state(draw)) {
                        draw.encode_state(device, commands, area);
                    }
                    draw.push.record(device, commands, layout);
                    draw.encode(device, commands);
                    previous = Some(draw);
                }
            }
            device.cmd_end_rendering(commands);
        }
        Ok(())
    }

    /// Returns the sets that the run's draws share.
    fn use_resources_of(&mut self, run: &[Draw]) -> Result<Vec<vk::DescriptorSet>> {
        for draw in run {
            for stream in &draw.vertices {
                self.use_buffer(stream, Access::Geometry)?;
            }
            if let Count::Indices(slice) | Count::Ranges(slice, _) = &draw.count {
                self.use_buffer(slice, Access::Geometry)?;
            }
            self.frame.counts.draws += if let Count::Ranges(_, ranges) = &draw.count { ranges.len() } else { 1 };
        }
        run[0].sets.iter().map(|set| self.use_set(set, Access::GraphicsRead)).collect()
    }

    fn use_attachment(
        &mut self,
        attachment: &Attachment,
        access: Access,
        layout: vk::ImageLayout,
    ) -> Result<vk::RenderingAttachmentInfo<'static>> {
        self.use_texture(&attachment.texture, access)?;
        let view = attachment.texture.memory().view;
        let store = if attachment.keep { vk::AttachmentStoreOp::STORE } else { vk::AttachmentStoreOp::DONT_CARE };
        let info = vk::RenderingAttachmentInfo::default().image_view(view).image_layout(layout).store_op(store);
        Ok(match attachment.load {
            // A depth value shares its place in the union with the first colour component.
            Load::Clear(value) => info
                .load_op(vk::AttachmentLoadOp::CLEAR)
                .clear_value(vk::ClearValue { color: vk::ClearColorValue { float32: value.to_array() } }),
            Load::Overwrite => info.load_op(vk::AttachmentLoadOp::DONT_CARE),
            Load::Keep => info.load_op(vk::AttachmentLoadOp::LOAD),
        })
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
    unsafe fn encode_state(&self, device: &ash::Device, commands: vk::CommandBuffer, whole: vk::Rect2D) {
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
    unsafe fn encode(&self, device: &ash::Device, commands: vk::CommandBuffer) {
        let buffers: Vec<_> = self.vertices.iter().map(|slice| slice.memory().raw).collect();
        let offsets: Vec<_> = self.vertices.iter().map(|slice| slice.offset).collect();
        // SAFETY: the caller's promise.
        unsafe {
            if !buffers.is_empty() {
                device.cmd_bind_vertex_buffers(commands, 0, &buffers, &offsets);
            }
            if let Count::Indices(indices) | Count::Ranges(indices, _) = &self.count {
                device.cmd_bind_index_buffer(commands, indices.memory().raw, indices.offset, vk::IndexType::UINT32);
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
}
