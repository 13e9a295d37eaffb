#version 450
// One link of a stroke, with round ends. What is hidden has been cut away already.

#include "include/globals.glsl"
#include "include/ink.glsl"

layout(constant_id = 1) const bool HAS_GLASS = false;

layout(binding = 2) uniform sampler2D glass_depth;
layout(push_constant) uniform Glass { float dim_lines; };

layout(location = 0) flat in vec4 v_ends;
layout(location = 1) flat in vec2 v_half_widths;
layout(location = 2) flat in uvec2 v_colors;
layout(location = 3) flat in vec2 v_depths;
layout(location = 0) out vec4 out_ink;

// Glass must lie in front on every side, so that its own outline does not count.
bool is_behind_glass(vec2 place, float depth) {
    // In pixels: how far to each side the glass is looked for, and how far in front it must be.
    const float REACH = 2.0;
    const float CLEARANCE = 2.0;
    float farthest = 1.0;
    for (int corner = 0; corner < 4; corner++) {
        vec2 offset = (vec2(corner & 1, corner >> 1) * 2.0 - 1.0) * REACH;
        farthest = min(farthest, textureLod(glass_depth, (place + offset) / globals.size, 0.0).x);
    }
    return farthest > depth + CLEARANCE * (globals.depth_step.x * depth + globals.depth_step.y);
}

void main() {
    const float SHORTEST_SQUARED = 1e-8;
    vec2 offset = gl_FragCoord.xy - v_ends.xy;
    vec2 span = v_ends.zw - v_ends.xy;
    float share = sat(dot(offset, span) / max(dot(span, span), SHORTEST_SQUARED));

    float coverage = line_coverage(distance(offset, span * share), mix(v_half_widths.x, v_half_widths.y, share));
    vec4 color = mix(unpackUnorm4x8(v_colors.x), unpackUnorm4x8(v_colors.y), share);
    if (HAS_GLASS && is_behind_glass(v_ends.xy + span * share, mix(v_depths.x, v_depths.y, share))) {
        coverage *= 1.0 - dim_lines;
    }
    out_ink = vec4(color.rgb, 1.0) * (color.a * coverage);
}
