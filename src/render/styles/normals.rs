//! Camera-space normals as a picture.

use super::program::Program;
use crate::shaders::{HAS_MESH_NORMALS, NORMALS_FRAG, PLAIN_VERT};

pub(super) fn program() -> Program {
    Program { features: HAS_MESH_NORMALS, ..Program::new(PLAIN_VERT, NORMALS_FRAG) }
}
