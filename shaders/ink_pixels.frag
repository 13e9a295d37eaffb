#version 450
// Pixel art's outline: each pixel that lies beside a clearly nearer one.

#include "include/globals.glsl"
#include "include/ink.glsl"
#include "include/picture.glsl"

layout(push_constant) uniform PixelPen {
    Pen pen;
};
layout(binding = 1) uniform Picture depth;
layout(binding = 2) uniform Picture color;

layout(location = 0) out vec4 out_ink;

// In pixels' widths: smaller steps are folds of one form, and lines there would fill a small sprite.
const float LEAST_STEP = 4.0;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    float own = first_sample(depth, pixel).x, nearest = own;
    ivec2 outlined = pixel;
    for (int side = 0; side < 4; side++) {
        ivec2 direction = ivec2(side < 2, side >= 2) * ((side & 1) * 2 - 1);
        float beside = first_sample(depth, pixel + direction).x;
        // A steep surface changes as much from each pixel to the next, without being an outline.
        float slope = max(own - first_sample(depth, pixel - direction).x, 0.0);
        if (beside > nearest && (own == 0.0 || beside - own > LEAST_STEP * depth_step(beside) + 2.0 * slope)) {
            nearest = beside;
            outlined = pixel + direction;
        }
    }
    vec4 ink = pen_color(pen, first_sample(color, outlined).rgb);
    out_ink = nearest > own ? vec4(ink.rgb, 1.0) * ink.a : vec4(0.0);
}
