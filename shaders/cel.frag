#version 450
// Dot3 cel shading.

#include "include/fragment.glsl"

layout(set = 1, binding = 1) uniform CelParameters {
    vec3 edge_color;
    float edge_width;
    vec3 ambient;
    float shades;
    float shininess;
    float specular;
    vec2 padding;
} cel;

layout(location = 5) in vec4 v_eye;
layout(location = 6) in vec4 v_light;

// On a software driver, reading a uniform costs as much as the arithmetic on it.
const uint SHADES = FEATURES >> CEL_SHADES_SHIFT & 7u;
const uint HALF_SHININESS = FEATURES >> CEL_HALF_SHININESS_SHIFT;

// The published highlight for a unit L, with n and e left unnormalised until one division at the end.
float highlight(vec3 n, vec3 e, vec3 L) {
    float nn = dot(n, n);
    float along = max(2.0 * dot(n, L) * dot(n, e) - dot(L, e) * nn, 0.0);
    float cosine_squared = along * along / max(nn * nn * dot(e, e), 1e-30);
    if (HALF_SHININESS == 0) return power(min(cosine_squared, 1.0), cel.shininess * 0.5);
    // A known exponent unrolls to a few multiplications.
    float result = 1.0;
    for (uint bit = 0; bit < 10; bit++) {
        result *= (HALF_SHININESS >> bit & 1) != 0 ? cosine_squared : 1.0;
        cosine_squared *= cosine_squared;
    }
    return result;
}

void main() {
    vec4 base = display_color();
    // With a constant l, interpolating n.l is the same as interpolating n, and saves a varying.
    vec4 light = HAS(HAS_POINT_LIGHT) ? v_light : vec4(globals.light.xyz, dot(v_normal, globals.light.xyz));
    float shades = SHADES == 0 ? cel.shades : float(SHADES);
    float level = (floor(side() * light.w * shades) + 1.0) * (1.0 / shades);
    vec3 body = sat(base.rgb * level) + base.rgb * (HAS(CEL_COLORED_AMBIENT) ? cel.ambient : cel.ambient.rrr);
    vec3 color = side() * v_eye.w < cel.edge_width ? (HAS(CEL_EDGE_COLOR) ? cel.edge_color : vec3(0.0)) : body;
    if (HAS(CEL_SPECULAR)) color += cel.specular * highlight(v_normal, v_eye.xyz, HAS(HAS_POINT_LIGHT) ? unit(light.xyz) : light.xyz);
    finish(color, base.a);
}
