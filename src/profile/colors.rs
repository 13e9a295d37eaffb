//! The colours of passes and of curves.

use crate::style::settings::Shading;

const BLUE: u32 = 0x4e8fd1;
const ORANGE: u32 = 0xf28e2b;
const GREEN: u32 = 0x59a14f;
const RED: u32 = 0xe15759;
const PURPLE: u32 = 0x8d6cc4;
const TEAL: u32 = 0x4fb0a5;
const OCHRE: u32 = 0xc9a227;
const PINK: u32 = 0xd37295;
const YELLOW: u32 = 0xedc948;
const GREY: u32 = 0x9a97a3;

/// Each pass has one colour, in the report and in the window. Those that shade surfaces share blue.
pub(crate) fn pass_color(name: &str) -> u32 {
    match name {
        "upload" | "readback" => GREY,
        "pose" => GREEN,
        "strip-compute" => RED,
        "shadow" => PURPLE,
        "finish" => TEAL,
        "ink" => ORANGE,
        "ink-edges" => YELLOW,
        _ if Shading::from_name(name).is_some() => BLUE,
        _ => PINK,
    }
}

/// The colour of a chart's curve, by its place in the legend.
pub(super) fn curve_color(index: usize) -> u32 {
    const COLORS: [u32; 8] = [BLUE, ORANGE, GREEN, RED, PURPLE, TEAL, OCHRE, PINK];
    COLORS[index % COLORS.len()]
}
