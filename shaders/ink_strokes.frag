#version 450
// A stroke with round ends. Its centre line decides whether it is hidden, so it is never half sunk in a surface.

#include "include/globals.glsl"
#include "include/ink.glsl"
#include "include/picture.glsl"

layout(binding = 1) uniform Picture depth;

layout(location = 0) flat in vec4 v_ends;
layout(location = 1) flat in vec4 v_depths_and_shape;
layout(location = 2) flat in vec4 v_color;
layout(location = 0) out vec4 out_ink;

void main() {
    vec2 along = v_ends.zw - v_ends.xy;
    float t = sat(dot(gl_FragCoord.xy - v_ends.xy, along) / max(dot(along, along), 1e-8));
    vec2 centre = v_ends.xy + along * t;
    float own = mix(v_depths_and_shape.x, v_depths_and_shape.y, t);
    vec4 in_front = (depths_around(depth, centre) - own) / depth_step(own);
    bool shows = least(in_front) <= v_depths_and_shape.w;
    if (v_depths_and_shape.z < 0.0) shows = shows && least(abs(in_front)) < 12.0 + v_depths_and_shape.w;
    float coverage = shows ? line_coverage(distance(gl_FragCoord.xy, centre), abs(v_depths_and_shape.z)) : 0.0;
    out_ink = vec4(v_color.rgb, 1.0) * (v_color.a * coverage);
}
