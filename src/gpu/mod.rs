//! Vulkan: the device, memory, pipelines, barriers and timestamps. It knows nothing of toon shading.
//!
//! Resources free themselves on drop, and a [`Frame`] keeps those it used alive until its fence.
//! Every command says how it uses each resource, and the barriers follow from that.
#![allow(unsafe_code)]

mod access;
mod adapter;
mod arena;
mod bindings;
mod buffer;
mod checked;
mod compute;
#[cfg(all(windows, feature = "cli"))]
pub(crate) mod console;
mod descriptor_pools;
mod device;
mod draw;
mod frame;
pub(crate) mod host_memory;
pub(crate) mod huge_pages;
mod instance;
mod layout;
mod memory;
mod object_cache;
mod pipeline;
mod pipeline_builder;
mod pipeline_cache;
mod portions;
mod push_constants;
mod queries;
#[cfg(test)]
mod reflection;
mod sampler;
mod shader_statistics;
#[cfg(feature = "viewer")]
mod surface;
#[cfg(feature = "viewer")]
mod swapchain;
mod texture;
mod tracker;
mod transfer;

use ash::vk;
pub(crate) use ash::vk::Format;

pub(crate) use adapter::{Adapter, list_adapters};
pub(crate) use bindings::{Binding, BindingSet, Bindings};
pub(crate) use buffer::{Buffer, BufferSlice};
pub(crate) use compute::Dispatch;
pub(crate) use device::{Gpu, GpuOptions};
pub(crate) use draw::{Attachment, Count, Cull, Draw, IndexedRange, Load};
pub(crate) use frame::Frame;
pub(crate) use layout::{shader_bindings, shader_constants, shader_struct};
pub(crate) use pipeline::{Blend, ComputePipeline, Constants, Pipeline, Shader, VertexStream};
pub(crate) use push_constants::PushConstants;
pub(crate) use sampler::SamplerDesc;
pub(crate) use shader_statistics::CompiledShader;
#[cfg(feature = "viewer")]
pub(crate) use swapchain::{PresentMode, Presented, Swapchain};
pub(crate) use texture::{Texture, TextureDesc, Usage};
pub(crate) use transfer::PackedList;
pub(crate) use vk::{Filter, PrimitiveTopology, SamplerAddressMode};

#[cfg(test)]
pub(crate) use {frame::CommandCounts, layout::ShaderStruct, reflection::Reflection, transfer::MOST_STAGED};
