#version 450
// A rectangle around each stroke.

#include "include/globals.glsl"
#include "include/ink.glsl"

layout(binding = 2) readonly buffer Strokes {
    uint draw_arguments[8];
    Stroke strokes[];
};

layout(location = 0) flat out vec2 v_from;
layout(location = 0, component = 2) flat out vec2 v_to;
layout(location = 1) flat out vec2 v_depths;
layout(location = 2) flat out vec4 v_color;
layout(location = 3) flat out uint v_shape;

// Along the stroke and across it.
const vec2 CORNERS[6] = {vec2(-1, -1), vec2(-1, 1), vec2(1, -1), vec2(-1, 1), vec2(1, -1), vec2(1, 1)};
// Room for the anti-aliased fringe, in pixels.
const float FRINGE = 0.55;
const float SHORTEST_SQUARED = 1e-8;

void main() {
    // When the buffer overflows, the count runs on past it.
    Stroke stroke = strokes[min(gl_VertexIndex / 6, strokes.length() - 1)];
    v_from = stroke.from;
    v_to = stroke.to;
    v_depths = stroke.depths;
    v_color = unpackUnorm4x8(stroke.color);
    v_shape = stroke.shape;

    vec2 span = stroke.to - stroke.from;
    vec2 direction = dot(span, span) > SHORTEST_SQUARED ? normalize(span) : vec2(1.0, 0.0);
    vec2 along = direction * (unpack_shape(stroke.shape).half_width + FRINGE);
    vec2 across = vec2(-along.y, along.x);
    vec2 corner = CORNERS[gl_VertexIndex % 6];
    vec2 pixel = (corner.x > 0.0 ? stroke.to : stroke.from) + along * corner.x + across * corner.y;
    gl_Position = vec4(pixel / globals.size * 2.0 - 1.0, 0.0, 1.0);
}
