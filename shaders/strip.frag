#version 450
// Strip shading.

#include "include/fragment.glsl"

layout(set = 2, binding = 0) uniform sampler2D ramp;
layout(location = 5) in vec2 v_strip;

void main() {
    vec4 base = display_color();
    float u = side() > 0.0 ? v_strip.x : v_strip.y;
    finish(base.rgb * textureLod(ramp, vec2(u, 0.5), 0.0).rgb, base.a);
}
