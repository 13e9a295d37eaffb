//! What the driver's compiler says of the shaders that it built, by `VK_KHR_pipeline_executable_properties`.

use std::collections::BTreeMap;

use ash::khr::pipeline_executable_properties::Device as Api;
use ash::vk;

use super::checked::Checked;
use super::device::Gpu;
use super::pipeline::PipelineDesc;
use super::recording::Recording;
use crate::Result;

/// One shader, as compiled for one pipeline.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CompiledShader {
    /// The source file's name. Where the driver merged stages, several are joined by `+`.
    pub name: String,
    /// The figures, under the driver's own names for them.
    pub statistics: BTreeMap<String, f64>,
}

impl Gpu {
    /// Compiles the pipelines of a recording, and runs nothing. Shaders that come out alike in several are given once.
    ///
    /// The device must have been opened for shader statistics.
    pub fn compiled_shaders(&self, recording: &Recording) -> Result<Vec<CompiledShader>> {
        let mut keys = Vec::new();
        for (_, command) in &recording.commands {
            for (desc, sets) in command.pipelines() {
                keys.push(self.pipeline_key(desc, sets)?);
            }
        }

        let api = Api::new(&self.instance.raw, &self.device);
        let mut shaders = Vec::new();
        for ((desc, _), pipeline) in keys.iter().zip(self.pipelines_for(&keys)?) {
            let info = vk::PipelineInfoKHR::default().pipeline(pipeline);
            // SAFETY: pipelines live as long as the device, which has the extension.
            let executables =
                unsafe { api.get_pipeline_executable_properties(&info) }.or_cannot("list a pipeline's shaders")?;
            for (executable, index) in executables.iter().zip(0..) {
                let name = source_names(desc, executable.stages).join("+");
                let shader = CompiledShader { name, statistics: statistics(&api, pipeline, index)? };
                if !shader.name.is_empty() && !shaders.contains(&shader) {
                    shaders.push(shader);
                }
            }
        }
        Ok(shaders)
    }
}

fn statistics(api: &Api, pipeline: vk::Pipeline, index: u32) -> Result<BTreeMap<String, f64>> {
    let info = vk::PipelineExecutableInfoKHR::default().pipeline(pipeline).executable_index(index);
    // SAFETY: the pipeline was built to capture statistics, and has an executable of this index.
    let given = unsafe { api.get_pipeline_executable_statistics(&info) }.or_cannot("read a shader's statistics")?;

    let mut statistics = BTreeMap::new();
    for statistic in &given {
        let name = statistic.name_as_c_str().unwrap_or_default().to_string_lossy();
        // A hash measures nothing, and would set every shader apart.
        if !name.to_lowercase().contains("hash") {
            statistics.insert(name.into_owned(), value(statistic));
        }
    }
    Ok(statistics)
}

/// A shader that the driver added itself has no names.
fn source_names(desc: &PipelineDesc, stages: vk::ShaderStageFlags) -> Vec<&'static str> {
    let pipeline = match desc {
        PipelineDesc::Compute(pipeline) => return vec![pipeline.shader.name],
        PipelineDesc::Graphics(pipeline, _) => pipeline,
    };
    let mut names = Vec::new();
    if stages.contains(vk::ShaderStageFlags::VERTEX) {
        names.push(pipeline.vertex.name);
    }
    if stages.contains(vk::ShaderStageFlags::FRAGMENT)
        && let Some(fragment) = pipeline.fragment
    {
        names.push(fragment.name);
    }
    names
}

fn value(statistic: &vk::PipelineExecutableStatisticKHR) -> f64 {
    use vk::PipelineExecutableStatisticFormatKHR as Format;
    // SAFETY: the format says which member of the union the driver wrote.
    unsafe {
        match statistic.format {
            Format::BOOL32 => statistic.value.b32.into(),
            Format::INT64 => statistic.value.i64 as f64,
            Format::UINT64 => statistic.value.u64 as f64,
            _ => statistic.value.f64,
        }
    }
}
