#version 450
// A rectangle around each stroke.

#include "include/globals.glsl"
#include "include/ink.glsl"

layout(binding = 2) readonly buffer Strokes {
    uint arguments[8];
    Stroke strokes[];
};

layout(location = 0) flat out vec4 v_ends;
layout(location = 1) flat out vec4 v_depths_and_shape;
layout(location = 2) flat out vec4 v_color;

void main() {
    uint index = gl_VertexIndex / 6, corner = gl_VertexIndex % 6;
    // When the buffer overflows, the count runs on past it.
    Stroke stroke = strokes[min(index, strokes.length() - 1)];
    v_ends = stroke.ends;
    v_depths_and_shape = vec4(stroke.depths, unpackHalf2x16(stroke.shape));
    v_color = unpackUnorm4x8(stroke.color);

    vec2 along = stroke.ends.zw - stroke.ends.xy;
    along = (dot(along, along) > 1e-8 ? normalize(along) : vec2(1.0, 0.0)) * (abs(v_depths_and_shape.z) + 0.55);
    bool at_end = corner == 2 || corner >= 4, on_left = corner == 1 || corner == 3 || corner == 5;
    vec2 pixel = (at_end ? stroke.ends.zw + along : stroke.ends.xy - along) + vec2(-along.y, along.x) * (on_left ? 1.0 : -1.0);
    gl_Position = vec4(pixel / globals.size * 2.0 - 1.0, 0.0, 1.0);
}
