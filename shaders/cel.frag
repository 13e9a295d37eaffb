#version 450
// Dot3 cel shading.

#include "include/fragment.glsl"

// On a software driver, reading a uniform costs as much as the arithmetic on it, so the usual values are compiled in.
layout(constant_id = 1) const bool HAS_SPECULAR = false;
layout(constant_id = 2) const bool HAS_EDGE_COLOR = false;
layout(constant_id = 3) const bool HAS_COLORED_AMBIENT = false;
// These two are 0 where the uniform must be read.
layout(constant_id = 4) const uint SHADES = 0;
layout(constant_id = 5) const uint HALF_SHININESS = 0;

layout(set = 2, binding = 0) uniform CelParameters {
    vec3 edge_color;
    float edge_width;
    vec3 ambient;
    float shades;
    float shininess;
    float specular;
    vec2 padding;
} cel;

layout(location = 5) in vec3 v_eye;
layout(location = 5, component = 3) in float v_n_dot_e;
layout(location = 6) in vec3 v_light;
layout(location = 6, component = 3) in float v_n_dot_l;

// A known exponent unrolls to a few multiplications.
float to_half_shininess(float base) {
    const uint EXPONENT_BITS = 10;
    float result = 1.0;
    for (uint bit = 0; bit < EXPONENT_BITS; bit++) {
        result *= (HALF_SHININESS >> bit & 1) != 0 ? base : 1.0;
        base *= base;
    }
    return result;
}

// The published highlight for a unit L. Leaving n and e unnormalised until one division saves a fifth of the shader.
float highlight(vec3 n, vec3 e, vec3 L) {
    float nn = dot(n, n);
    float along = max(2.0 * dot(n, L) * dot(n, e) - dot(L, e) * nn, 0.0);
    float cosine_squared = along * along / max(nn * nn * dot(e, e), TINY);
    if (HALF_SHININESS != 0) return to_half_shininess(cosine_squared);
    return power(min(cosine_squared, 1.0), cel.shininess * 0.5);
}

vec3 body_color(vec3 base) {
    // With a constant l, interpolating n.l is the same as interpolating n, and saves a varying.
    float n_dot_l = HAS(HAS_POINT_LIGHT) ? v_n_dot_l : dot(v_normal, globals.light.xyz);
    float shades = SHADES == 0 ? cel.shades : float(SHADES);
    float level = (floor(side() * n_dot_l * shades) + 1.0) * (1.0 / shades);
    vec3 ambient = HAS_COLORED_AMBIENT ? cel.ambient : cel.ambient.rrr;
    return sat(base * level) + base * ambient;
}

void main() {
    vec4 base = display_color();
    vec3 body = body_color(base.rgb);
    vec3 edge = HAS_EDGE_COLOR ? cel.edge_color : vec3(0.0);
    vec3 color = side() * v_n_dot_e < cel.edge_width ? edge : body;
    if (HAS_SPECULAR) {
        vec3 L = HAS(HAS_POINT_LIGHT) ? unit(v_light) : globals.light.xyz;
        color += cel.specular * highlight(v_normal, v_eye, L);
    }
    finish(color, base.a);
}
