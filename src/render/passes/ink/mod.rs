//! Ink lines, drawn into a layer of their own that the last pass lays over the picture.
//!
//! There are three steps. The device finds which pieces of which lines show, the CPU chains them into strokes, and the
//! device draws those.

mod crossing_table;
mod crossings;
pub(in crate::render) mod cut_outs;
mod draw;
pub(in crate::render) mod edge_table;
pub(in crate::render) mod finder;
mod glass;
pub(in crate::render) mod ink_style;
pub(in crate::render) mod line_piece;
mod pixels;
mod search;
mod segments;
pub(in crate::render) mod strokes;

pub(in crate::render) use crossings::CrossingCache;
pub(in crate::render) use draw::InkPass;
pub(in crate::render) use search::LineSearch;
