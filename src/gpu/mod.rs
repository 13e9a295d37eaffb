//! Vulkan: the device, memory, pipelines, barriers and timestamps. It knows nothing of toon shading.
//!
//! Resources free themselves on drop, and a [`Frame`] keeps those it used alive until its fence.
//! Every command says how it uses each resource, and the barriers follow from that.
#![allow(unsafe_code)]

mod access;
mod adapter;
mod bindings;
mod buffer;
mod compute;
mod device;
mod draw;
mod frame;
mod host_memory;
mod instance;
mod layout;
mod pipeline;
mod pipeline_cache;
mod queries;
#[cfg(feature = "viewer")]
mod stream_buffer;
#[cfg(feature = "viewer")]
mod surface;
#[cfg(feature = "viewer")]
mod swapchain;
mod texture;
mod transfer;

use ash::vk;
pub(crate) use ash::vk::Format;

pub(crate) use adapter::{Adapter, list_adapters};
pub(crate) use bindings::{Binding, BindingSet, SamplerDesc};
pub(crate) use buffer::{Buffer, BufferSlice};
pub(crate) use compute::Dispatch;
pub(crate) use device::{Gpu, GpuOptions};
pub(crate) use draw::{Attachment, Count, Cull, Draw, Load, PushConstants};
pub(crate) use frame::Frame;
pub(crate) use layout::shader_struct;
pub(crate) use pipeline::{Blend, Pipeline, Shader, VertexStream};
#[cfg(feature = "viewer")]
pub(crate) use stream_buffer::StreamBuffer;
#[cfg(feature = "viewer")]
pub(crate) use swapchain::{PresentMode, Presented, Swapchain};
pub(crate) use texture::{Texture, TextureDesc, Usage};
pub(crate) use vk::{Filter, PrimitiveTopology, SamplerAddressMode};

#[cfg(test)]
pub(crate) use layout::ShaderStruct;

use crate::Error;

trait Checked<T> {
    /// `action` completes "Vulkan could not ...".
    fn or_cannot(self, action: &str) -> crate::Result<T>;
}

impl<T> Checked<T> for Result<T, vk::Result> {
    fn or_cannot(self, action: &str) -> crate::Result<T> {
        self.map_err(|result| {
            let cure = match result {
                vk::Result::ERROR_OUT_OF_DEVICE_MEMORY | vk::Result::ERROR_OUT_OF_HOST_MEMORY => {
                    "; try a smaller --size or --samples 1"
                }
                _ => "",
            };
            Error::device(format!("Vulkan could not {action}: {result}{cure}"))
        })
    }
}

/// A panic elsewhere leaves nothing half-changed behind these locks, so poison is ignored.
fn locked<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
