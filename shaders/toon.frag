#version 450
// The default look, lit in linear light.

#include "include/fragment.glsl"
#include "include/pattern.glsl"
#include "include/relief.glsl"
#include "include/shadow.glsl"

layout(set = 1, binding = 1) uniform ToonParameters {
    // Darkest first; w is the N.L at which the band begins.
    vec4 bands[8];
    UvTransform normal_uv;
    UvTransform emission_uv;
    // w: how much of the surface's own colour shows.
    vec4 paint;
    // w: strength.
    vec4 highlight;
    vec4 rim;
    vec4 pattern_color;
    vec3 emission;
    float normal_scale;
    vec2 pattern_axis;
    float pattern_spacing;
    float pattern_shade;
    float pattern_albedo;
    float pattern_tones;
    float softness;
    float saturation;
    float sky;
    float greyscale;
    float highlight_cosine;
    float brighten;
    vec3 padding;
    float rim_width;
} toon;
layout(set = 1, binding = 3) uniform sampler2D normal_map;
layout(set = 1, binding = 4) uniform sampler2D emission_map;
layout(set = 1, binding = 5) uniform sampler2D ramp;
layout(set = 1, binding = 6) uniform sampler2DArray relief_map;

const uint THRESHOLDS = (FEATURES >> TOON_THRESHOLDS_SHIFT) & 7u, FIRST_LIT = (FEATURES >> TOON_FIRST_LIT_SHIFT) & 7u;

// N.L, and how fast a band comes in: the inverse of the range that one pixel and the softness span.
struct Facing {
    float amount;
    float sharpness;
};

Facing facing(float amount) {
    float slope = HAS(IS_SMOOTHED) ? length(vec2(dFdx(amount), dFdy(amount))) : 0.0;
    return Facing(amount, 1.0 / max(slope + toon.softness, 1e-6));
}

float past(Facing light, float threshold) {
    return sat((light.amount - threshold) * light.sharpness + 0.5);
}

vec3 ramp_color(float amount, float sharpness) {
    vec3 sum = vec3(0.0);
    for (int tap = 0; tap < 4; tap++) {
        sum += textureLod(ramp, vec2((amount + (float(tap) - 1.5) / 4.0 / sharpness) * 0.5 + 0.5, 0.5), 0.0).rgb;
    }
    return sum / 4.0;
}

vec3 key_color() {
    return HAS(TOON_TINT) ? globals.light_color.rgb : vec3(1.0);
}

struct Lighting {
    // What multiplies the surface's colour.
    vec3 color;
    // 0 in the brightest band and 1 in the darkest.
    float darkness;
    // How far the key light, and any light, lights the pixel.
    float by_key;
    float by_any;
};

// The strongest light picks the band, so more lights make no more bands. They only tint the lit ones.
Lighting lighting(vec3 N, vec3 L, float reached) {
    Facing key = facing(dot(N, L));
    Facing fill = Facing(-2.0, 1.0);
    Lighting result;
    result.by_key = result.by_any = past(key, toon.bands[FIRST_LIT].w) * reached;
    vec3 tint = key_color();
    if (HAS(TOON_FILL_LIGHTS)) {
        tint *= result.by_key;
        float strongest = -2.0;
        for (int index = 0; index < 3; index++) {
            // A light that is off has w = -4.
            Facing each = facing(dot(vec4(N, 1.0), globals.fill_directions[index]));
            float lit = past(each, toon.bands[FIRST_LIT].w);
            tint = max(tint, globals.fill_colors[index].rgb * lit);
            result.by_any = max(result.by_any, lit);
            strongest = max(strongest, each.amount);
        }
        fill = facing(strongest);
        tint /= max(result.by_any, 1e-6);
    }

    vec3 shade = toon.bands[0].rgb, light = vec3(0.0);
    if (HAS(TOON_RAMP)) {
        shade = ramp_color(min(max(key.amount, fill.amount), 0.0), key.sharpness);
        vec3 unshadowed = ramp_color(max(key.amount, fill.amount), key.sharpness);
        light = mix(HAS(TOON_FILL_LIGHTS) ? ramp_color(max(min(key.amount, 0.0), fill.amount), fill.sharpness) : shade, unshadowed, reached) - shade;
        result.darkness = 1.0 - luminance(shade + light);
    } else {
        float level = 0.0;
        for (uint band = 1; band <= THRESHOLDS; band++) {
            float threshold = toon.bands[band].w;
            bool is_lit = band >= FIRST_LIT;
            float on = past(key, threshold) * (is_lit ? reached : 1.0);
            if (HAS(TOON_FILL_LIGHTS)) on = max(on, past(fill, threshold));
            vec3 gain = (toon.bands[band].rgb - toon.bands[band - 1].rgb) * on;
            shade += is_lit ? vec3(0.0) : gain;
            light += is_lit ? gain : vec3(0.0);
            level += on;
        }
        result.darkness = THRESHOLDS == 0 ? 0.0 : 1.0 - level / float(THRESHOLDS);
    }
    result.color = shade + light * tint;
    return result;
}

