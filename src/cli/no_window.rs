//! What stands in for the window in a build without one.

use std::ffi::OsString;

use clap::Args;

use crate::{Error, Result};

/// Show a model in a window. This build has none; run the command to see how to get one
#[derive(Args)]
pub(super) struct ViewCommand {
    /// Whatever a build with the window takes
    #[arg(trailing_var_arg = true, allow_hyphen_values = true, hide = true)]
    arguments: Vec<OsString>,
}

impl ViewCommand {
    pub fn run(self) -> Result<()> {
        Err(error("`view`"))
    }
}

/// `wanted` is the command or flag that needs a window.
pub(super) fn error(wanted: &str) -> Error {
    Error::usage(format!(
        "{wanted} needs the window, and this Acetate was built without it.\n\
         In the source folder, `cargo install --locked --path .` installs the whole command, window included"
    ))
}
