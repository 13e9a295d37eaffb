#version 450
// The default look, lit in linear light.

#include "include/fragment.glsl"
#include "include/pattern.glsl"
#include "include/relief.glsl"
#include "include/shadow.glsl"
#include "include/toon.glsl"
#include "include/toon_lighting.glsl"

// How much of the key light gets past other surfaces, and past this one's own bumps.
float unshadowed(vec3 L) {
    float share = HAS(HAS_SHADOW) ? light_reaches(v_shadow, v_shadow_offset * side()) : 1.0;
    if (HAS(HAS_RELIEF)) {
        vec2 uv = transformed(toon.normal_uv, v_uvs);
        vec4 texel = texture(relief_map, vec3(uv, NORMAL_LAYER));
        share *= pixel_step(relief_clearance(relief_map, uv, texel, L * tangent_frame()));
    }
    return share;
}

// Mixing square roots is near to mixing what the eye sees; in linear light a pale paint would drown all else.
vec3 painted(vec3 base) {
    vec3 own = max(mix(base, vec3(luminance(base)), toon.greyscale), 0.0);
    vec3 root = mix(sqrt(toon.paint), sqrt(own), toon.albedo);
    return root * root;
}

// The surface's own colour, and the same as hue and value.
struct Albedo {
    vec3 color;
    vec3 hue;
    float value;
};

Albedo brightened(vec3 color) {
    const float DARKEST_VALUE = 1e-4;
    float value = max(greatest(color), DARKEST_VALUE);
    float gain = (1.0 + toon.brighten) / (1.0 + toon.brighten * value);
    return Albedo(color * gain, color * (1.0 / value), value);
}

// The hue deepens in the shade, fully once the light is down to half.
vec3 saturation_in_shade(Albedo albedo, Lighting light) {
    float shade = sat(2.0 - 2.0 * luminance(light.color));
    return max(mix(vec3(1.0), albedo.hue, toon.saturation * shade), 0.0);
}

// Dims what faces away from the sky, so that forms read within a band.
float sky_light(vec3 N, vec3 L) {
    // The sky is brightest overhead, leaning towards the key light.
    const vec3 ZENITH = vec3(0.0, 1.5, 0.0);
    return 1.0 - sat(toon.sky * (1.0 - dot(N, unit(ZENITH + L))));
}

// 0 on a flat face, which would flash all at once if it had accents, and 1 on a curved one.
float curvedness(vec3 N) {
    // In unit space, accents fade in between radii of about 4 and 2.
    const float GAIN = 5.0;
    const float FLAT = 0.3;
    const float LEAST_MOVE_SQUARED = 1e-24;
    vec3 turn = fwidth(N);
    vec3 move = fwidth(v_position);
    float curvature_squared = dot(turn, turn) / max(dot(move, move), LEAST_MOVE_SQUARED);
    return sat(curvature_squared * GAIN - FLAT);
}

// How strongly each shows.
struct Accents {
    float highlight;
    float rim;
};

Accents accents(vec3 N, vec3 L, Lighting light) {
    // The rim has its full width from an N.L of about 0.64, and thins to nothing just past the terminator.
    const float RIM_GAIN = 1.4;
    const float RIM_AT_TERMINATOR = 0.1;
    vec3 V = unit(to_eye(v_position));
    float highlight = pixel_step(dot(N, unit(L + V)) - toon.highlight_cosine) * light.by_key;
    float rim_width = toon.rim_width * sat(dot(N, L) * RIM_GAIN + RIM_AT_TERMINATOR);
    float rim = pixel_step(rim_width - abs(dot(N, V))) * light.by_any;
    float curved = curvedness(N);
    return Accents(highlight * toon.highlight * curved, rim * toon.rim * curved);
}

vec3 with_accents(vec3 color, Albedo albedo, Accents accent) {
    // Accents are mostly the surface's own colour made lighter, or they would be chalky on dark ones.
    const float SHEEN_GAIN = 1.25;
    const float SHEEN_ON_BLACK = 0.02;
    vec3 sheen = sat(sqrt(albedo.color) * SHEEN_GAIN + SHEEN_ON_BLACK);
    color = mix(color, max(color, toon.rim_color * sheen), accent.rim);

    float whiteness = accent.highlight * sqrt(albedo.value);
    vec3 highlight = toon.highlight_color * key_color() * mix(sheen, vec3(1.0), whiteness);
    return mix(color, max(color, highlight), accent.highlight);
}

vec3 emission() {
    if (!HAS(HAS_EMISSION_MAP)) return toon.emission;
    return toon.emission * texture(emission_map, transformed(toon.emission_uv, v_uvs)).rgb;
}

// How dark a colour prints, from 0 to 1.
float printed_tone(vec3 base) {
    // Stretched, so that skin and pale cloth stay paper-white and dark cloth prints solid.
    const float PAPER_LIGHTNESS = 0.8;
    const float LIGHTNESS_RANGE = 0.62;
    float tone = sat((PAPER_LIGHTNESS - sqrt(luminance(base))) / LIGHTNESS_RANGE);
    float steps = toon.pattern_tones - 1.0;
    if (steps > 0.0) tone = round(tone * steps) / steps;
    return tone * tone;
}

float pattern_coverage(vec3 base, Lighting light, Accents accent) {
    float paper = (1.0 - printed_tone(base) * toon.pattern_albedo) * (1.0 - light.darkness * toon.pattern_shade);
    float tone = (1.0 - paper) * (1.0 - max(accent.highlight, accent.rim));

    vec2 axis = toon.pattern_axis;
    vec2 place = gl_FragCoord.xy * mat2(axis.x, -axis.y, axis.y, axis.x) / toon.pattern_spacing;
    if (HAS_HALFTONE) return halftone(place, toon.pattern_spacing, sat(tone));
    return hatching(place, toon.pattern_spacing, tone);
}

void main() {
    vec4 base = base_color();
    vec3 N = surface_normal();
    if (HAS(HAS_NORMAL_MAP)) N = mapped_normal(normal_map, transformed(toon.normal_uv, v_uvs), toon.normal_scale);
    vec3 L = to_light(v_position);

    Lighting light = lighting(N, L, unshadowed(L));
    Albedo albedo = brightened(HAS_PAINT ? painted(base.rgb) : base.rgb);
    vec3 color = albedo.color * light.color * saturation_in_shade(albedo, light) * sky_light(N, L);

    Accents accent = Accents(0.0, 0.0);
    if (HAS_ACCENTS) {
        accent = accents(N, L, light);
        color = with_accents(color, albedo, accent);
    }
    if (HAS_EMISSION) color += emission();

    color = to_display(color);
    if (HAS_HALFTONE || HAS_HATCHING) {
        color = mix(color, toon.pattern_color.rgb, toon.pattern_color.a * pattern_coverage(base.rgb, light, accent));
    }
    finish(color, base.a);
}
