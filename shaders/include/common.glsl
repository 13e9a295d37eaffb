// What every shader starts with.

#include "constants.glsl"

// The flags of constants.glsl. A shader's own specialisation constants start at 1.
layout(constant_id = 0) const uint FEATURES = 0;
#define HAS(feature) ((FEATURES & (feature)) != 0)
#define sat(x) clamp(x, 0.0, 1.0)

const float PI = 3.14159265;
// Keeps a divisor from being zero, where the dividend is as small.
const float TINY = 1e-30;
// The same for a quantity of about 1.
const float EPSILON = 1e-6;
// More than any distance or error.
const float HUGE = 1e9;

// normalize(0) is undefined.
vec3 unit(vec3 v) {
    return v * inversesqrt(max(dot(v, v), TINY));
}

vec2 unit(vec2 v) {
    return v * inversesqrt(max(dot(v, v), TINY));
}

// pow is undefined at a base of 0.
float power(float base, float exponent) {
    const float LEAST_BASE = 1e-20;
    return pow(max(base, LEAST_BASE), exponent);
}

// The sRGB transfer function.
const float SRGB_TOE_END = 0.0031308;
const float SRGB_TOE_SLOPE = 12.92;
const float SRGB_GAMMA = 2.4;
const float SRGB_SCALE = 1.055;
const float SRGB_OFFSET = 0.055;

vec3 to_display(vec3 linear) {
    vec3 curve = SRGB_SCALE * pow(max(linear, SRGB_TOE_END), vec3(1.0 / SRGB_GAMMA)) - SRGB_OFFSET;
    return mix(curve, SRGB_TOE_SLOPE * linear, lessThan(linear, vec3(SRGB_TOE_END)));
}

vec3 to_linear(vec3 display) {
    const float TOE_END = SRGB_TOE_END * SRGB_TOE_SLOPE;
    vec3 curve = pow((max(display, TOE_END) + SRGB_OFFSET) / SRGB_SCALE, vec3(SRGB_GAMMA));
    return mix(curve, display / SRGB_TOE_SLOPE, lessThan(display, vec3(TOE_END)));
}

float luminance(vec3 color) {
    const vec3 REC_709_WEIGHTS = vec3(0.2126, 0.7152, 0.0722);
    return dot(color, REC_709_WEIGHTS);
}

float least(vec4 v) {
    return min(min(v.x, v.y), min(v.z, v.w));
}

float greatest(vec4 v) {
    return max(max(v.x, v.y), max(v.z, v.w));
}

float greatest(vec3 v) {
    return max(max(v.x, v.y), v.z);
}
