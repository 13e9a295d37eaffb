#version 450
// A rectangle around each link of each stroke.

#include "include/globals.glsl"

// The way between two points of a stroke.
struct StrokeLink {
    // In pixels.
    vec2 from;
    vec2 to;
    // At its start and at its end. The colours are four bytes each, with straight alpha.
    vec2 half_widths;
    uvec2 colors;
    vec2 depths;
};

layout(binding = 1) readonly buffer Links { StrokeLink links[]; };

layout(location = 0) flat out vec4 v_ends;
layout(location = 1) flat out vec2 v_half_widths;
layout(location = 2) flat out uvec2 v_colors;
layout(location = 3) flat out vec2 v_depths;

// Along the link and across it.
const vec2 CORNERS[6] = {vec2(-1, -1), vec2(-1, 1), vec2(1, -1), vec2(-1, 1), vec2(1, -1), vec2(1, 1)};
// Room for the anti-aliased fringe, in pixels.
const float FRINGE = 0.55;
const float SHORTEST_SQUARED = 1e-8;

void main() {
    StrokeLink link = links[gl_VertexIndex / CORNERS.length()];
    v_ends = vec4(link.from, link.to);
    v_half_widths = link.half_widths;
    v_colors = link.colors;
    v_depths = link.depths;

    vec2 span = link.to - link.from;
    vec2 direction = dot(span, span) > SHORTEST_SQUARED ? normalize(span) : vec2(1.0, 0.0);
    vec2 along = direction * (max(link.half_widths.x, link.half_widths.y) + FRINGE);
    vec2 across = vec2(-along.y, along.x);
    vec2 corner = CORNERS[gl_VertexIndex % CORNERS.length()];
    vec2 pixel = (corner.x > 0.0 ? link.to : link.from) + along * corner.x + across * corner.y;
    gl_Position = vec4(pixel / globals.size * 2.0 - 1.0, 0.0, 1.0);
}
