//! The commands that a recording holds.

use std::slice;
use std::sync::Arc;

use super::bindings::BindingSet;
use super::buffer::BufferSlice;
use super::draw::{Attachments, Draw};
use super::pipeline::{ComputePipeline, PipelineDesc};
use super::push_constants::PushConstants;
use super::texture::Texture;
use crate::Result;

pub(crate) struct Dispatch {
    pub set: BindingSet,
    /// In bytes, for a set that has a `Binding::WriteAtOffset`. It is a multiple of `Buffer::ALIGNMENT`.
    pub offset: Option<u32>,
    pub push: PushConstants,
    /// Rounded up to whole workgroups, so the shader must check its index. At most 65,535 groups fit along an axis.
    pub threads: [u32; 2],
}

/// Each layer's levels, largest first, as tightly packed bytes.
pub(crate) type TexelLayers = Vec<Vec<Vec<u8>>>;

pub(super) enum Command {
    Draw(Attachments, Vec<Draw>),
    /// No barrier comes between the dispatches, so none may write what another uses.
    Dispatch(ComputePipeline, Vec<Dispatch>),
    /// Runs as many workgroups as the first three words of `arguments` say.
    DispatchIndirect {
        pipeline: ComputePipeline,
        set: BindingSet,
        arguments: BufferSlice,
    },
    UploadBuffer(BufferSlice, Vec<u8>),
    /// The texels are made when their turn comes, so that only one texture's are in memory at a time.
    UploadTexture(Arc<Texture>, Box<dyn FnOnce() -> Result<TexelLayers> + Send>),
    CopyBuffer {
        source: BufferSlice,
        target: BufferSlice,
    },
    CopyTexture {
        source: Arc<Texture>,
        target: BufferSlice,
    },
    /// The earlier commands finish first, so that a later upload can be made from what they wrote.
    Wait,
    /// Leaves a swapchain's image fit to be shown.
    Present(Arc<Texture>),
}

impl Command {
    /// The pipelines that it needs, each with its sets.
    pub fn pipelines(&self) -> Vec<(PipelineDesc, &[BindingSet])> {
        match self {
            Self::Draw(attachments, draws) => {
                let formats = attachments.formats();
                draws.iter().map(|draw| (PipelineDesc::Graphics(draw.pipeline, formats), &draw.sets[..])).collect()
            }
            Self::Dispatch(pipeline, dispatches) => {
                vec![(PipelineDesc::Compute(*pipeline), slice::from_ref(&dispatches[0].set))]
            }
            Self::DispatchIndirect { pipeline, set, .. } => {
                vec![(PipelineDesc::Compute(*pipeline), slice::from_ref(set))]
            }
            _ => Vec::new(),
        }
    }
}
