//! What a benchmark was measured on, and how.

use serde::{Deserialize, Serialize};

use crate::gpu::Adapter;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Device {
    pub name: String,
    pub kind: String,
    pub driver: String,
    pub vulkan: String,
    pub timestamp_bits: u32,
    pub timestamp_period_ns: f32,
    pub pipeline_statistics: bool,
    pub os: String,
    pub cpu_threads: usize,
}

/// What all cases share.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Conditions {
    /// How the model and the light move, in words.
    pub motion: String,
    /// The options that change the picture, as they are typed.
    pub options: Vec<String>,
    /// The window's present mode, or `None` when there was no window.
    pub present_mode: Option<String>,
    pub validation: bool,
    pub debug_build: bool,
}

impl Device {
    pub fn of(adapter: &Adapter) -> Self {
        Self {
            name: adapter.name.clone(),
            kind: adapter.kind.to_owned(),
            driver: adapter.driver.clone(),
            vulkan: adapter.api_version.clone(),
            timestamp_bits: adapter.timestamp_bits,
            timestamp_period_ns: adapter.limits.timestamp_period,
            pipeline_statistics: adapter.has_statistics,
            os: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
            cpu_threads: std::thread::available_parallelism().map_or(1, usize::from),
        }
    }

    pub fn label(&self) -> String {
        let Self { name, kind, driver, vulkan, os, cpu_threads, .. } = self;
        format!("{name} ({kind}), {driver}, Vulkan {vulkan}; {os}, {cpu_threads} CPU threads")
    }
}
