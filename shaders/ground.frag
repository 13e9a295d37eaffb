#version 450
// The ground shows only as the shadow on it.

#include "include/globals.glsl"
#include "include/shadow.glsl"

layout(location = 0) in vec3 v_position;
layout(location = 1) flat in vec4 v_color;
layout(location = 0) out vec4 out_color;

void main() {
    // Looking up from a little below keeps the shadow under a flat sole that lies exactly on the ground.
    out_color = v_color * (1.0 - light_reaches(v_position, to_light(v_position) * (-2.0 * globals.shadow_texel)));
}
