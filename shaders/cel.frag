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

void main() {
    vec4 base = display_color();
    // With a constant l, interpolating n.l is the same as interpolating n, and saves a varying.
    vec4 light = HAS(HAS_POINT_LIGHT) ? v_light : vec4(globals.light.xyz, dot(v_normal, globals.light.xyz));
    float band = floor(side() * light.w * cel.shades);
    vec3 body = sat(base.rgb * ((band + 1.0) / cel.shades)) + base.rgb * cel.ambient;
    vec3 color = side() * v_eye.w < cel.edge_width ? cel.edge_color : body;
    if (HAS(CEL_SPECULAR)) {
        vec3 N = unit(v_normal), L = HAS(HAS_POINT_LIGHT) ? unit(light.xyz) : light.xyz;
        color += cel.specular * power(sat(dot(2.0 * dot(N, L) * N - L, unit(v_eye.xyz))), cel.shininess);
    }
    finish(color, base.a);
}
