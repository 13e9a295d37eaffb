//! The controls: the panel on the right, the bars below, and what floats over the picture.

mod actions;
mod bars;
mod dialog;
mod editors;
mod graph;
mod gui;
mod help;
mod input;
mod layout;
mod panel;
mod picture;
mod settings;
mod state;
mod theme;
mod widgets;

pub(super) use gui::Gui;
