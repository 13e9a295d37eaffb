#version 450
// A square of ground under the model.

#include "include/globals.glsl"

layout(push_constant) uniform Ground {
    vec4 color;
    vec2 padding;
    float height;
    float reach;
} ground;

layout(location = 0) flat out vec4 v_color;
layout(location = 7) out vec4 v_shadow;
layout(location = 8) out vec4 v_shadow_lift;

void main() {
    vec2 corner = (vec2(gl_VertexIndex >> 1, gl_VertexIndex & 1) * 2.0 - 1.0) * ground.reach;
    vec3 position = vec3(corner.x, ground.height, corner.y);
    v_color = ground.color;
    v_shadow = shadow_place(vec4(position, 1.0));
    // Looking up from a little below keeps the shadow under a flat sole that lies exactly on the ground.
    v_shadow_lift = vec4(0.0, 0.0, -2.0 * (globals.shadow_depth_step.x * v_shadow.z + globals.shadow_depth_step.y * v_shadow.w), 0.0);
    gl_Position = globals.world_to_clip * vec4(position, 1.0);
    // It is drawn first and hides nothing, so it need not lie between the near and far planes.
    gl_Position.z = 1e-3;
}
