#version 450
// The default look, lit in linear light.

#include "include/fragment.glsl"
#include "include/pattern.glsl"
#include "include/relief.glsl"
#include "include/shadow.glsl"
#include "include/toon.glsl"
#include "include/toon_lighting.glsl"
#include "include/toon_materials.glsl"

layout(set = 3, binding = 0) uniform sampler2DArray contact_volume;

layout(location = 5) in vec2 v_face_weight_and_turn;
layout(location = 6) in vec3 v_probe;

float face_weight() {
    return HAS_FACE ? v_face_weight_and_turn.x : 0.0;
}

vec3 shading_normal(float gloss) {
    if (!HAS(HAS_NORMAL_MAP)) return surface_normal();
    vec3 stored = texture(normal_map, transformed(toon.normal_uv, v_uvs), toon.detail_bias).xyz * 2.0 - 1.0;
    float strength = toon.normal_scale * (1.0 - face_weight() * toon.face_smoothing);

    // Weave and wrinkles go, and seams and bevels stay.
    float least_tilt = toon.least_tilt * (1.0 - gloss);
    strength *= sat(length(stored.xy * toon.normal_scale) / max(least_tilt, EPSILON) - 1.0);
    return unit(tangent_frame() * (stored * vec3(strength, strength, 1.0)));
}

// A face map holds how far round the light can go before each texel falls into shade.
float key_n_dot_l(vec3 N, vec3 L) {
    if (!HAS_FACE_MAP) return dot(N, L);
    float turn = v_face_weight_and_turn.y;
    vec2 uv = vec2(turn < 0.0 ? 1.0 - v_uvs.x : v_uvs.x, v_uvs.y);
    float margin = texture(face_map, uv).r - abs(turn);
    return mix(dot(N, L), toon.bands[FIRST_LIT_BAND].threshold + margin, face_weight());
}

// How closely other surfaces crowd this one, from 0 to 1.
float crowding() {
    float layer = v_probe.z * float(textureSize(contact_volume, 0).z) - 0.5;
    vec2 layers = textureLod(contact_volume, vec3(v_probe.xy, floor(layer)), 0.0).xy;
    // The probe stands off the front.
    return mix(layers.x, layers.y, fract(layer)) * max(side(), 0.0) * (1.0 - face_weight());
}

// Two bands.
float contact_shade() {
    const vec2 THRESHOLDS = vec2(0.22, 0.5);
    float occlusion = HAS_CONTACT ? crowding() : 0.0;
    if (HAS_OCCLUSION_MAP) {
        float open = texture(occlusion_map, transformed(toon.occlusion_uv, v_uvs), toon.detail_bias).r;
        occlusion = max(occlusion, (1.0 - open) * toon.occlusion_strength);
    }
    float pixel = HAS(IS_ANTIALIASED) ? length(vec2(dFdx(occlusion), dFdy(occlusion))) : 0.0;
    vec2 reached = sat((occlusion - THRESHOLDS) / max(pixel + toon.softness, EPSILON) + 0.5);
    return (reached.x + reached.y) / 2.0 * toon.contact_strength;
}

// How strongly a surface takes a highlight, and how strongly it mirrors.
struct Finish {
    float gloss;
    float metal;
};

Finish surface_finish() {
    // Up to this roughness, the highlight is whole.
    const float POLISHED = 0.375;
    // The ranges of roughness over which metal dulls, and of metalness over which it comes in.
    const float DULLING = 0.25;
    const float METALLIC_RANGE = 0.1;
    float roughness = toon.roughness;
    float metallic = toon.metallic;
    if (HAS_METALLIC_ROUGHNESS_MAP) {
        vec4 texel = texture(metallic_roughness_map, transformed(toon.metallic_roughness_uv, v_uvs), toon.detail_bias);
        roughness *= texel.g;
        metallic *= texel.b;
    }
    float gloss = sat((toon.matt_roughness - roughness) / max(toon.matt_roughness - POLISHED, EPSILON));
    float metal = sat((metallic - toon.metallic_threshold) / METALLIC_RANGE) * sat((toon.dull_roughness - roughness) / DULLING);
    return Finish(gloss, HAS_METAL ? metal * toon.metal_strength : 0.0);
}

// A gain that is whole on black, and leaves a value of 1 as it is.
float eased_gain(float gain, float value) {
    return gain / (1.0 + (gain - 1.0) * value);
}

