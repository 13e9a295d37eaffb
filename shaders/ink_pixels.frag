#version 450
// Pixel art's outline: each pixel that lies beside a clearly nearer one.

#include "include/globals.glsl"
#include "include/ink.glsl"
#include "include/target.glsl"

layout(push_constant) uniform PixelInk {
    InkStyle ink;
};
layout(binding = 1) uniform Target depth;
layout(binding = 2) uniform Target surfaces;

layout(location = 0) out vec4 out_ink;

const ivec2 NEIGHBOURS[4] = {ivec2(-1, 0), ivec2(1, 0), ivec2(0, -1), ivec2(0, 1)};
// In pixels' widths: smaller steps are folds of one form, and lines there would fill a small sprite.
const float LEAST_STEP = 4.0;
// A steep surface changes as much from each pixel to the next, so a step must pass this many times its slope.
const float SLOPE_MARGIN = 2.0;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    float own = first_sample(depth, pixel).x;
    float nearest = own;
    ivec2 outlined = pixel;
    for (int side = 0; side < 4; side++) {
        float beside = first_sample(depth, pixel + NEIGHBOURS[side]).x;
        float slope = max(own - first_sample(depth, pixel - NEIGHBOURS[side]).x, 0.0);
        bool is_step = own == 0.0 || beside - own > LEAST_STEP * depth_step(beside) + SLOPE_MARGIN * slope;
        if (is_step && beside > nearest) {
            nearest = beside;
            outlined = pixel + NEIGHBOURS[side];
        }
    }

    vec4 surface = first_sample(surfaces, outlined);
    // A holdout has depth but no colour, and gets no outline.
    bool is_inked = nearest > own && surface.a > 0.0;
    vec4 color = ink_color(ink, surface.rgb);
    out_ink = is_inked ? vec4(color.rgb, 1.0) * color.a : vec4(0.0);
}
