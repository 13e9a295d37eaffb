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

vec4 four_samples(ivec2 pixel) {
#ifdef MULTISAMPLED
    pixel = clamp(pixel, ivec2(0), ivec2(globals.size) - 1);
    ivec4 index = ivec4(0, 1, 2, 3) & (int(globals.samples) - 1);
    return vec4(texelFetch(depth, pixel, index.x).x, texelFetch(depth, pixel, index.y).x,
                texelFetch(depth, pixel, index.z).x, texelFetch(depth, pixel, index.w).x);
#else
    return first_sample(depth, pixel).xxxx;
#endif
}

// From 0 to 1, so that a line which is barely hidden fades instead of fraying.
float visibility(vec2 centre, float own) {
    ivec2 corner = ivec2(floor(centre - 0.5));
    float allowance = v_depths_and_shape.w, open = 0.0, total = 0.0, gap = 1e9;
    for (int index = 0; index < 4; index++) {
        ivec2 pixel = corner + ivec2(index & 1, index >> 1);
        vec2 offset = vec2(pixel) - centre;
        vec4 weights = sat(1.001 - abs(offset.x + globals.sample_x)) * sat(1.001 - abs(offset.y + globals.sample_y));
        vec4 depths = four_samples(pixel), in_front = (depths - own) / depth_step(own);
        open += dot(weights, sat(allowance + 0.5 - in_front));
        total += dot(weights, vec4(1.0));
        gap = min(gap, least(abs(in_front) + 1e9 * step(depths, vec4(0.0))));
    }
    bool is_cut_away = v_depths_and_shape.z < 0.0 && gap > 2.0 + 4.0 * allowance;
    // About half of the samples around a silhouette see past it.
    return is_cut_away ? 0.0 : globals.samples > 1.0 ? smoothstep(0.06, 0.24, open / total) : float(open > 0.0);
}

void main() {
    vec2 along = v_ends.zw - v_ends.xy;
    float t = sat(dot(gl_FragCoord.xy - v_ends.xy, along) / max(dot(along, along), 1e-8));
    vec2 centre = v_ends.xy + along * t;
    float coverage = line_coverage(distance(gl_FragCoord.xy, centre), abs(v_depths_and_shape.z));
    out_ink = vec4(v_color.rgb, 1.0) * (v_color.a * coverage * visibility(centre, mix(v_depths_and_shape.x, v_depths_and_shape.y, t)));
}
