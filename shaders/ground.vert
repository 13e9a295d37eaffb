#version 450
// A square of ground under the model, as two triangles.

#include "include/globals.glsl"

layout(push_constant) uniform Ground {
    vec4 color;
    vec2 padding;
    float height;
    float half_side;
} ground;

layout(location = 0) flat out vec4 v_color;
layout(location = 7) out vec4 v_shadow;
layout(location = 8) out vec4 v_shadow_offset;

const vec2 CORNERS[6] = {vec2(-1, -1), vec2(-1, 1), vec2(1, -1), vec2(1, -1), vec2(-1, 1), vec2(1, 1)};
// Looking up from a little below keeps the shadow under a flat sole that lies exactly on the ground.
const float SUNK_TEXELS = 2.0;
// The ground hides nothing, so it need not lie between the near and far planes. This is just short of the far one.
const float CLIP_Z = 1e-3;

void main() {
    vec2 corner = CORNERS[gl_VertexIndex] * ground.half_side;
    vec4 position = vec4(corner.x, ground.height, corner.y, 1.0);
    gl_Position = globals.unit_to_clip * position;
    gl_Position.z = CLIP_Z;

    v_color = ground.color;
    v_shadow = to_shadow_map(position);
    v_shadow_offset = vec4(0.0, 0.0, -SUNK_TEXELS * dot(globals.shadow_depth_step, v_shadow.zw), 0.0);
}
