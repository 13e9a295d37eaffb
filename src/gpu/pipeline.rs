//! Pipelines, each built when it is first used.

use std::collections::HashMap;
use std::sync::Mutex;

use ash::vk;
use rayon::prelude::*;

use super::bindings::cached;
use super::pipeline_cache::DiskCache;
use super::{Adapter, Checked, Gpu, PushConstants, locked};
use crate::{Error, Result};

/// Compiled SPIR-V. Its name is its identity.
#[derive(Clone, Copy)]
pub(crate) struct Shader {
    pub name: &'static str,
    pub spirv: &'static [u8],
}

impl PartialEq for Shader {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Shader {}

impl std::hash::Hash for Shader {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

/// One vertex buffer's layout. Locations count up through the attributes of all streams.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct VertexStream {
    pub stride: u32,
    /// Formats and offsets.
    pub attributes: &'static [(vk::Format, u32)],
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Blend {
    Replace,
    /// Only depth is written.
    Keep,
    /// Premultiplied alpha.
    Over,
    /// The larger value of each channel, which does not depend on the order of drawing.
    Max,
}

/// A graphics pipeline. The target's formats and the sets' layouts are added from the draw that uses it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Pipeline {
    pub vertex: Shader,
    pub fragment: Option<Shader>,
    /// Specialisation constant 0.
    pub features: u32,
    pub streams: &'static [VertexStream],
    pub topology: vk::PrimitiveTopology,
    pub blend: Blend,
}

impl Pipeline {
    /// Triangles made from the vertex index alone, with no blending.
    pub fn new(vertex: Shader, fragment: Shader) -> Self {
        Self {
            vertex,
            fragment: Some(fragment),
            features: 0,
            streams: &[],
            topology: vk::PrimitiveTopology::TRIANGLE_LIST,
            blend: Blend::Replace,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct TargetFormats {
    pub color: Option<vk::Format>,
    pub depth: Option<vk::Format>,
    pub samples: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Recipe {
    Graphics(Pipeline, TargetFormats),
    Compute(Shader, u32),
}

pub(super) const ALL_STAGES: vk::ShaderStageFlags = vk::ShaderStageFlags::from_raw(
    vk::ShaderStageFlags::VERTEX.as_raw()
        | vk::ShaderStageFlags::FRAGMENT.as_raw()
        | vk::ShaderStageFlags::COMPUTE.as_raw(),
);

pub(super) struct Pipelines {
    layouts: Mutex<HashMap<Vec<vk::DescriptorSetLayout>, vk::PipelineLayout>>,
    built: Mutex<HashMap<(Recipe, vk::PipelineLayout), vk::Pipeline>>,
    disk: DiskCache,
}

impl Pipelines {
    pub fn new(device: &ash::Device, adapter: &Adapter) -> Self {
        Self { layouts: Mutex::default(), built: Mutex::default(), disk: DiskCache::open(device, adapter) }
    }

    /// # Safety
    /// The device must be idle, and `self` never used again.
    pub unsafe fn destroy(&self, device: &ash::Device) {
        // SAFETY: the caller's promise.
        unsafe {
            self.disk.save_and_destroy(device);
            locked(&self.built).values().for_each(|&pipeline| device.destroy_pipeline(pipeline, None));
            locked(&self.layouts).values().for_each(|&layout| device.destroy_pipeline_layout(layout, None));
        }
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
        features: &'b vk::SpecializationInfo,
    ) -> vk::PipelineShaderStageCreateInfo<'b> {
        vk::PipelineShaderStageCreateInfo::default()
            .stage(stage)
            .module(self.raw)
            .name(c"main")
            .specialization_info(features)
    }
}

impl Drop for Module<'_> {
    fn drop(&mut self) {
        // SAFETY: a pipeline does not need its modules once it is built.
        unsafe { self.device.destroy_shader_module(self.raw, None) };
    }
}

impl Gpu {
    pub(super) fn pipeline_layout(&self, sets: Vec<vk::DescriptorSetLayout>) -> Result<vk::PipelineLayout> {
        cached(&self.pipelines.layouts, sets, |sets| {
            let push = [vk::PushConstantRange::default().stage_flags(ALL_STAGES).size(PushConstants::CAPACITY as u32)];
            let info = vk::PipelineLayoutCreateInfo::default().set_layouts(sets).push_constant_ranges(&push);
            // SAFETY: the set layouts are this device's, and all that `info` points to outlives the call.
            unsafe { self.device.create_pipeline_layout(&info, None) }.or_cannot("create a pipeline layout")
        })
    }

    /// The pipeline for each recipe. Those not yet built are built side by side.
    pub(super) fn pipelines_for(&self, wanted: &[(Recipe, vk::PipelineLayout)]) -> Result<Vec<vk::Pipeline>> {
        let mut missing = Vec::new();
        for key in wanted {
            if !missing.contains(key) && !locked(&self.pipelines.built).contains_key(key) {
                missing.push(*key);
            }
        }
        missing.par_iter().try_for_each(|&(recipe, layout)| {
            let pipeline = self.build(recipe, layout)?;
            if *locked(&self.pipelines.built).entry((recipe, layout)).or_insert(pipeline) != pipeline {
                // SAFETY: another thread built the same first, so this one was never used.
                unsafe { self.device.destroy_pipeline(pipeline, None) };
            }
            Ok::<(), Error>(())
        })?;
        let built = locked(&self.pipelines.built);
        Ok(wanted.iter().map(|key| built[key]).collect())
    }

    fn build(&self, recipe: Recipe, layout: vk::PipelineLayout) -> Result<vk::Pipeline> {
        let (name, features) = match recipe {
            Recipe::Graphics(pipeline, _) => (pipeline.fragment.unwrap_or(pipeline.vertex).name, pipeline.features),
            Recipe::Compute(shader, features) => (shader.name, features),
        };
        let (entries, data) =
            ([vk::SpecializationMapEntry { constant_id: 0, offset: 0, size: 4 }], features.to_ne_bytes());
        let constants = vk::SpecializationInfo::default().map_entries(&entries).data(&data);
        let built = match recipe {
            Recipe::Graphics(pipeline, target) => {
                let vertex = Module::new(&self.device, pipeline.vertex)?;
                let fragment = pipeline.fragment.map(|shader| Module::new(&self.device, shader)).transpose()?;
                let mut stages = vec![vertex.stage(vk::ShaderStageFlags::VERTEX, &constants)];
                stages.extend(fragment.iter().map(|module| module.stage(vk::ShaderStageFlags::FRAGMENT, &constants)));
                self.build_graphics(&pipeline, target, &stages, layout)
            }
            Recipe::Compute(shader, _) => {
                let module = Module::new(&self.device, shader)?;
                let stage = module.stage(vk::ShaderStageFlags::COMPUTE, &constants);
                let info = vk::ComputePipelineCreateInfo::default().stage(stage).layout(layout);
                // SAFETY: all that `info` points to outlives the call.
                unsafe { self.device.create_compute_pipelines(self.pipelines.disk.raw, &[info], None) }
                    .map_err(|failed| failed.1)
            }
        };
        let pipeline = built.or_cannot(&format!("build the {name} pipeline"))?[0];
        self.name(pipeline, &format!("{name} {features:#x}"));
        Ok(pipeline)
    }

    fn build_graphics(
        &self,
        pipeline: &Pipeline,
        target: TargetFormats,
        stages: &[vk::PipelineShaderStageCreateInfo],
        layout: vk::PipelineLayout,
    ) -> ash::prelude::VkResult<Vec<vk::Pipeline>> {
        let (mut buffers, mut attributes) = (Vec::new(), Vec::new());
        for (stream, binding) in pipeline.streams.iter().zip(0..) {
            buffers.push(vk::VertexInputBindingDescription {
                binding,
                stride: stream.stride,
                input_rate: vk::VertexInputRate::VERTEX,
            });
            for &(format, offset) in stream.attributes {
                attributes.push(vk::VertexInputAttributeDescription {
                    location: attributes.len() as u32,
                    binding,
                    format,
                    offset,
                });
            }
        }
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
        let operation = if pipeline.blend == Blend::Max { vk::BlendOp::MAX } else { vk::BlendOp::ADD };
        let blend = target.color.map(|_| vk::PipelineColorBlendAttachmentState {
            blend_enable: matches!(pipeline.blend, Blend::Over | Blend::Max).into(),
            src_color_blend_factor: vk::BlendFactor::ONE,
            dst_color_blend_factor: vk::BlendFactor::ONE_MINUS_SRC_ALPHA,
            color_blend_op: operation,
            src_alpha_blend_factor: vk::BlendFactor::ONE,
            dst_alpha_blend_factor: vk::BlendFactor::ONE_MINUS_SRC_ALPHA,
            alpha_blend_op: operation,
            color_write_mask: if pipeline.blend == Blend::Keep {
                vk::ColorComponentFlags::empty()
            } else {
                vk::ColorComponentFlags::RGBA
            },
        });
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(blend.as_slice());
        use vk::DynamicState as State;
        let dynamic = [State::VIEWPORT, State::SCISSOR, State::CULL_MODE, State::FRONT_FACE, State::DEPTH_WRITE_ENABLE];
        let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&dynamic);
        let mut formats = vk::PipelineRenderingCreateInfo::default()
            .color_attachment_formats(target.color.as_slice())
            .depth_attachment_format(target.depth.unwrap_or_default());
        let info = vk::GraphicsPipelineCreateInfo::default()
            .stages(stages)
            .vertex_input_state(&input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&raster)
            .multisample_state(&samples)
            .depth_stencil_state(&depth)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(layout)
            .push_next(&mut formats);
        // SAFETY: all that `info` points to outlives the call.
        unsafe { self.device.create_graphics_pipelines(self.pipelines.disk.raw, &[info], None) }
            .map_err(|failed| failed.1)
    }
}
