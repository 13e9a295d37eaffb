//! A face's proxy in one pose, as the shaders read it.

use glam::{DMat3, DMat4, DVec3, Vec4};

use crate::analysis::Proxy;
use crate::gpu::shader_struct;
use crate::scene::pose::Deformation;

shader_struct! {
    pub(in crate::render) struct FaceProxy {
        centre: Vec4,
        left: Vec4,
        up: Vec4,
        forward: Vec4,
    }
}

impl FaceProxy {
    /// In the space of the vertices that are drawn, which are measured from `origin` unless they are deformed.
    pub fn posed(proxy: &Proxy, deformation: Option<&Deformation>, origin: DVec3) -> Self {
        let mesh_to_vertex = match deformation {
            Some(deformation) => {
                proxy.joint.and_then(|joint| deformation.joints.get(joint)).copied().unwrap_or_default()
            }
            None => DMat4::from_translation(-origin),
        };
        let axes = (DMat3::from_mat4(mesh_to_vertex) * proxy.axes).as_mat3();
        Self {
            centre: mesh_to_vertex.transform_point3(proxy.centre).as_vec3().extend(1.0),
            left: axes.x_axis.extend(0.0),
            up: axes.y_axis.extend(0.0),
            forward: axes.z_axis.extend(0.0),
        }
    }
}
