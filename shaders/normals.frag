#version 450
// Camera-space normals as a picture.

#include "include/fragment.glsl"

layout(set = 2, binding = 0) uniform NormalsParameters {
    UvTransform normal_uv;
    vec3 padding;
    float normal_scale;
} normals;
layout(set = 2, binding = 1) uniform sampler2D normal_map;

void main() {
    vec3 N = surface_normal();
    if (HAS(HAS_NORMAL_MAP)) N = mapped_normal(normal_map, transformed(normals.normal_uv, v_uvs), normals.normal_scale);
    vec3 in_view = N * mat3(globals.camera_right, globals.camera_up, globals.camera_back);
    finish(in_view * 0.5 + 0.5, base_color().a);
}
