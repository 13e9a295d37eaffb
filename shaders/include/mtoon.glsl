// VRMC_materials_mtoon 1.0: its parameters, and the UV animation that both stages apply.

layout(constant_id = 1) const bool IS_OUTLINE = false;
layout(constant_id = 2) const bool HAS_SHADE_MAP = false;
layout(constant_id = 3) const bool HAS_SHIFT_MAP = false;
layout(constant_id = 4) const bool HAS_MATCAP = false;
layout(constant_id = 5) const bool HAS_RIM_MAP = false;
layout(constant_id = 6) const bool HAS_WIDTH_MAP = false;
layout(constant_id = 7) const bool HAS_ANIMATION_MAP = false;

layout(set = 2, binding = 0) uniform MToonParameters {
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

layout(set = 2, binding = 1) uniform sampler2D normal_map;
layout(set = 2, binding = 2) uniform sampler2D emission_map;
layout(set = 2, binding = 3) uniform sampler2D shade_map;
layout(set = 2, binding = 4) uniform sampler2D shift_map;
layout(set = 2, binding = 5) uniform sampler2D matcap;
layout(set = 2, binding = 6) uniform sampler2D rim_map;
layout(set = 2, binding = 7) uniform sampler2D width_map;
layout(set = 2, binding = 8) uniform sampler2D animation_map;

vec4 animated(vec4 uvs) {
    float mask = 1.0;
    if (HAS_ANIMATION_MAP) mask = textureLod(animation_map, transformed(mtoon.animation_uv, uvs), 0.0).b;
    float seconds = globals.seconds * mask;

    float cosine = cos(mtoon.rotation * seconds);
    float sine = sin(mtoon.rotation * seconds);
    vec4 centred = uvs - 0.5;
    vec4 turned = centred * cosine + centred.yxwz * vec4(sine, -sine, sine, -sine) + 0.5;
    return turned + mtoon.scroll.xyxy * seconds;
}
