#version 450
// MToon, as its specification gives it.

#include "include/fragment.glsl"
#include "include/mtoon.glsl"
#include "include/shadow.glsl"

vec3 texel(uint feature, sampler2D map, UvTransform transform, vec4 uvs) {
    return HAS(feature) ? texture(map, transformed(transform, uvs)).rgb : vec3(1.0);
}

float lit_share(vec3 N, vec4 uvs) {
    float shading = dot(N, to_light(v_position)) + mtoon.shift;
    if (HAS(MTOON_SHIFT_MAP)) shading += texture(shift_map, transformed(mtoon.shift_uv, uvs)).r * mtoon.shift_scale;
    // A toony factor of 1 would divide by zero; there, the edge is one pixel wide.
    float pixel = HAS(IS_SMOOTHED) ? length(vec2(dFdx(shading), dFdy(shading))) : 0.0;
    float lit = sat(shading / max(2.0 - 2.0 * mtoon.toony, max(pixel, 1e-6)) + 0.5);
    return HAS(HAS_SHADOW) ? lit * light_reaches(v_shadow, v_shadow_lift * side()) : lit;
}

vec3 global_illumination(vec3 N) {
    return mix(mtoon.ground, mtoon.sky, mix(N.y * 0.5 + 0.5, 0.5, mtoon.gi_equalization));
}

vec3 matcap_color(vec3 N, vec3 V) {
    // Seen from straight above, the specification's basis collapses.
    vec3 right = abs(V.y) < 0.9999 ? unit(vec3(V.z, 0.0, -V.x)) : globals.camera_axes[0].xyz;
    vec2 uv = vec2(dot(right, N), -dot(cross(V, right), N)) * 0.495 + 0.5;
    return mtoon.matcap_color * texture(matcap, transformed(mtoon.matcap_uv, uv.xyxy)).rgb;
}

void main() {
    vec4 uvs = HAS(HAS_UVS) ? animated(v_uvs) : vec4(0.0);
    vec4 base = base_color_at(uvs);
    vec3 N = unit(v_normal) * side(), V = unit(to_eye(v_position));
    if (HAS(HAS_NORMAL_MAP)) N = mapped_normal(normal_map, transformed(mtoon.normal_uv, uvs), mtoon.normal_scale);

    vec3 shade = mtoon.shade_color * texel(MTOON_SHADE_MAP, shade_map, mtoon.shade_uv, uvs);
    vec3 gi = global_illumination(N);
    vec3 color = mix(shade, base.rgb, lit_share(N, uvs)) * globals.light_color.rgb + gi * base.rgb;
    color += mtoon.emission * texel(HAS_EMISSION_MAP, emission_map, mtoon.emission_uv, uvs);

    vec3 rim = mtoon.rim_color * power(sat(1.0 - dot(N, V) + mtoon.rim_lift), max(mtoon.rim_power, 1e-5));
    if (HAS(MTOON_MATCAP)) rim += matcap_color(N, V);
    color += rim * texel(MTOON_RIM_MAP, rim_map, mtoon.rim_uv, uvs) * mix(vec3(1.0), globals.light_color.rgb + gi, mtoon.rim_lighting_mix);

    if (HAS(MTOON_OUTLINE)) color = mtoon.outline_color * mix(vec3(1.0), color, mtoon.outline_lighting_mix);
    finish(to_display(color), base.a);
}
