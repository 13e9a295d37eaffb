//! Encodes compute work.

use std::slice;

use ash::vk;

use super::access::Access;
use super::bindings::{BindingSet, Bindings};
use super::buffer::BufferSlice;
use super::command::Dispatch;
use super::device::Gpu;
use super::encoder::Encoder;
use super::pipeline::{ComputePipeline, PipelineDesc};
use crate::Result;

const COMPUTE: vk::PipelineBindPoint = vk::PipelineBindPoint::COMPUTE;

impl Gpu {
    /// Builds a pipeline whose set is a uniform buffer and then only storage buffers, for a frame that will need it soon.
    pub fn build_ahead<B: Bindings>(&self, pipeline: ComputePipeline) -> Result<()> {
        let mut types = vec![vk::DescriptorType::STORAGE_BUFFER; B::NAMES.len()];
        types[0] = vk::DescriptorType::UNIFORM_BUFFER;
        let set_layout = self.objects.set_layout(&self.device, types)?;
        let layout = self.objects.pipeline_layout(&self.device, vec![set_layout])?;
        self.pipelines_for(&[(PipelineDesc::Compute(pipeline), layout)]).map(drop)
    }

    fn compute_pipeline(
        &self,
        pipeline: ComputePipeline,
        set: &BindingSet,
    ) -> Result<(vk::Pipeline, vk::PipelineLayout)> {
        let (desc, layout) = self.pipeline_key(PipelineDesc::Compute(pipeline), slice::from_ref(set))?;
        Ok((self.pipelines_for(&[(desc, layout)])?[0], layout))
    }
}

impl Encoder<'_> {
    pub fn dispatch(&mut self, pipeline: ComputePipeline, dispatches: &[Dispatch]) -> Result<()> {
        let (built, layout) = self.frame.gpu.compute_pipeline(pipeline, &dispatches[0].set)?;
        let mut sets = Vec::new();
        for dispatch in dispatches {
            sets.push(self.use_set(&dispatch.set, Access::ComputeRead)?);
        }
        let commands = self.frame.after_barriers();
        self.frame.counts.dispatches += dispatches.len();

        let device = &self.frame.gpu.device;
        let [group_width, group_height] = pipeline.group_size;
        // SAFETY: the frame is recording outside any rendering and holds every resource, and one shader's sets are alike.
        unsafe {
            device.cmd_bind_pipeline(commands, COMPUTE, built);
            for (Dispatch { offset, push, threads, .. }, set) in dispatches.iter().zip(sets) {
                device.cmd_bind_descriptor_sets(commands, COMPUTE, layout, 0, &[set], offset.as_slice());
                push.record(device, commands, layout);
                device.cmd_dispatch(commands, threads[0].div_ceil(group_width), threads[1].div_ceil(group_height), 1);
            }
        }
        Ok(())
    }

    pub fn dispatch_indirect(
        &mut self,
        pipeline: ComputePipeline,
        set: &BindingSet,
        arguments: &BufferSlice,
    ) -> Result<()> {
        let (built, layout) = self.frame.gpu.compute_pipeline(pipeline, set)?;
        let set = self.use_set(set, Access::ComputeRead)?;
        let buffer = self.use_buffer(arguments, Access::Geometry)?;
        let commands = self.frame.after_barriers();
        self.frame.counts.dispatches += 1;

        let device = &self.frame.gpu.device;
        // SAFETY: the frame is recording outside any rendering and holds every resource.
        unsafe {
            device.cmd_bind_pipeline(commands, COMPUTE, built);
            device.cmd_bind_descriptor_sets(commands, COMPUTE, layout, 0, &[set], &[]);
            device.cmd_dispatch_indirect(commands, buffer, arguments.offset);
        }
        Ok(())
    }
}
