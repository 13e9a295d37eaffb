//! The integration tests: one binary, as linking is slow.

#[cfg(feature = "cli")]
mod binary;
#[cfg(feature = "cli")]
mod commands;
