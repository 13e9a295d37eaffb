//! Compute work.

use ash::vk;

use super::access::Access;
use super::pipeline::Recipe;
use super::{BindingSet, Frame, PushConstants, Shader};
use crate::Result;

pub(crate) struct Dispatch {
    pub set: BindingSet,
    pub push: PushConstants,
    /// Rounded up to whole workgroups, so the shader must check its index.
    pub threads: [u32; 2],
}

impl Frame {
    /// Runs dispatches that do not depend on each other, with no barrier between them.
    ///
    /// `group` is the shader's workgroup size. At most 65,535 groups fit along an axis.
    pub fn compute(&mut self, shader: Shader, features: u32, group: [u32; 2], dispatches: &[Dispatch]) -> Result<()> {
        let Some(first) = dispatches.first() else { return Ok(()) };
        let layout = self.gpu.pipeline_layout(vec![first.set.layout])?;
        let pipeline = self.gpu.pipelines_for(&[(Recipe::Compute(shader, features), layout)])?[0];
        dispatches.iter().for_each(|dispatch| self.use_set(&dispatch.set, Access::ComputeRead));
        self.flush_barriers();
        let (device, commands) = (&self.gpu.device, self.commands);
        // SAFETY: the frame is recording outside any rendering and holds every resource, and one shader's sets are alike.
        unsafe {
            device.cmd_bind_pipeline(commands, vk::PipelineBindPoint::COMPUTE, pipeline);
            for Dispatch { set, push, threads } in dispatches {
                device.cmd_bind_descriptor_sets(commands, vk::PipelineBindPoint::COMPUTE, layout, 0, &[set.raw], &[]);
                push.record(self, layout);
                device.cmd_dispatch(commands, threads[0].div_ceil(group[0]), threads[1].div_ceil(group[1]), 1);
            }
        }
        Ok(())
    }
}
