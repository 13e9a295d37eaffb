#version 450
// MToon, as its specification gives it.

#include "include/fragment.glsl"
#include "include/mtoon.glsl"
#include "include/shadow.glsl"

vec3 texel_or_white(bool has_map, sampler2D map, UvTransform transform, vec4 uvs) {
    return has_map ? texture(map, transformed(transform, uvs)).rgb : vec3(1.0);
}

// How far the surface faces the light, from 0 to 1.
float lit_share(vec3 N, vec4 uvs) {
    float shading = dot(N, to_light(v_position)) + mtoon.shift;
    if (HAS_SHIFT_MAP) shading += texture(shift_map, transformed(mtoon.shift_uv, uvs)).r * mtoon.shift_scale;

    // A toony factor of 1 would divide by zero; there, the edge is one pixel wide.
    float pixel = HAS(IS_ANTIALIASED) ? length(vec2(dFdx(shading), dFdy(shading))) : 0.0;
    float edge_width = max(2.0 - 2.0 * mtoon.toony, max(pixel, EPSILON));
    return sat(shading / edge_width + 0.5);
}

vec3 global_illumination(vec3 N) {
    return mix(mtoon.ground, mtoon.sky, mix(N.y * 0.5 + 0.5, 0.5, mtoon.gi_equalization));
}

vec3 matcap_color(vec3 N, vec3 V) {
    // Seen from straight above, the specification's basis collapses.
    const float NEARLY_VERTICAL = 0.9999;
    // The specification's: it keeps the lookup off the image's border.
    const float RADIUS = 0.495;
    vec3 right = abs(V.y) < NEARLY_VERTICAL ? unit(vec3(V.z, 0.0, -V.x)) : globals.camera_right;
    vec2 uv = vec2(dot(right, N), -dot(cross(V, right), N)) * RADIUS + 0.5;
    return mtoon.matcap_color * texture(matcap, transformed(mtoon.matcap_uv, uv.xyxy)).rgb;
}

vec3 rim_light(vec3 N, vec4 uvs, vec3 lighting) {
    const float LEAST_POWER = 1e-5;
    vec3 V = unit(to_eye(v_position));
    vec3 rim = mtoon.rim_color * power(sat(1.0 - dot(N, V) + mtoon.rim_lift), max(mtoon.rim_power, LEAST_POWER));
    if (HAS_MATCAP) rim += matcap_color(N, V);
    rim *= texel_or_white(HAS_RIM_MAP, rim_map, mtoon.rim_uv, uvs);
    return rim * mix(vec3(1.0), lighting, mtoon.rim_lighting_mix);
}

void main() {
    vec4 uvs = HAS(HAS_UVS) ? animated(v_uvs) : vec4(0.0);
    vec4 base = base_color_at(uvs);
    vec3 N = surface_normal();
    if (HAS(HAS_NORMAL_MAP)) {
        N = mapped_normal(tangent_frame(), normal_map, transformed(mtoon.normal_uv, uvs), mtoon.normal_scale);
    }

    vec3 shade = mtoon.shade_color * texel_or_white(HAS_SHADE_MAP, shade_map, mtoon.shade_uv, uvs);
    vec3 ambient = global_illumination(N);
    float lit = lit_share(N, uvs);
    float unshadowed = HAS(HAS_SHADOW) ? light_reaches(v_shadow, v_shadow_offset * side()) : 1.0;
    vec3 shaded = mix(shade, base.rgb, lit) * globals.light_color + ambient * base.rgb;
    vec3 shadowed = mix(shade, base.rgb, lit * unshadowed) * globals.light_color + ambient * base.rgb;

    vec3 color = shadowed + mtoon.emission * texel_or_white(HAS(HAS_EMISSION_MAP), emission_map, mtoon.emission_uv, uvs);
    color += rim_light(N, uvs, globals.light_color + ambient);

    vec3 flats = to_display(base.rgb * (globals.light_color + ambient));
    if (!IS_OUTLINE) {
        vec3 shown = to_display(color);
        finish(shown, Steps(flats, to_display(shaded), to_display(shadowed), shown, vec4(0.0)), base.a);
        return;
    }

    // The flats go on under the outline. It is no surface, and so has no normal.
    vec3 outline = to_display(mtoon.outline_color * mix(vec3(1.0), color, mtoon.outline_lighting_mix));
    finish(outline, Steps(flats, flats, flats, flats, vec4(outline, 1.0)), base.a);
    clear_normal_and_nearness();
}
