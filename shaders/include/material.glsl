// What every style knows of a material. Binding 1 is the style's own, as are those from 3 up.

#include "globals.glsl"

// Rows that take (u, v, 1) to the texture. u.w chooses the UV set.
struct UvTransform {
    vec4 u;
    vec4 v;
};

layout(set = 1, binding = 0) uniform Surface {
    vec4 base_color;
    vec4 display_color;
    UvTransform base_uv;
    vec3 glow_color;
    float glow_exponent;
    float glow_rejection;
    float cutoff;
    vec2 padding;
} surface;

layout(set = 1, binding = 2) uniform sampler2D base_texture;

vec2 transformed(UvTransform transform, vec4 uvs) {
    vec3 uv = vec3(transform.u.w > 0.5 ? uvs.zw : uvs.xy, 1.0);
    return vec2(dot(transform.u.xyz, uv), dot(transform.v.xyz, uv));
}
