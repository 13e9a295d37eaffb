//! Typed settings, their limits, and the presets.
//!
//! A value is typed from the moment it is read: `parse` reads `--set`'s text, and `file` reads TOML.
//! To add a setting, add its line to `settings.rs`.

mod definition;
mod file;
mod key;
mod limits;
mod list;
mod loaded;
mod palette_file;
mod parse;
mod pixel_art;
pub(crate) mod presets;
mod ramp;
mod resolve;
mod schema;
pub(crate) mod settings;
#[cfg(test)]
mod tests;
mod toml_value;
pub(crate) mod value;

pub use definition::Style;
pub(crate) use key::Key;
pub(crate) use limits::Limits;
pub(crate) use settings::{Setting, Settings};
