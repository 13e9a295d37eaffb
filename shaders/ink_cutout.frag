#version 450
// The line along the contour of an alpha cut-out, which no edge of the mesh follows.

#include "include/surface.glsl"
#include "include/ink.glsl"
#include "include/picture.glsl"

layout(set = 1, binding = 1) uniform CutOutPen {
    Pen pen;
};
layout(set = 1, binding = 3) uniform Picture depth;

layout(location = 0) out vec4 out_ink;

const int DIRECTIONS = 12;

void main() {
    vec2 uv = transformed(surface.base_uv, v_uvs);
    mat2 pixels_to_uv = mat2(dFdx(uv), dFdy(uv));
    vec4 factor = surface.base_color * (HAS(HAS_VERTEX_COLORS) ? v_color : vec4(1.0));
    float slope = fwidth(gl_FragCoord.z);
#define TEXEL(offset) (factor * textureGrad(base_texture, uv + pixels_to_uv * (offset), pixels_to_uv[0], pixels_to_uv[1]))
    bool is_solid = TEXEL(vec2(0.0)).a >= surface.cutoff;
    float drawn = least(depths_around(depth, gl_FragCoord.xy));
    if (drawn > gl_FragCoord.z + slope + depth_step(drawn)) discard;

    // The contour lies about along the mean of the directions in which the other side is within reach.
    float reach = pen.half_width + 1.0;
    vec2 towards = vec2(0.0), any_direction = vec2(0.0);
    for (int index = 0; index < DIRECTIONS; index++) {
        float angle = float(index) * 2.0 * PI / float(DIRECTIONS);
        vec2 direction = vec2(cos(angle), sin(angle));
        if ((TEXEL(direction * reach).a >= surface.cutoff) != is_solid) {
            towards += direction;
            any_direction = direction;
        }
    }
    if (any_direction == vec2(0.0)) discard;
    towards = unit(vec3(towards, 0.0)).xy;
    if ((TEXEL(towards * reach).a >= surface.cutoff) == is_solid) towards = any_direction;

    float gap = reach * 0.5;
    for (int halving = 2; halving < 7; halving++) {
        bool has_crossed = (TEXEL(towards * gap).a >= surface.cutoff) != is_solid;
        gap += reach / float(1 << halving) * (has_crossed ? -1.0 : 1.0);
    }
    vec4 color = pen_color(pen, to_display(TEXEL(is_solid ? vec2(0.0) : towards * reach).rgb));
    out_ink = vec4(color.rgb, 1.0) * (color.a * line_coverage(gap, pen.half_width));
}