vec3 exposed(vec3 color) {
    // What is darker than the first is meant to be black.
    const vec2 BLACK_VALUES = vec2(0.04, 0.07);
    float gain = mix(1.0, toon.exposure, smoothstep(BLACK_VALUES.x, BLACK_VALUES.y, greatest(color)));
    // By luminance, or a deep red or blue would stay dark.
    color *= eased_gain(gain, luminance(color));
    return color / max(greatest(color), 1.0);
}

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
    return Albedo(color * eased_gain(1.0 + toon.brighten, value), color * (1.0 / value), value);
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

Accents accents(vec3 N, vec3 V, vec3 L, Lighting light, float gloss) {
    // The rim has its full width from an N.L of about 0.64, and thins to nothing just past the terminator.
    const float RIM_GAIN = 1.4;
    const float RIM_AT_TERMINATOR = 0.1;
    float highlight = pixel_step(dot(N, unit(L + V)) - toon.highlight_cosine) * light.by_key;

    // The rim follows the outline, which a normal map does not change.
    vec3 outwards = surface_normal();
    float rim_width = toon.rim_width * sat(dot(outwards, L) * RIM_GAIN + RIM_AT_TERMINATOR);
    float rim = pixel_step(rim_width - abs(dot(outwards, V))) * light.by_any;
    return Accents(highlight * toon.highlight * gloss, rim * toon.rim);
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
    vec2 on_page = gl_FragCoord.xy + globals.tile_corner;
    vec2 place = on_page * mat2(axis.x, -axis.y, axis.y, axis.x) / toon.pattern_spacing;
    if (HAS_HALFTONE) return halftone(place, toon.pattern_spacing, sat(tone));
    return hatching(place, toon.pattern_spacing, tone);
}

Albedo albedo_of(vec3 base) {
    return brightened(HAS_PAINT ? painted(base) : base);
}

vec3 under_light(Albedo albedo, Lighting light, vec3 N, vec3 L) {
    return albedo.color * light.color * saturation_in_shade(albedo, light) * sky_light(N, L);
}

void main() {
    vec4 base = base_color();
    // Multisampling extrapolates vertex colours past a triangle's edge, and below zero they would have no root.
    if (HAS(HAS_VERTEX_COLORS)) base.rgb = max(base.rgb, 0.0);
    if (HAS_EXPOSURE) base.rgb = exposed(base.rgb);
    Finish surface = surface_finish();
    vec3 N = shading_normal(surface.gloss);
    vec3 V = unit(to_eye(v_position));
    vec3 L = to_light(v_position);
    float curved = curvedness(N);

    float n_dot_l = key_n_dot_l(N, L);
    Lighting light = lighting(N, n_dot_l, unshadowed(L));
    float contact = HAS_CONTACT || HAS_OCCLUSION_MAP ? contact_shade() : 0.0;
    if (HAS_CONTACT || HAS_OCCLUSION_MAP) light = occluded(light, contact);
    vec3 unreflecting = base.rgb;

    Accents accent = Accents(0.0, 0.0);
    if (HAS_ACCENTS) {
        accent = accents(N, V, L, light, surface.gloss);
        float shown = curved * (1.0 - face_weight());
        accent = Accents(accent.highlight * shown, accent.rim * shown);
    }
    if (HAS_METAL) {
        Reflection reflection = metal_reflection(base.rgb, N, V, L, curved);
        base.rgb = mix(base.rgb, reflection.color, surface.metal);
        accent.highlight = mix(accent.highlight, reflection.glint * light.by_key * toon.highlight, surface.metal);
    }

    Albedo albedo = albedo_of(base.rgb);
    vec3 shadowed = under_light(albedo, light, N, L);
    vec4 color = vec4(shadowed, base.a);
    if (HAS_ACCENTS) color.rgb = with_accents(color.rgb, albedo, accent);
    if (IS_GLASS) color = as_glass(vec4(color.rgb, color.a * toon.glass_opacity), N, V, L, curved);
    if (HAS_EMISSION) color.rgb += emission();

    vec3 lit = to_display(color.rgb);
    Steps steps = Steps(lit, lit, lit, lit, vec4(0.0));
#ifdef LAYERS
    Lighting open_light = occluded(lighting(N, n_dot_l, 1.0), contact);
    vec3 tint = IS_GLASS ? toon.glass_tint : vec3(1.0);
    steps.flats = to_display(albedo_of(unreflecting).color * tint);
    steps.shaded = to_display(under_light(albedo, open_light, N, L) * tint);
    steps.shadowed = to_display(shadowed * tint);
#endif

    vec3 shown = lit;
    if (HAS_HALFTONE || HAS_HATCHING) {
        steps.tone = vec4(toon.pattern_color.rgb, toon.pattern_color.a * pattern_coverage(base.rgb, light, accent));
        shown = mix(lit, steps.tone.rgb, steps.tone.a);
    }
    finish(shown, steps, color.a);
}
