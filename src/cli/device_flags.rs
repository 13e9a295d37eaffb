//! The Vulkan device.

use clap::Args;

use crate::{Renderer, RendererOptions, Result};

#[derive(Args)]
#[command(next_help_heading = "Device")]
pub(crate) struct DeviceFlags {
    /// One that `acetate devices` lists [default: discrete, then integrated, then software]
    #[arg(long, value_name = "INDEX|NAME")]
    device: Option<String>,
    /// Run under the Vulkan validation layer, and fail on any message or leak
    #[arg(long)]
    validate: bool,
}

impl DeviceFlags {
    pub fn options(&self) -> RendererOptions {
        RendererOptions { device: self.device.clone(), validate: self.validate }
    }

    pub fn open(&self) -> Result<Renderer> {
        Renderer::with_options(&self.options())
    }
}