float reached_by_light(vec3 L) {
    float reached = HAS(HAS_SHADOW) ? light_reaches(v_shadow, v_shadow_lift * side()) : 1.0;
    if (HAS(HAS_RELIEF)) {
        vec2 uv = transformed(toon.normal_uv, v_uvs);
        reached *= pixel_step(relief_clearance(relief_map, uv, texture(relief_map, vec3(uv, 0.0)), L * tangent_frame()));
    }
    return reached;
}

// How strongly the highlight and the rim light show. A flat face would flash all at once, so it gets neither.
vec2 accents(vec3 N, vec3 L, Lighting light) {
    vec3 V = unit(to_eye(v_position));
    vec3 turn = fwidth(N), move = fwidth(v_position);
    float curvature_squared = dot(turn, turn) / max(dot(move, move), 1e-24);
    float highlight = pixel_step(dot(N, unit(L + V)) - toon.highlight_cosine) * light.by_key;
    // The rim is widest towards the light, and thins to nothing away from it.
    float rim = pixel_step(toon.rim_width * sat(dot(N, L) * 1.4 + 0.1) - abs(dot(N, V))) * light.by_any;
    return vec2(highlight * toon.highlight.w, rim * toon.rim.w) * sat(curvature_squared * 5.0 - 0.3);
}

float pattern(vec3 own_color, float darkness, float accent) {
    // Stretched, so that skin and pale cloth stay paper-white and dark cloth prints solid.
    float dark = sat((0.8 - sqrt(luminance(own_color))) / 0.62);
    if (toon.pattern_tones > 1.0) dark = round(dark * (toon.pattern_tones - 1.0)) / (toon.pattern_tones - 1.0);
    float tone = (1.0 - (1.0 - dark * dark * toon.pattern_albedo) * (1.0 - darkness * toon.pattern_shade)) * (1.0 - accent);
    vec2 axis = toon.pattern_axis;
    vec2 place = gl_FragCoord.xy * mat2(axis.x, -axis.y, axis.y, axis.x) / toon.pattern_spacing;
    return HAS(TOON_HALFTONE) ? halftone(place, toon.pattern_spacing, sat(tone)) : hatching(place, toon.pattern_spacing, tone);
}

void main() {
    vec4 base = base_color();
    vec3 N = unit(v_normal) * side(), L = to_light(v_position);
    if (HAS(HAS_NORMAL_MAP)) N = mapped_normal(normal_map, transformed(toon.normal_uv, v_uvs), toon.normal_scale);
    Lighting light = lighting(N, L, reached_by_light(L));

    vec3 albedo = base.rgb;
    if (HAS(TOON_PAINT)) {
        // Mixing square roots is near to mixing what the eye sees; in linear light a pale paint would drown all else.
        albedo = mix(sqrt(toon.paint.rgb), sqrt(max(mix(albedo, vec3(luminance(albedo)), toon.greyscale), 0.0)), toon.paint.w);
        albedo *= albedo;
    }
    float value = max(max(albedo.r, albedo.g), max(albedo.b, 1e-4));
    vec3 hue = albedo * (1.0 / value);
    albedo *= (1.0 + toon.brighten) / (1.0 + toon.brighten * value);
    vec3 color = albedo * light.color * max(mix(vec3(1.0), hue, toon.saturation * sat(2.0 - 2.0 * luminance(light.color))), 0.0);
    color *= 1.0 - sat(toon.sky * (1.0 - dot(N, unit(vec3(0.0, 1.5, 0.0) + L))));

    vec2 accent = HAS(TOON_ACCENTS) ? accents(N, L, light) : vec2(0.0);
    // Accents are mostly the surface's own colour made lighter, or they would be chalky on dark ones.
    vec3 sheen = sat(sqrt(albedo) * 1.25 + 0.02);
    color = mix(color, max(color, toon.rim.rgb * sheen), accent.y);
    color = mix(color, max(color, toon.highlight.rgb * key_color() * mix(sheen, vec3(1.0), accent.x * sqrt(value))), accent.x);
    if (HAS(TOON_EMISSION)) color += toon.emission * (HAS(HAS_EMISSION_MAP) ? texture(emission_map, transformed(toon.emission_uv, v_uvs)).rgb : vec3(1.0));

    color = to_display(color);
    if (HAS(TOON_HALFTONE | TOON_HATCHING)) {
        color = mix(color, toon.pattern_color.rgb, toon.pattern_color.a * pattern(base.rgb, light.darkness, max(accent.x, accent.y)));
    }
    finish(color, base.a);
}
