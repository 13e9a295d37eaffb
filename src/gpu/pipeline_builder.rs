//! Turns a description into a Vulkan pipeline.

use ash::prelude::VkResult;
use ash::vk;

use super::checked::Checked;
use super::pipeline::{Blend, Pipeline, PipelineDesc, Shader, TargetFormats};
use crate::{Error, Result};

const DYNAMIC_STATES: [vk::DynamicState; 5] = [
    vk::DynamicState::VIEWPORT,
    vk::DynamicState::SCISSOR,
    vk::DynamicState::CULL_MODE,
    vk::DynamicState::FRONT_FACE,
    vk::DynamicState::DEPTH_WRITE_ENABLE,
];

pub(super) struct PipelineBuilder<'a> {
    pub device: &'a ash::Device,
    pub cache: vk::PipelineCache,
    pub flags: vk::PipelineCreateFlags,
    pub layout: vk::PipelineLayout,
}

impl PipelineBuilder<'_> {
    pub fn build(&self, desc: &PipelineDesc) -> Result<vk::Pipeline> {
        let values = desc.constants();
        let entry = |id: u32| vk::SpecializationMapEntry { constant_id: id, offset: 4 * id, size: 4 };
        let entries: Vec<_> = (0..values.len() as u32).map(entry).collect();
        let constants = vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(&values));

        let built = match desc {
            PipelineDesc::Graphics(pipeline, target) => {
                let vertex = Module::new(self.device, pipeline.vertex)?;
                let mut stages = vec![vertex.stage(vk::ShaderStageFlags::VERTEX, &constants)];
                let fragment;
                if let Some(shader) = pipeline.fragment {
                    fragment = Module::new(self.device, shader)?;
                    stages.push(fragment.stage(vk::ShaderStageFlags::FRAGMENT, &constants));
                }
                self.build_graphics(pipeline, *target, &stages)
            }
            PipelineDesc::Compute(pipeline) => {
                let module = Module::new(self.device, pipeline.shader)?;
                let stage = module.stage(vk::ShaderStageFlags::COMPUTE, &constants);
                let info = vk::ComputePipelineCreateInfo::default().flags(self.flags).stage(stage).layout(self.layout);
                // SAFETY: all that `info` points to outlives the call.
                unsafe { self.device.create_compute_pipelines(self.cache, &[info], None) }.map_err(|failed| failed.1)
            }
        };
        Ok(built.or_cannot(&format!("build the {} pipeline", desc.name()))?[0])
    }

    fn build_graphics(
        &self,
        pipeline: &Pipeline,
        target: TargetFormats,
        stages: &[vk::PipelineShaderStageCreateInfo],
    ) -> VkResult<Vec<vk::Pipeline>> {
        let (buffers, attributes) = vertex_input(pipeline);
        let input = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(&buffers)
            .vertex_attribute_descriptions(&attributes);
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default().topology(pipeline.topology);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let raster = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
        let samples = vk::PipelineMultisampleStateCreateInfo::default()
            .rasterization_samples(vk::SampleCountFlags::from_raw(target.samples));
        // Depth is reversed everywhere: 1 is nearest.
        let depth = vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(target.depth.is_some())
            .depth_compare_op(vk::CompareOp::GREATER_OR_EQUAL);
        let color_formats: Vec<vk::Format> = target.colors.into_iter().flatten().collect();
        let attachments = vec![blend_state(pipeline.blend); color_formats.len()];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&attachments);
        let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&DYNAMIC_STATES);
        let mut formats = vk::PipelineRenderingCreateInfo::default()
            .color_attachment_formats(&color_formats)
            .depth_attachment_format(target.depth.unwrap_or_default());

        let info = vk::GraphicsPipelineCreateInfo::default()
            .flags(self.flags)
            .stages(stages)
            .vertex_input_state(&input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&raster)
            .multisample_state(&samples)
            .depth_stencil_state(&depth)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(self.layout)
            .push_next(&mut formats);
        // SAFETY: all that `info` points to outlives the call.
        unsafe { self.device.create_graphics_pipelines(self.cache, &[info], None) }.map_err(|failed| failed.1)
    }
}

fn vertex_input(
    pipeline: &Pipeline,
) -> (Vec<vk::VertexInputBindingDescription>, Vec<vk::VertexInputAttributeDescription>) {
    let by_instance = pipeline.instance_stream.into_iter().map(|stream| (stream, vk::VertexInputRate::INSTANCE));
    let by_vertex = pipeline.streams.iter().map(|stream| (stream, vk::VertexInputRate::VERTEX));
    let mut buffers = Vec::new();
    let mut attributes = Vec::new();
    for ((stream, input_rate), binding) in by_instance.chain(by_vertex).zip(0..) {
        buffers.push(vk::VertexInputBindingDescription { binding, stride: stream.stride, input_rate });
        for &(format, offset) in stream.attributes {
            let location = attributes.len() as u32;
            attributes.push(vk::VertexInputAttributeDescription { location, binding, format, offset });
        }
    }
    (buffers, attributes)
}

fn blend_state(blend: Blend) -> vk::PipelineColorBlendAttachmentState {
    let operation = if blend == Blend::Max { vk::BlendOp::MAX } else { vk::BlendOp::ADD };
    let written = if blend == Blend::Keep { vk::ColorComponentFlags::empty() } else { vk::ColorComponentFlags::RGBA };
    vk::PipelineColorBlendAttachmentState {
        blend_enable: matches!(blend, Blend::Over | Blend::Max).into(),
        src_color_blend_factor: vk::BlendFactor::ONE,
        dst_color_blend_factor: vk::BlendFactor::ONE_MINUS_SRC_ALPHA,
        color_blend_op: operation,
        src_alpha_blend_factor: vk::BlendFactor::ONE,
        dst_alpha_blend_factor: vk::BlendFactor::ONE_MINUS_SRC_ALPHA,
        alpha_blend_op: operation,
        color_write_mask: written,
    }
}

struct Module<'a> {
    device: &'a ash::Device,
    raw: vk::ShaderModule,
}

impl<'a> Module<'a> {
    fn new(device: &'a ash::Device, shader: Shader) -> Result<Self> {
        let words = ash::util::read_spv(&mut std::io::Cursor::new(shader.spirv))
            .map_err(|error| Error::device(error).about(shader.name))?;
        // SAFETY: the words are SPIR-V that our own build compiled.
        let raw = unsafe { device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&words), None) };
        Ok(Self { device, raw: raw.or_cannot(&format!("load {}", shader.name))? })
    }

    fn stage<'b>(
        &self,
        stage: vk::ShaderStageFlags,
        constants: &'b vk::SpecializationInfo,
    ) -> vk::PipelineShaderStageCreateInfo<'b> {
        vk::PipelineShaderStageCreateInfo::default()
            .stage(stage)
            .module(self.raw)
            .name(c"main")
            .specialization_info(constants)
    }
}

impl Drop for Module<'_> {
    fn drop(&mut self) {
        // SAFETY: a pipeline does not need its modules once it is built.
        unsafe { self.device.destroy_shader_module(self.raw, None) };
    }
}
