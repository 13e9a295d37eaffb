// VRMC_materials_mtoon 1.0: its parameters, and the UV animation that both stages apply.

layout(set = 1, binding = 1) uniform MToonParameters {
    UvTransform normal_uv;
    UvTransform emission_uv;
    UvTransform shade_uv;
    UvTransform shift_uv;
    UvTransform matcap_uv;
    UvTransform rim_uv;
    UvTransform width_uv;
    UvTransform animation_uv;
    vec3 shade_color;
    float shift;
    vec3 emission;
    float normal_scale;
    vec3 matcap_color;
    float shift_scale;
    vec3 rim_color;
    float rim_lighting_mix;
    vec3 outline_color;
    float outline_lighting_mix;
    vec3 sky;
    float toony;
    vec3 ground;
    float gi_equalization;
    vec2 scroll;
    float rotation;
    float rim_power;
    float rim_lift;
    float world_width;
    float screen_width;
    float padding;
} mtoon;

layout(set = 1, binding = 3) uniform sampler2D normal_map;
layout(set = 1, binding = 4) uniform sampler2D emission_map;
layout(set = 1, binding = 5) uniform sampler2D shade_map;
layout(set = 1, binding = 6) uniform sampler2D shift_map;
layout(set = 1, binding = 7) uniform sampler2D matcap;
layout(set = 1, binding = 8) uniform sampler2D rim_map;
layout(set = 1, binding = 9) uniform sampler2D width_map;
layout(set = 1, binding = 10) uniform sampler2D animation_map;

vec4 animated(vec4 uvs) {
    float mask = HAS(MTOON_ANIMATION_MAP) ? textureLod(animation_map, transformed(mtoon.animation_uv, uvs), 0.0).b : 1.0;
    float seconds = globals.seconds * mask;
    float c = cos(mtoon.rotation * seconds), s = sin(mtoon.rotation * seconds);
    vec4 centred = uvs - 0.5;
    return centred * c + centred.yxwz * vec4(s, -s, s, -s) + 0.5 + mtoon.scroll.xyxy * seconds;
}
