//! Depth as a picture.

use super::program::Program;
use crate::shaders::{DEPTH_FRAG, LIT_VERT};

pub(super) fn program() -> Program {
    Program::new(LIT_VERT, DEPTH_FRAG)
}
