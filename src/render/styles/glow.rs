//! Glowing edges. The glow itself is a term that any style can have.

use super::program::Program;
use crate::shaders::{GLOW_FRAG, PLAIN_VERT};

pub(super) fn program() -> Program {
    Program::new(PLAIN_VERT, GLOW_FRAG)
}
