//! The controls: the panel on the right, the bars below, and what floats over the picture.

mod actions;
mod bars;
#[cfg(not(any(windows, target_os = "macos")))]
mod browser;
mod dialog;
mod editors;
mod export_tab;
mod file_request;
mod fonts;
mod graph;
mod gui;
mod help;
mod input;
mod layout;
#[cfg(any(windows, target_os = "macos"))]
mod native_dialog;
mod panel;
mod picture;
mod preview;
mod scene_tab;
mod settings;
mod state;
mod theme;
mod widgets;

pub(super) use gui::Gui;
