#version 450
// One link of a stroke, with round ends. What is hidden has been cut away already.

#include "include/globals.glsl"
#include "include/ink.glsl"
#include "include/ink_glass.glsl"

layout(push_constant) uniform Glass { float dim_lines; };

layout(location = 0) flat in vec4 v_ends;
layout(location = 1) flat in vec2 v_half_widths;
layout(location = 2) flat in uvec2 v_colors;
layout(location = 3) flat in vec2 v_depths;
layout(location = 0) out vec4 out_ink;

void main() {
    const float SHORTEST_SQUARED = 1e-8;
    vec2 offset = gl_FragCoord.xy - v_ends.xy;
    vec2 span = v_ends.zw - v_ends.xy;
    float share = sat(dot(offset, span) / max(dot(span, span), SHORTEST_SQUARED));

    float coverage = line_coverage(distance(offset, span * share), mix(v_half_widths.x, v_half_widths.y, share));
    vec4 color = mix(unpackUnorm4x8(v_colors.x), unpackUnorm4x8(v_colors.y), share);
    if (HAS_GLASS) {
        coverage *= 1.0 - dim_lines * behind_glass(v_ends.xy + span * share, mix(v_depths.x, v_depths.y, share));
    }
    out_ink = vec4(color.rgb, 1.0) * (color.a * coverage);
}
