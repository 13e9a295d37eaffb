//! What the driver's compiler says of the shaders that it built, by `VK_KHR_pipeline_executable_properties`.

use std::collections::BTreeMap;
use std::sync::Mutex;

use ash::{khr, vk};

use super::checked::Checked;
use super::pipeline::PipelineDesc;
use crate::Result;
use crate::lock::locked;

/// One shader, as compiled for one pipeline.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CompiledShader {
    /// Several names, joined by `+`, where the driver merged stages.
    pub name: String,
    /// Under the driver's own names.
    pub statistics: BTreeMap<String, f64>,
}

/// The pipelines that frames have asked for.
pub(super) struct PipelineLog {
    api: khr::pipeline_executable_properties::Device,
    used: Mutex<Vec<(PipelineDesc, vk::Pipeline)>>,
}

impl PipelineLog {
    /// The device must have the extension enabled.
    pub fn new(instance: &ash::Instance, device: &ash::Device) -> Self {
        Self { api: khr::pipeline_executable_properties::Device::new(instance, device), used: Mutex::default() }
    }

    pub fn add(&self, desc: PipelineDesc, pipeline: vk::Pipeline) {
        locked(&self.used).push((desc, pipeline));
    }

    /// Empties the log. Shaders that came out alike in several pipelines are given once.
    pub fn take_shaders(&self) -> Result<Vec<CompiledShader>> {
        let used = std::mem::take(&mut *locked(&self.used));
        let mut shaders = Vec::new();
        for (desc, pipeline) in used {
            let info = vk::PipelineInfoKHR::default().pipeline(pipeline);
            // SAFETY: pipelines live as long as the device.
            let executables =
                unsafe { self.api.get_pipeline_executable_properties(&info) }.or_cannot("list a pipeline's shaders")?;
            for (executable, index) in executables.iter().zip(0..) {
                let name = source_names(&desc, executable.stages).join("+");
                let shader = CompiledShader { name, statistics: self.statistics(pipeline, index)? };
                if !shader.name.is_empty() && !shaders.contains(&shader) {
                    shaders.push(shader);
                }
            }
        }
        Ok(shaders)
    }

    fn statistics(&self, pipeline: vk::Pipeline, index: u32) -> Result<BTreeMap<String, f64>> {
        let info = vk::PipelineExecutableInfoKHR::default().pipeline(pipeline).executable_index(index);
        // SAFETY: the pipeline was built to capture statistics, and has an executable of this index.
        let given =
            unsafe { self.api.get_pipeline_executable_statistics(&info) }.or_cannot("read a shader's statistics")?;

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
}

/// Empty for a shader that the driver added itself.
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
