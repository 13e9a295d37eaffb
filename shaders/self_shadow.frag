#version 450
// Dot3 self-shadowing.

#include "include/fragment.glsl"
#include "include/relief.glsl"

layout(set = 2, binding = 0) uniform SelfShadowParameters {
    UvTransform map_uv;
    vec4 light_color;
    vec4 ambient;
} self_shadow;
layout(set = 2, binding = 1) uniform sampler2DArray relief_map;

layout(location = 5) in vec3 v_light;

void main() {
    vec4 base = display_color();
    // Not normalised again, as published.
    vec3 L = v_light * side();
    float lit = sat(L.z);
    if (HAS(HAS_RELIEF)) {
        vec2 uv = transformed(self_shadow.map_uv, v_uvs);
        vec4 texel = texture(relief_map, vec3(uv, NORMAL_LAYER));
        bool is_clear = relief_clearance(relief_map, uv, texel, L) > 0.0;
        lit = is_clear ? sat(dot(texel.rgb * 2.0 - 1.0, L)) : 0.0;
    }
    finish(sat(lit * self_shadow.light_color.rgb + self_shadow.ambient.rgb) * base.rgb, base.a);
}
