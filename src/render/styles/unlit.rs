//! The surface's own colour, as glTF defines it.

use super::program::Program;
use crate::shaders::{PLAIN_VERT, UNLIT_FRAG};

pub(super) fn program() -> Program {
    Program { blends_as_specified: true, ..Program::new(PLAIN_VERT, UNLIT_FRAG) }
}
