//! Descriptions of pipelines. Each is built when it is first used.

use std::hash::{Hash, Hasher};

use ash::vk;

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

impl Hash for Shader {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

/// A shader's own specialisation constants, from number 1 up. `shader_constants!` makes them.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Constants {
    pub(super) names: &'static [&'static str],
    values: [u32; Self::CAPACITY],
}

impl Constants {
    const CAPACITY: usize = 24;

    pub fn new<const COUNT: usize>(names: &'static [&'static str; COUNT], given: [u32; COUNT]) -> Self {
        const { assert!(COUNT <= Self::CAPACITY) };
        let mut values = [0; Self::CAPACITY];
        values[..COUNT].copy_from_slice(&given);
        Self { names, values }
    }

    pub(super) fn values(&self) -> &[u32] {
        &self.values[..self.names.len()]
    }
}

/// One vertex buffer's layout.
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
    /// Specialisation constant 0: the flags that many shaders share.
    pub features: u32,
    pub constants: Constants,
    /// Locations count up through the attributes of `instance_stream`, and then those of `streams`.
    pub instance_stream: Option<&'static VertexStream>,
    pub streams: &'static [VertexStream],
    /// A list: MoltenVK objects to strips without primitive restart.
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
            constants: Constants::default(),
            instance_stream: None,
            streams: &[],
            topology: vk::PrimitiveTopology::TRIANGLE_LIST,
            blend: Blend::Replace,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ComputePipeline {
    pub shader: Shader,
    /// Specialisation constant 0, as in a graphics pipeline.
    pub features: u32,
    pub constants: Constants,
    /// The shader's workgroup size.
    pub group_size: [u32; 2],
}

impl ComputePipeline {
    pub fn new(shader: Shader, group_size: [u32; 2]) -> Self {
        Self { shader, features: 0, constants: Constants::default(), group_size }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct TargetFormats {
    pub colors: [Option<vk::Format>; Self::MOST_COLORS],
    pub depth: Option<vk::Format>,
    pub samples: u32,
}

impl TargetFormats {
    pub const MOST_COLORS: usize = 8;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum PipelineDesc {
    Graphics(Pipeline, TargetFormats),
    Compute(ComputePipeline),
}

impl PipelineDesc {
    /// Returns a name for debuggers and messages.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Graphics(pipeline, _) => pipeline.fragment.unwrap_or(pipeline.vertex).name,
            Self::Compute(pipeline) => pipeline.shader.name,
        }
    }

    /// All the specialisation constants, from number 0 up.
    pub fn constants(&self) -> Vec<u32> {
        let (features, constants) = match self {
            Self::Graphics(pipeline, _) => (pipeline.features, &pipeline.constants),
            Self::Compute(pipeline) => (pipeline.features, &pipeline.constants),
        };
        [&[features], constants.values()].concat()
    }
}
