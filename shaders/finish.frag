#version 450
// Resolves the samples, lays the ink over them, and leaves straight alpha.

#include "include/globals.glsl"
#include "include/target.glsl"

layout(constant_id = 1) const uint SAMPLES = 1;
layout(constant_id = 2) const bool HAS_INK = false;
layout(constant_id = 3) const bool HAS_PALETTE = false;

layout(binding = 1) uniform Target surfaces;
layout(binding = 2) uniform sampler2D ink;
layout(binding = 3) uniform sampler2D palette;

layout(location = 0) out vec4 out_color;

vec3 nearest_in_palette(vec3 color) {
    // The eye minds an error in green most.
    const vec3 ERROR_WEIGHTS = vec3(3.0, 4.0, 2.0);
    vec3 nearest = color;
    float least_error = HUGE;
    for (int index = 0; index < textureSize(palette, 0).x; index++) {
        vec3 entry = texelFetch(palette, ivec2(index, 0), 0).rgb;
        vec3 difference = entry - color;
        float error = dot(difference * difference, ERROR_WEIGHTS);
        if (error < least_error) {
            least_error = error;
            nearest = entry;
        }
    }
    return nearest;
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 color = vec4(0.0);
    for (int index = 0; index < int(SAMPLES); index++) color += texelFetch(surfaces, pixel, index);
    color /= float(SAMPLES);

    if (HAS_INK) {
        vec4 over = texelFetch(ink, pixel, 0);
        color = over + color * (1.0 - over.a);
    }
    color.rgb /= max(color.a, EPSILON);
    if (HAS_PALETTE && color.a > 0.0) color.rgb = nearest_in_palette(color.rgb);
    out_color = color;
}
