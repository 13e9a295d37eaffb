#version 450
// The line along the contour of an alpha cut-out, which no edge of the mesh follows.

#include "include/varyings.glsl"
#include "include/ink.glsl"
#include "include/ink_glass.glsl"
#include "include/target.glsl"

layout(push_constant) uniform CutOutInk {
    InkStyle ink;
    vec3 padding;
    float dim_lines;
};
layout(set = 0, binding = 1) uniform Target depth;

layout(location = 0) out vec4 out_ink;

// The base colour near this pixel. Derivatives are taken once, before control flow diverges.
struct Neighbourhood {
    vec2 uv;
    mat2 pixels_to_uv;
    vec4 factor;
};

vec4 color_at(Neighbourhood near, vec2 offset) {
    mat2 gradients = near.pixels_to_uv;
    return near.factor * textureGrad(base_texture, near.uv + gradients * offset, gradients[0], gradients[1]);
}

bool is_solid_at(Neighbourhood near, vec2 offset) {
    return color_at(near, offset).a >= material.alpha_cutoff;
}

// A direction in which the contour is within reach, and about the nearest; zero if there is none.
vec2 towards_contour(Neighbourhood near, bool is_solid, float reach) {
    const int DIRECTIONS = 12;
    vec2 sum = vec2(0.0);
    vec2 last = vec2(0.0);
    for (int index = 0; index < DIRECTIONS; index++) {
        float angle = float(index) * 2.0 * PI / float(DIRECTIONS);
        vec2 direction = vec2(cos(angle), sin(angle));
        if (is_solid_at(near, direction * reach) != is_solid) {
            sum += direction;
            last = direction;
        }
    }
    if (last == vec2(0.0)) return last;
    // Between two contours, the mean direction may meet neither.
    vec2 mean = unit(sum);
    return is_solid_at(near, mean * reach) != is_solid ? mean : last;
}

// By bisection.
float distance_to_contour(Neighbourhood near, bool is_solid, vec2 direction, float reach) {
    const int HALVINGS = 5;
    float stride = reach * 0.5;
    float gap = stride;
    for (int halving = 0; halving < HALVINGS; halving++) {
        stride *= 0.5;
        bool has_crossed = is_solid_at(near, direction * gap) != is_solid;
        gap += has_crossed ? -stride : stride;
    }
    return gap;
}

void main() {
    vec2 uv = transformed(material.base_uv, v_uvs);
    vec4 factor = material.base_color * (HAS(HAS_VERTEX_COLORS) ? v_color : vec4(1.0));
    Neighbourhood near = Neighbourhood(uv, mat2(dFdx(uv), dFdy(uv)), factor);
    float depth_slope = fwidth(gl_FragCoord.z);

    float drawn = least(depths_around(depth, gl_FragCoord.xy));
    if (drawn > gl_FragCoord.z + depth_slope + depth_step(drawn)) discard;

    bool is_solid = is_solid_at(near, vec2(0.0));
    float reach = ink.half_width + 1.0;
    vec2 direction = towards_contour(near, is_solid, reach);
    if (direction == vec2(0.0)) discard;

    float gap = distance_to_contour(near, is_solid, direction, reach);
    vec3 solid_color = color_at(near, is_solid ? vec2(0.0) : direction * reach).rgb;
    vec4 color = ink_color(ink, to_display(solid_color));
    if (HAS_GLASS) color.a *= 1.0 - dim_lines * behind_glass(gl_FragCoord.xy, gl_FragCoord.z);
    out_ink = vec4(color.rgb, 1.0) * (color.a * line_coverage(gap, ink.half_width));
}
