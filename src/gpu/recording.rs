//! A list of commands. Making one touches no device, and cannot fail.

use std::sync::Arc;

use bytemuck::Pod;

use super::bindings::{Binding, BindingSet};
use super::buffer::{Buffer, BufferSlice};
use super::command::{Command, Dispatch, TexelLayers};
use super::device_buffer::BufferKind;
use super::draw::{Attachments, Draw};
use super::pipeline::ComputePipeline;
use super::texture::Texture;
use super::texture_desc::TextureDesc;
use crate::Result;

const SMALLEST_BLOCK: u64 = 256 << 10;

#[derive(Default)]
pub(crate) struct Recording {
    /// Each command comes with the name of the pass that it is timed under.
    pub(super) commands: Vec<(Option<&'static str>, Command)>,
    pub(super) blocks: Vec<Block>,
    pass: Option<&'static str>,
}

/// Data that the commands read where the CPU leaves it, and the buffer that it is put in.
pub(super) struct Block {
    pub buffer: BufferSlice,
    pub bytes: Vec<u8>,
}

/// A list's place in a buffer that it shares with others.
#[derive(Clone)]
pub(crate) struct PackedList {
    pub buffer: BufferSlice,
    /// The start and the length are counted in items, not in bytes.
    pub first: u32,
    pub count: u32,
}

impl Recording {
    /// Gives the commands that `record` adds a timing and a debugger's label. A pass that adds none leaves no trace.
    pub fn pass<T>(&mut self, name: &'static str, record: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.pass.replace(name);
        let outcome = record(self);
        self.pass = outer;
        outcome
    }

    fn push(&mut self, command: Command) {
        self.commands.push((self.pass, command));
    }

    pub fn draw(&mut self, attachments: Attachments, draws: Vec<Draw>) {
        self.push(Command::Draw(attachments, draws));
    }

    /// No barrier comes between the dispatches, so none may write what another uses.
    pub fn compute(&mut self, pipeline: ComputePipeline, dispatches: Vec<Dispatch>) {
        if !dispatches.is_empty() {
            self.push(Command::Dispatch(pipeline, dispatches));
        }
    }

    /// Runs as many workgroups as the first three words of `arguments` say.
    pub fn compute_indirect(&mut self, pipeline: ComputePipeline, set: BindingSet, arguments: BufferSlice) {
        self.push(Command::DispatchIndirect { pipeline, set, arguments });
    }

    /// A copy of `values` for data that changes with each frame.
    pub fn transient<T: Pod>(&mut self, values: &[T]) -> BufferSlice {
        let bytes: &[u8] = bytemuck::cast_slice(values);
        let size = (bytes.len() as u64).max(Buffer::LEAST_SIZE);
        let has_room = |block: &Block| block.bytes.len() as u64 + size <= block.buffer.size;
        let index = self.blocks.iter().position(has_room).unwrap_or(self.blocks.len());
        if index == self.blocks.len() {
            let buffer = Buffer::whole("frame data", size.next_power_of_two().max(SMALLEST_BLOCK), BufferKind::Upload);
            self.blocks.push(Block { buffer, bytes: Vec::new() });
        }

        let block = &mut self.blocks[index];
        let offset = block.bytes.len() as u64;
        block.bytes.extend_from_slice(bytes);
        block.bytes.resize((offset + size).next_multiple_of(Buffer::ALIGNMENT) as usize, 0);
        block.buffer.slice(offset, size)
    }

    pub fn uniform<T: Pod>(&mut self, value: &T) -> Binding {
        Binding::Uniform(self.transient(std::slice::from_ref(value)))
    }

    /// A new buffer on the device that holds `values`.
    pub fn upload<T: Pod>(&mut self, name: &'static str, values: &[T]) -> BufferSlice {
        self.upload_bytes(name, bytemuck::cast_slice(values).to_vec())
    }

    /// A new buffer on the device that holds `count` values, which are made on the way.
    pub fn upload_each<T: Pod>(
        &mut self,
        name: &'static str,
        count: usize,
        values: impl Iterator<Item = T>,
    ) -> BufferSlice {
        let mut bytes = Vec::with_capacity(count * size_of::<T>());
        for value in values {
            bytes.extend_from_slice(bytemuck::bytes_of(&value));
        }
        self.upload_bytes(name, bytes)
    }

    fn upload_bytes(&mut self, name: &'static str, bytes: Vec<u8>) -> BufferSlice {
        let buffer = Buffer::resident(name, bytes.len() as u64);
        if !bytes.is_empty() {
            self.push(Command::UploadBuffer(buffer.clone(), bytes));
        }
        buffer
    }

    /// Uploads lists end to end into as few buffers as can be bound, so that one dispatch can read many lists.
    pub fn upload_packed<T: Pod>(&mut self, name: &'static str, lists: &[&[T]]) -> Vec<PackedList> {
        let capacity = Buffer::MOST_BOUND as usize / size_of::<T>();
        let mut packed = Vec::with_capacity(lists.len());
        while packed.len() < lists.len() {
            let start = packed.len();
            let mut end = start + 1;
            let mut total = lists[start].len();
            while end < lists.len() && total + lists[end].len() <= capacity {
                total += lists[end].len();
                end += 1;
            }

            let together = &lists[start..end];
            let buffer = self.upload_each(name, total, together.iter().copied().flatten().copied());
            let mut first = 0;
            for list in together {
                let count = list.len() as u32;
                packed.push(PackedList { buffer: buffer.clone(), first, count });
                first += count;
            }
        }
        packed
    }

    /// A new texture. `texels` is called when the upload is executed.
    pub fn upload_texture(
        &mut self,
        desc: TextureDesc,
        texels: impl FnOnce() -> Result<TexelLayers> + Send + 'static,
    ) -> Arc<Texture> {
        let texture = Texture::new(desc);
        self.push(Command::UploadTexture(texture.clone(), Box::new(texels)));
        texture
    }

    /// Overwrites the start of `target`.
    pub fn write<T: Pod>(&mut self, target: &BufferSlice, values: &[T]) {
        let source = self.transient(values);
        self.copy(&source, target);
    }

    /// Overwrites the start of `target`.
    pub fn copy(&mut self, source: &BufferSlice, target: &BufferSlice) {
        assert!(target.size >= source.size);
        self.push(Command::CopyBuffer { source: source.clone(), target: target.clone() });
    }

    /// A copy of `source` that the CPU can read once the commands have finished.
    pub fn read_buffer(&mut self, source: &BufferSlice) -> BufferSlice {
        let target = Buffer::readback(source.buffer.name, source.size);
        self.copy(source, &target);
        target
    }

    /// A copy of a texture's first level, row after row, that the CPU can read once the commands have finished.
    pub fn read_texture(&mut self, source: &Arc<Texture>) -> BufferSlice {
        let target = Buffer::readback("readback", source.desc.level_bytes(0));
        self.push(Command::CopyTexture { source: source.clone(), target: target.clone() });
        target
    }

    /// Lets the earlier commands finish before the later ones are executed, so that an upload can read what they wrote.
    pub fn wait(&mut self) {
        self.push(Command::Wait);
    }

    pub(super) fn present(&mut self, texture: &Arc<Texture>) {
        self.push(Command::Present(texture.clone()));
    }
}
