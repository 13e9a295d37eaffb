//! What shaders are given to read and write.

use std::sync::Arc;

use ash::vk;

use super::buffer::BufferSlice;
use super::sampler::SamplerDesc;
use super::texture::Texture;

#[derive(Clone)]
pub(crate) enum Binding {
    Uniform(BufferSlice),
    Read(BufferSlice),
    /// A storage buffer that a compute shader writes, and may read.
    Write(BufferSlice),
    /// The same, but each dispatch moves the range on by its own `offset`. One set then serves many outputs.
    WriteAtOffset(BufferSlice),
    Sampled(Arc<Texture>, SamplerDesc),
}

impl Binding {
    /// A texture that is read texel by texel.
    pub fn texels(texture: &Arc<Texture>) -> Self {
        Self::Sampled(texture.clone(), SamplerDesc::clamped(vk::Filter::NEAREST))
    }

    pub(super) fn descriptor_type(&self) -> vk::DescriptorType {
        match self {
            Self::Uniform(_) => vk::DescriptorType::UNIFORM_BUFFER,
            Self::Read(_) | Self::Write(_) => vk::DescriptorType::STORAGE_BUFFER,
            Self::WriteAtOffset(_) => vk::DescriptorType::STORAGE_BUFFER_DYNAMIC,
            Self::Sampled(..) => vk::DescriptorType::COMBINED_IMAGE_SAMPLER,
        }
    }
}

/// The contents of one descriptor set. `shader_bindings!` implements it.
pub(crate) trait Bindings {
    const NAMES: &[&str];

    /// Lists the bindings in the order of their numbers.
    fn into_list(self) -> Vec<Binding>;
}

/// The contents of a descriptor set. Clones are equal, and share one set on the device.
#[derive(Clone)]
pub(crate) struct BindingSet {
    pub(super) bindings: Arc<Vec<Binding>>,
    #[cfg_attr(not(test), expect(dead_code, reason = "tests compare the names with the shader's"))]
    pub(super) names: &'static [&'static str],
}

impl BindingSet {
    pub fn new<B: Bindings>(bindings: B) -> Self {
        Self { bindings: Arc::new(bindings.into_list()), names: B::NAMES }
    }

    pub(super) fn types(&self) -> Vec<vk::DescriptorType> {
        self.bindings.iter().map(Binding::descriptor_type).collect()
    }
}

impl PartialEq for BindingSet {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.bindings, &other.bindings)
    }
}
