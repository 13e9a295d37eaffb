// What every shader starts with.

#include "constants.glsl"

layout(constant_id = 0) const uint FEATURES = 0;
#define HAS(feature) ((FEATURES & (feature)) != 0)
#define sat(x) clamp(x, 0.0, 1.0)

const float PI = 3.14159265;

// normalize(0) is undefined.
vec3 unit(vec3 v) {
    return v * inversesqrt(max(dot(v, v), 1e-30));
}

// pow is undefined at a base of 0.
float power(float base, float exponent) {
    return pow(max(base, 1e-20), exponent);
}

vec3 to_display(vec3 linear) {
    return mix(1.055 * pow(max(linear, 0.0031308), vec3(1.0 / 2.4)) - 0.055, 12.92 * linear, lessThan(linear, vec3(0.0031308)));
}

float luminance(vec3 color) {
    return dot(color, vec3(0.2126, 0.7152, 0.0722));
}
