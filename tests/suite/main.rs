//! The integration tests: one binary, as linking is slow.

#[cfg(feature = "cli")]
mod animations;
#[cfg(feature = "cli")]
mod avatars;
#[cfg(feature = "cli")]
mod baking;
#[cfg(feature = "cli")]
mod batches;
#[cfg(feature = "cli")]
mod binary;
#[cfg(feature = "cli")]
mod casts;
#[cfg(feature = "cli")]
mod characters;
#[cfg(feature = "cli")]
mod clips;
#[cfg(feature = "cli")]
mod commands;
#[cfg(feature = "cli")]
mod compatibility;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod desktop;
#[cfg(feature = "cli")]
mod downloads;
mod imports;
#[cfg(feature = "cli")]
mod layers;
#[cfg(feature = "cli")]
mod line_art;
#[cfg(feature = "cli")]
mod nothing_lost;
#[cfg(feature = "cli")]
mod pixel_art;
#[cfg(feature = "cli")]
mod print;
#[cfg(feature = "cli")]
mod puppet;
mod released_library;
#[cfg(feature = "cli")]
mod reports;
#[cfg(feature = "cli")]
mod scenes;
#[cfg(all(feature = "cli", target_os = "linux"))]
mod shader_stats;
#[cfg(feature = "cli")]
mod sheet;
#[cfg(feature = "cli")]
mod sprite_layers;
#[cfg(feature = "cli")]
mod sprites;
#[cfg(all(feature = "cli", unix))]
mod video;
#[cfg(feature = "cli")]
mod wedge;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod window;
