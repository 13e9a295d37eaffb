// What every style knows of a material. Set 2 is the style's own.

#include "globals.glsl"

// The rows that take (u, v, 1) to the texture.
struct UvTransform {
    vec3 u_row;
    uint uv_set;
    vec3 v_row;
    float padding;
};

layout(set = 1, binding = 0) uniform MaterialParameters {
    vec4 base_color;
    // The same, as displayed.
    vec4 display_color;
    UvTransform base_uv;
    UvTransform normal_uv;
    vec3 glow_color;
    float glow_exponent;
    float glow_rejection;
    float alpha_cutoff;
    // In pixels.
    float point_size;
    float normal_scale;
} material;

layout(set = 1, binding = 1) uniform sampler2D base_texture;
layout(set = 1, binding = 2) uniform sampler2D mesh_normal_map;

// `uvs` holds both sets.
vec2 transformed(UvTransform transform, vec4 uvs) {
    vec3 uv = vec3(transform.uv_set == 0 ? uvs.xy : uvs.zw, 1.0);
    return vec2(dot(transform.u_row, uv), dot(transform.v_row, uv));
}
