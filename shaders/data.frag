#version 450
// Normals or depth as a picture.

#include "include/fragment.glsl"

layout(set = 1, binding = 1) uniform DataParameters {
    UvTransform normal_uv;
    vec3 padding;
    float normal_scale;
} data;
layout(set = 1, binding = 3) uniform sampler2D normal_map;

void main() {
    vec3 normal = unit(v_normal) * side();
    if (HAS(HAS_NORMAL_MAP)) normal = mapped_normal(normal_map, transformed(data.normal_uv, v_uvs), data.normal_scale);
    mat3 camera = mat3(globals.camera_axes[0].xyz, globals.camera_axes[1].xyz, globals.camera_axes[2].xyz);
    vec3 value = HAS(DATA_DEPTH) ? vec3(dot(v_position, camera[2])) : normal * camera;
    finish(value * 0.5 + 0.5, base_color().a);
}
