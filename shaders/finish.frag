#version 450
// Resolves one of the surfaces' targets, lays the ink over it, and leaves straight alpha.

#include "include/globals.glsl"
#include "include/target.glsl"

layout(constant_id = 1) const uint SAMPLES = 1;
layout(constant_id = 2) const bool HAS_SOURCE = false;
layout(constant_id = 3) const bool HAS_INK = false;
layout(constant_id = 4) const bool HAS_PALETTE = false;
layout(constant_id = 5) const bool HAS_LIGHT_INK = false;
layout(constant_id = 6) const bool SPREADS_UNDER_INK = false;

layout(push_constant) uniform FinishParameters {
    // What ink becomes over solid black.
    vec4 light_ink;
    vec2 padding;
    // How many pixels round about must be black.
    float black_reach;
    // How many pixels the ink stands out from a surface.
    float ink_reach;
};

// The target that is resolved, and the colour target, which may be the same.
layout(binding = 1) uniform Target source;
layout(binding = 2) uniform Target surfaces;
layout(binding = 3) uniform sampler2D ink;
layout(binding = 4) uniform sampler2D palette;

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

// An outline has something else on one side, and a halftone has paper between its dots.
bool is_amid_black(ivec2 pixel) {
    const int TAPS = 24;
    // It spreads the taps evenly over a disc.
    const float GOLDEN_ANGLE = 2.39996;
    // As displayed.
    const float LIGHTEST_BLACK = 0.2;
    bool is_black = true;
    for (int tap = 0; tap < TAPS && is_black; tap++) {
        float angle = GOLDEN_ANGLE * float(tap);
        vec2 offset = vec2(cos(angle), sin(angle)) * black_reach * sqrt(1.0 - float(tap) / float(TAPS));
        vec4 color = first_sample(surfaces, pixel + ivec2(round(offset)));
        is_black = greatest(color.rgb) + (1.0 - color.a) < LIGHTEST_BLACK;
    }
    return is_black;
}

// Makes a colour opaque, or takes the nearest one if there is none here.
vec4 spread(vec4 color, ivec2 pixel) {
    const int DIRECTIONS = 8;
    for (float radius = 1.0; color.a == 0.0 && radius <= ink_reach + 1.0; radius++) {
        for (int index = 0; index < DIRECTIONS; index++) {
            float angle = float(index) * 2.0 * PI / float(DIRECTIONS);
            color += first_sample(source, pixel + ivec2(round(vec2(cos(angle), sin(angle)) * radius)));
        }
    }
    return color / max(color.a, EPSILON);
}

void main() {
    // Under ink that is at least this opaque, what is spread does not show.
    const float HIDING_ALPHA = 0.9;
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 color = vec4(0.0);
    if (HAS_SOURCE) {
        for (int index = 0; index < int(SAMPLES); index++) color += sample_of(source, pixel, index);
        color /= float(SAMPLES);
    }
    if (SPREADS_UNDER_INK && texelFetch(ink, pixel, 0).a >= HIDING_ALPHA) color = spread(color, pixel);

    if (HAS_INK) {
        vec4 over = texelFetch(ink, pixel, 0);
        if (HAS_LIGHT_INK && over.a > 0.0 && is_amid_black(pixel)) {
            over.rgb = mix(over.rgb, light_ink.rgb * over.a, light_ink.a);
        }
        color = over + color * (1.0 - over.a);
    }
    color.rgb /= max(color.a, EPSILON);
    if (HAS_PALETTE && color.a > 0.0) color.rgb = nearest_in_palette(color.rgb);
    out_color = color;
}
