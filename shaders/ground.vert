#version 450
// A square of ground under the model.

#include "include/globals.glsl"

layout(push_constant) uniform Ground {
    vec4 color;
    vec2 padding;
    float height;
    float reach;
} ground;

layout(location = 0) out vec3 v_position;
layout(location = 1) flat out vec4 v_color;

void main() {
    vec2 corner = (vec2(gl_VertexIndex >> 1, gl_VertexIndex & 1) * 2.0 - 1.0) * ground.reach;
    v_position = vec3(corner.x, ground.height, corner.y);
    v_color = ground.color;
    gl_Position = globals.world_to_clip * vec4(v_position, 1.0);
    // It is drawn first and hides nothing, so it need not lie between the near and far planes.
    gl_Position.z = 1e-3;
}
