//! Vulkan: the device, memory, pipelines, barriers and timestamps. It knows nothing of toon shading.
//!
//! A [`Recording`] is a list of commands, and touches no device. An [`Executor`] runs it: it gives buffers and textures
//! their memory, builds pipelines, derives the barriers from each command's uses, submits and times.
#![allow(unsafe_code)]

mod access;
mod adapter;
pub(crate) mod bindings;
mod buffer;
mod checked;
mod chunks;
mod command;
#[cfg(all(windows, feature = "cli"))]
pub(crate) mod console;
mod descriptor_pools;
mod device;
mod device_buffer;
mod device_image;
mod dispatch;
mod draw;
mod encoder;
mod executor;
mod frame;
pub(crate) mod host_memory;
pub(crate) mod huge_pages;
mod instance;
pub(crate) mod layout;
mod memory;
mod object_cache;
pub(crate) mod pipeline;
mod pipeline_builder;
mod pipeline_cache;
mod pool;
mod push_constants;
mod queries;
mod queues;
mod recording;
#[cfg(test)]
mod reflection;
mod render_pass;
mod sampler;
mod shader_statistics;
#[cfg(feature = "viewer")]
mod surface;
#[cfg(feature = "viewer")]
mod swapchain;
mod texture;
mod texture_desc;
mod tracker;
mod transfer;
mod tuning;

use ash::vk;
pub(crate) use ash::vk::Format;

pub(crate) use adapter::{Adapter, list_adapters};
pub(crate) use bindings::{Binding, BindingSet};
pub(crate) use buffer::{Buffer, BufferSlice};
pub(crate) use command::{Dispatch, TexelLayers};
pub(crate) use device::{Gpu, GpuOptions};
pub(crate) use draw::{Attachment, Attachments, Count, Cull, Draw, IndexedRange, Load};
pub(crate) use executor::Executor;
pub(crate) use frame::Frame;
pub(crate) use layout::{shader_bindings, shader_constants, shader_struct};
pub(crate) use pipeline::{Blend, ComputePipeline, Constants, Pipeline, Shader, VertexStream};
pub(crate) use push_constants::PushConstants;
pub(crate) use recording::{PackedList, Recording};
pub(crate) use sampler::SamplerDesc;
pub(crate) use shader_statistics::CompiledShader;
#[cfg(feature = "viewer")]
pub(crate) use swapchain::{PresentMode, Presented, Swapchain};
pub(crate) use texture::Texture;
pub(crate) use texture_desc::{TextureDesc, Usage};
pub(crate) use tuning::Tuning;
pub(crate) use vk::{Filter, PrimitiveTopology, SamplerAddressMode};

#[cfg(test)]
pub(crate) use {encoder::MOST_STAGED, frame::CommandCounts, layout::ShaderStruct, reflection::Reflection};
