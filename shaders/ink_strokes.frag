#version 450
// A stroke with round ends. Its centre line decides whether it is hidden, so it is never half sunk in a surface.

#include "include/globals.glsl"
#include "include/ink.glsl"
#include "include/target.glsl"

layout(binding = 1) uniform Target depth;

layout(location = 0) flat in vec2 v_from;
layout(location = 0, component = 2) flat in vec2 v_to;
layout(location = 1) flat in vec2 v_depths;
layout(location = 2) flat in vec4 v_color;
layout(location = 3) flat in uint v_shape;
layout(location = 0) out vec4 out_ink;

vec4 four_samples(ivec2 pixel) {
#ifdef MULTISAMPLED
    pixel = inside_picture(pixel);
    ivec4 index = ivec4(0, 1, 2, 3) & (int(globals.samples) - 1);
    return vec4(
        texelFetch(depth, pixel, index.x).x,
        texelFetch(depth, pixel, index.y).x,
        texelFetch(depth, pixel, index.z).x,
        texelFetch(depth, pixel, index.w).x);
#else
    return first_sample(depth, pixel).xxxx;
#endif
}

// From 0 to 1, so that a line which is barely hidden fades instead of fraying.
float visibility(vec2 centre, float own_depth, StrokeShape shape) {
    // A tent filter, a little wider than a pixel so that the weights never sum to 0.
    const float FILTER_RADIUS = 1.001;
    // About half of the samples around a silhouette see past it, so the fade lies well below a half.
    const float HIDDEN_SHARE = 0.06;
    const float SHOWN_SHARE = 0.24;
    // A partly cut stroke needs some surface within this many pixels' widths of its depth, and more where it is steep.
    const float SURFACE_GAP = 2.0;
    const float SURFACE_GAP_PER_TOLERANCE = 4.0;

    ivec2 corner = ivec2(floor(centre - 0.5));
    float open = 0.0;
    float total = 0.0;
    float gap = HUGE;
    for (int index = 0; index < 4; index++) {
        ivec2 pixel = corner + ivec2(index & 1, index >> 1);
        vec2 offset = vec2(pixel) - centre;
        vec4 weights = sat(FILTER_RADIUS - abs(offset.x + globals.sample_x));
        weights *= sat(FILTER_RADIUS - abs(offset.y + globals.sample_y));

        vec4 depths = four_samples(pixel);
        vec4 in_front = (depths - own_depth) / depth_step(own_depth);
        vec4 is_background = step(depths, vec4(0.0));
        open += dot(weights, sat(shape.depth_tolerance + 0.5 - in_front));
        total += dot(weights, vec4(1.0));
        gap = min(gap, least(abs(in_front) + HUGE * is_background));
    }

    bool is_cut_away = shape.is_partly_cut && gap > SURFACE_GAP + SURFACE_GAP_PER_TOLERANCE * shape.depth_tolerance;
    float shown = globals.samples > 1.0 ? smoothstep(HIDDEN_SHARE, SHOWN_SHARE, open / total) : float(open > 0.0);
    return is_cut_away ? 0.0 : shown;
}

void main() {
    const float SHORTEST_SQUARED = 1e-8;
    StrokeShape shape = unpack_shape(v_shape);
    vec2 span = v_to - v_from;
    float t = sat(dot(gl_FragCoord.xy - v_from, span) / max(dot(span, span), SHORTEST_SQUARED));
    vec2 centre = v_from + span * t;

    float coverage = line_coverage(distance(gl_FragCoord.xy, centre), shape.half_width);
    float shown = visibility(centre, mix(v_depths.x, v_depths.y, t), shape);
    out_ink = vec4(v_color.rgb, 1.0) * (v_color.a * coverage * shown);
}
