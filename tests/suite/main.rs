//! The integration tests: one binary, as linking is slow.

#[cfg(feature = "cli")]
mod animations;
#[cfg(feature = "cli")]
mod batches;
#[cfg(feature = "cli")]
mod binary;
#[cfg(feature = "cli")]
mod commands;
#[cfg(feature = "cli")]
mod puppet;
#[cfg(feature = "cli")]
mod sprites;
