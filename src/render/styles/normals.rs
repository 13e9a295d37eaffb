//! Camera-space normals as a picture.

use glam::Vec3;

use super::context::{StyleContext, UvTransform};
use super::program::Program;
use crate::Result;
use crate::gpu::{shader_bindings, shader_struct};
use crate::shaders::{LIT_VERT, NORMALS_FRAG};

shader_struct! {
    pub(in crate::render) struct NormalsParameters {
        normal_uv: UvTransform,
        padding: Vec3,
        normal_scale: f32,
    }
}

shader_bindings! {
    struct NormalsBindings { normals, normal_map, }
}

pub(super) fn program(context: &mut StyleContext) -> Result<Program> {
    let material = context.material;
    let parameters = NormalsParameters {
        normal_uv: UvTransform::of(material.normal_texture),
        padding: Vec3::ZERO,
        normal_scale: material.normal_scale,
    };
    let normal_map = context.normal_map(material.normal_scale)?;
    let bindings = NormalsBindings { normals: context.frame.uniform(&parameters)?, normal_map: normal_map.binding };
    Ok(Program {
        features: normal_map.features,
        set: Some(context.frame.bind(bindings)?),
        ..Program::new(LIT_VERT, NORMALS_FRAG)
    })
}
