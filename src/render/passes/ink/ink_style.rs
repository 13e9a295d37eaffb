//! The colour and width of ink, as the shaders read them.

use glam::Vec4;

use crate::gpu::shader_struct;
use crate::style::settings::Ink;

shader_struct! {
    pub(in crate::render) struct InkStyle {
        color: Vec4,
        tint: f32,
        brightness: f32,
        half_width: f32,
        inner_half_width: f32,
    }
}

impl InkStyle {
    pub(super) fn new(ink: &Ink, size: [u32; 2]) -> Self {
        let width = ink.width.pixels(size);
        Self {
            color: ink.color.display().extend(ink.color.alpha()),
            tint: ink.tint,
            brightness: 1.0 - ink.darken,
            half_width: width / 2.0,
            inner_half_width: width * ink.inner_width / 2.0,
        }
    }
}
