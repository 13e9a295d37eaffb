#version 450
// Resolves the samples, lays the ink over them, and leaves straight alpha.

#include "include/globals.glsl"
#include "include/picture.glsl"

layout(binding = 1) uniform Picture scene;
layout(binding = 2) uniform sampler2D ink;
layout(binding = 3) uniform sampler2D palette;

layout(location = 0) out vec4 out_color;

const uint SAMPLES = FEATURES >> FINISH_SAMPLES_SHIFT;

vec3 nearest_in_palette(vec3 color) {
    vec3 nearest = color;
    float least_error = 1e9;
    for (int index = 0; index < textureSize(palette, 0).x; index++) {
        vec3 entry = texelFetch(palette, ivec2(index, 0), 0).rgb;
        vec3 difference = entry - color;
        float error = dot(difference * difference, vec3(3.0, 4.0, 2.0));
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
    for (int index = 0; index < int(SAMPLES); index++) color += texelFetch(scene, pixel, index);
    color /= float(SAMPLES);
    if (HAS(FINISH_INK)) {
        vec4 over = texelFetch(ink, pixel, 0);
        color = over + color * (1.0 - over.a);
    }
    color.rgb /= max(color.a, 1e-6);
    if (HAS(FINISH_PALETTE) && color.a > 0.0) color.rgb = nearest_in_palette(color.rgb);
    out_color = color;
}
