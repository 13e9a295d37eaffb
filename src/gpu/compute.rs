//! Compute work.

use ash::vk;

use super::access::Access;
use super::bindings::{BindingSet, Bindings};
use super::buffer::BufferSlice;
use super::device::Gpu;
use super::frame::Frame;
use super::pipeline::{ComputePipeline, PipelineDesc};
use super::push_constants::PushConstants;
use crate::Result;

pub(crate) struct Dispatch {
    pub set: BindingSet,
    /// In bytes, for a set that has a `Binding::WriteAtOffset`. It is a multiple of `Buffer::ALIGNMENT`.
    pub offset: Option<u32>,
    pub push: PushConstants,
    /// Rounded up to whole workgroups, so the shader must check its index. At most 65,535 groups fit along an axis.
    pub threads: [u32; 2],
}

impl Gpu {
    /// Builds a pipeline whose set is a uniform buffer and then only storage buffers, for a frame that will need it soon.
    pub fn build_ahead<B: Bindings>(&self, pipeline: ComputePipeline) -> Result<()> {
        let mut types = vec![vk::DescriptorType::STORAGE_BUFFER; B::NAMES.len()];
        types[0] = vk::DescriptorType::UNIFORM_BUFFER;
        let set_layout = self.objects.set_layout(&self.device, types)?;
        let layout = self.objects.pipeline_layout(&self.device, vec![set_layout])?;
        self.pipelines_for(&[(PipelineDesc::Compute(pipeline), layout)]).map(drop)
    }
}

impl Frame {
    /// Runs dispatches with no barrier between them. None may write what another uses.
    pub fn compute(&mut self, pipeline: ComputePipeline, dispatches: &[Dispatch]) -> Result<()> {
        let Some(first) = dispatches.first() else { return Ok(()) };
        let (built, layout) = self.build_compute(pipeline, &first.set)?;
        if self.gpu.is_dry_run() {
            return Ok(());
        }

        for dispatch in dispatches {
            self.use_set(&dispatch.set, Access::ComputeRead);
        }
        self.flush_barriers();
        self.counts.dispatches += dispatches.len();

        let device = &self.gpu.device;
        let commands = self.commands;
        let [group_width, group_height] = pipeline.group_size;
        // SAFETY: the frame is recording outside any rendering and holds every resource, and one shader's sets are alike.
        unsafe {
            device.cmd_bind_pipeline(commands, vk::PipelineBindPoint::COMPUTE, built);
            for Dispatch { set, offset, push, threads } in dispatches {
                device.cmd_bind_descriptor_sets(
                    commands,
                    vk::PipelineBindPoint::COMPUTE,
                    layout,
                    0,
                    &[set.raw],
                    offset.as_slice(),
                );
                push.record(device, commands, layout);
                device.cmd_dispatch(commands, threads[0].div_ceil(group_width), threads[1].div_ceil(group_height), 1);
            }
        }
        Ok(())
    }

    /// Runs as many workgroups as the first three words of `arguments` say.
    pub fn compute_indirect(
        &mut self,
        pipeline: ComputePipeline,
        set: &BindingSet,
        arguments: &BufferSlice,
    ) -> Result<()> {
        let (built, layout) = self.build_compute(pipeline, set)?;
        if self.gpu.is_dry_run() {
            return Ok(());
        }

        self.use_set(set, Access::ComputeRead);
        self.use_buffer(arguments, Access::Geometry);
        self.flush_barriers();
        self.counts.dispatches += 1;

        let device = &self.gpu.device;
        let compute = vk::PipelineBindPoint::COMPUTE;
        // SAFETY: the frame is recording outside any rendering and holds every resource.
        unsafe {
            device.cmd_bind_pipeline(self.commands, compute, built);
            device.cmd_bind_descriptor_sets(self.commands, compute, layout, 0, &[set.raw], &[]);
            device.cmd_dispatch_indirect(self.commands, arguments.buffer.raw, arguments.offset);
        }
        Ok(())
    }

    fn build_compute(&self, pipeline: ComputePipeline, set: &BindingSet) -> Result<(vk::Pipeline, vk::PipelineLayout)> {
        #[cfg(test)]
        super::reflection::Reflection::of(pipeline.shader).assert_names_match(
            pipeline.shader.name,
            std::slice::from_ref(set),
            &pipeline.constants,
        );
        let layout = self.gpu.objects.pipeline_layout(&self.gpu.device, vec![set.layout])?;
        let built = self.gpu.pipelines_for(&[(PipelineDesc::Compute(pipeline), layout)])?[0];
        Ok((built, layout))
    }
}
