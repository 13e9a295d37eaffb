//! Measuring in a window. A build without one takes the same flags, and says how to get one.

use clap::Args;

use crate::{RendererOptions, Result};
#[cfg(feature = "viewer")]
pub(super) use crate::{gpu::PresentMode, viewer::Screen};
#[cfg(not(feature = "viewer"))]
pub(super) use absent::{PresentMode, Screen};

#[derive(Args)]
pub(super) struct WindowFlags {
    /// Show each frame in a window, and count that in its time
    #[arg(long)]
    window: bool,
    /// How the window presents; implies --window [default: immediate, else mailbox, else fifo]
    #[arg(long, value_name = "MODE")]
    present_mode: Option<PresentMode>,
}

impl WindowFlags {
    /// `None` if no window is asked for.
    pub fn open(&self, size: [u32; 2], device: &RendererOptions) -> Result<Option<Screen>> {
        if !self.window && self.present_mode.is_none() {
            return Ok(None);
        }
        Screen::open(size, device, self.present_mode).map(Some)
    }
}

#[cfg(not(feature = "viewer"))]
mod absent {
    use std::sync::Arc;

    use crate::cli::no_window;
    use crate::gpu::{Gpu, Texture};
    use crate::{RendererOptions, Result};

    /// Accepts any word, as the flag is refused later with a better message.
    #[derive(Clone, Copy)]
    pub(crate) struct PresentMode;

    impl From<&str> for PresentMode {
        fn from(_: &str) -> Self {
            Self
        }
    }

    /// A build without the window can never make one of these.
    pub(crate) enum Screen {}

    impl Screen {
        pub fn open(_: [u32; 2], _: &RendererOptions, mode: Option<PresentMode>) -> Result<Self> {
            Err(no_window::error(if mode.is_some() { "--present-mode" } else { "--window" }))
        }

        pub fn gpu(&self) -> &Arc<Gpu> {
            match *self {}
        }

        pub fn present_mode(&self) -> String {
            match *self {}
        }

        pub fn show(&mut self, _: &Arc<Texture>) -> Result<()> {
            match *self {}
        }
    }
}
