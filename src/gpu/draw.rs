//! Draws, and the targets that they go to.

use std::ops::Range;
use std::sync::Arc;

use glam::Vec4;

use super::bindings::BindingSet;
use super::buffer::BufferSlice;
use super::pipeline::{Pipeline, TargetFormats};
use super::push_constants::PushConstants;
use super::texture::Texture;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cull {
    Nothing,
    Back,
    Front,
}

#[derive(Clone)]
pub(crate) enum Count {
    Vertices(u32),
    /// All the 32-bit indices in the slice.
    Indices(BufferSlice),
    /// Some of them, for some instances.
    Ranges(BufferSlice, Vec<IndexedRange>),
}

#[derive(Clone)]
pub(crate) struct IndexedRange {
    pub indices: Range<u32>,
    pub instances: Range<u32>,
}

#[derive(Clone)]
pub(crate) struct Draw {
    pub pipeline: Pipeline,
    pub sets: Vec<BindingSet>,
    /// One for the pipeline's instance stream, if it has one, and then one for each of its other streams.
    pub vertices: Vec<BufferSlice>,
    pub count: Count,
    pub push: PushConstants,
    pub cull: Cull,
    /// Front faces are clockwise.
    pub mirrored: bool,
    pub writes_depth: bool,
    /// Left, top, width and height; the whole target if `None`.
    pub scissor: Option<[u32; 4]>,
}

impl Draw {
    pub fn new(pipeline: Pipeline, sets: Vec<BindingSet>, count: Count) -> Self {
        Self {
            pipeline,
            sets,
            vertices: Vec::new(),
            count,
            push: PushConstants::NONE,
            cull: Cull::Nothing,
            mirrored: false,
            writes_depth: false,
            scissor: None,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Load {
    /// Depth takes the first component.
    Clear(Vec4),
    /// The draws cover every pixel.
    Overwrite,
    /// What was drawn before stays.
    Keep,
}

#[derive(Clone)]
pub(crate) struct Attachment {
    pub texture: Arc<Texture>,
    pub load: Load,
    /// Whether anything reads it after the pass.
    pub keep: bool,
}

impl Attachment {
    pub fn cleared(texture: &Arc<Texture>, value: Vec4) -> Self {
        Self { texture: texture.clone(), load: Load::Clear(value), keep: true }
    }
}

/// What one render pass draws to. All have one size and one sample count, and there is at least one.
#[derive(Clone)]
pub(crate) struct Attachments {
    /// For the fragment shader's outputs, in the order of their locations.
    pub colors: Vec<Attachment>,
    pub depth: Option<Attachment>,
}

impl Attachments {
    pub fn color(color: Attachment) -> Self {
        Self { colors: vec![color], depth: None }
    }

    pub fn depth(depth: Attachment) -> Self {
        Self { colors: Vec::new(), depth: Some(depth) }
    }

    fn first(&self) -> &Texture {
        &self.colors.first().or(self.depth.as_ref()).expect("a render pass has a target").texture
    }

    pub(super) fn size(&self) -> [u32; 2] {
        self.first().desc.size
    }

    pub(super) fn formats(&self) -> TargetFormats {
        let mut colors = [None; TargetFormats::MOST_COLORS];
        for (format, color) in colors.iter_mut().zip(&self.colors) {
            *format = Some(color.texture.desc.format);
        }
        let depth = self.depth.as_ref().map(|depth| depth.texture.desc.format);
        TargetFormats { colors, depth, samples: self.first().desc.samples }
    }
}
