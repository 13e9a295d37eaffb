//! How a command uses a resource, and the barrier that must come before it.

use ash::vk::{AccessFlags2 as Flags, ImageLayout as Layout, PipelineStageFlags2 as Stage};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Access {
    TransferRead,
    TransferWrite,
    HostRead,
    /// It is read as vertices, indices or the arguments of an indirect dispatch.
    Geometry,
    GraphicsRead,
    ComputeRead,
    ComputeWrite,
    ColorTarget,
    DepthTarget,
    Present,
}

/// One side of a barrier.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Scope {
    pub stages: Stage,
    pub flags: Flags,
    pub layout: Layout,
}

impl Access {
    fn scope(self) -> Scope {
        let (stages, flags, layout) = match self {
            Self::TransferRead => (Stage::ALL_TRANSFER, Flags::TRANSFER_READ, Layout::TRANSFER_SRC_OPTIMAL),
            Self::TransferWrite => (Stage::ALL_TRANSFER, Flags::TRANSFER_WRITE, Layout::TRANSFER_DST_OPTIMAL),
            Self::HostRead => (Stage::HOST, Flags::HOST_READ, Layout::GENERAL),
            Self::Geometry => (
                Stage::DRAW_INDIRECT | Stage::VERTEX_INPUT,
                Flags::INDIRECT_COMMAND_READ | Flags::INDEX_READ | Flags::VERTEX_ATTRIBUTE_READ,
                Layout::GENERAL,
            ),
            Self::GraphicsRead => {
                (Stage::VERTEX_SHADER | Stage::FRAGMENT_SHADER, Flags::SHADER_READ, Layout::SHADER_READ_ONLY_OPTIMAL)
            }
            Self::ComputeRead => (Stage::COMPUTE_SHADER, Flags::SHADER_READ, Layout::SHADER_READ_ONLY_OPTIMAL),
            Self::ComputeWrite => (Stage::COMPUTE_SHADER, Flags::SHADER_READ | Flags::SHADER_WRITE, Layout::GENERAL),
            Self::ColorTarget => (
                Stage::COLOR_ATTACHMENT_OUTPUT,
                Flags::COLOR_ATTACHMENT_READ | Flags::COLOR_ATTACHMENT_WRITE,
                Layout::COLOR_ATTACHMENT_OPTIMAL,
            ),
            Self::DepthTarget => (
                Stage::EARLY_FRAGMENT_TESTS | Stage::LATE_FRAGMENT_TESTS,
                Flags::DEPTH_STENCIL_ATTACHMENT_READ | Flags::DEPTH_STENCIL_ATTACHMENT_WRITE,
                Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
            ),
            Self::Present => (Stage::ALL_COMMANDS, Flags::NONE, Layout::PRESENT_SRC_KHR),
        };
        Scope { stages, flags, layout }
    }

    fn writes(self) -> bool {
        matches!(self, Self::TransferWrite | Self::ComputeWrite | Self::ColorTarget | Self::DepthTarget)
    }
}

/// A resource's last write and the reads since. It carries over from frame to frame, as there is one queue.
#[derive(Debug, Default)]
pub(super) struct History {
    write: Scope,
    read_stages: Stage,
}

impl History {
    /// That of a swapchain image, whose contents are gone and whose semaphore is waited for at `stages`.
    pub fn acquired(stages: Stage) -> Self {
        Self { write: Scope { stages, ..Scope::default() }, ..Self::default() }
    }

    /// Notes an access, and returns the two sides of the barrier that it needs, if it needs one.
    pub fn advance(&mut self, access: Access, has_layout: bool) -> Option<(Scope, Scope)> {
        let mut next = access.scope();
        if !has_layout {
            next.layout = Layout::UNDEFINED;
        }
        let mut before = self.write;
        if access.writes() {
            before.stages |= std::mem::take(&mut self.read_stages);
            self.write = next;
        } else if next.layout != before.layout {
            // A change of layout is a write, which later readers must wait for through this one's stages.
            before.stages |= std::mem::replace(&mut self.read_stages, next.stages);
            self.write = Scope { flags: Flags::NONE, ..next };
        } else if self.read_stages.contains(next.stages) {
            return None;
        } else {
            self.read_stages |= next.stages;
        }
        (!before.stages.is_empty() || before.layout != next.layout).then_some((before, next))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_read_waits_once_and_the_next_write_waits_for_it() {
        let mut history = History::default();
        assert_eq!(history.advance(Access::ComputeWrite, false), None);
        let (before, _) = history.advance(Access::Geometry, false).unwrap();
        assert!(before.flags.contains(Flags::SHADER_WRITE));
        assert_eq!(history.advance(Access::Geometry, false), None);
        let (before, _) = history.advance(Access::ComputeWrite, false).unwrap();
        assert!(before.stages.contains(Stage::VERTEX_INPUT));
    }
}
