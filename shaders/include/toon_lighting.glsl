// The default look's bands of light.

// How a surface faces a light.
struct Facing {
    float n_dot_l;
    // How fast a band comes in: the inverse of the range of N.L that one pixel and the softness span.
    float sharpness;
};

// Darker than any band's threshold.
const Facing UNLIT = Facing(-2.0, 1.0);

Facing facing(float n_dot_l) {
    float slope = HAS(IS_ANTIALIASED) ? length(vec2(dFdx(n_dot_l), dFdy(n_dot_l))) : 0.0;
    return Facing(n_dot_l, 1.0 / max(slope + toon.softness, EPSILON));
}

// How much of the pixel is past a threshold.
float past(Facing light, float threshold) {
    return sat((light.n_dot_l - threshold) * light.sharpness + 0.5);
}

float lit_share(Facing light) {
    return past(light, toon.bands[FIRST_LIT_BAND].threshold);
}

vec3 key_color() {
    return HAS_COLORED_LIGHT ? globals.light_color : vec3(1.0);
}

// What multiplies the surface's colour, in two parts, as only the second takes the lights' colour.
struct Tones {
    vec3 shade;
    vec3 light;
    // 0 in the brightest band and 1 in the darkest.
    float darkness;
};

// `unshadowed` is how much of the key light arrives.
Tones band_tones(Facing key, Facing fill, float unshadowed) {
    Tones tones = Tones(toon.bands[0].color, vec3(0.0), 0.0);
    float level = 0.0;
    for (uint band = 1; band <= THRESHOLDS; band++) {
        float threshold = toon.bands[band].threshold;
        bool is_lit = band >= FIRST_LIT_BAND;
        float reached = past(key, threshold) * (is_lit ? unshadowed : 1.0);
        if (FILL_LIGHTS > 0) reached = max(reached, past(fill, threshold));

        vec3 gain = (toon.bands[band].color - toon.bands[band - 1].color) * reached;
        tones.shade += is_lit ? vec3(0.0) : gain;
        tones.light += is_lit ? gain : vec3(0.0);
        level += reached;
    }
    if (THRESHOLDS > 0) tones.darkness = 1.0 - level / float(THRESHOLDS);
    return tones;
}

// The ramp, averaged over the range that one pixel spans.
vec3 ramp_color(float n_dot_l, float sharpness) {
    const int TAPS = 4;
    vec3 sum = vec3(0.0);
    for (int tap = 0; tap < TAPS; tap++) {
        float offset = ((float(tap) + 0.5) / float(TAPS) - 0.5) / sharpness;
        sum += textureLod(ramp, vec2((n_dot_l + offset) * 0.5 + 0.5, 0.5), 0.0).rgb;
    }
    return sum / float(TAPS);
}

Tones ramp_tones(Facing key, Facing fill, float unshadowed) {
    float strongest = max(key.n_dot_l, fill.n_dot_l);
    vec3 shade = ramp_color(min(strongest, 0.0), key.sharpness);
    vec3 in_shadow = shade;
    if (FILL_LIGHTS > 0) in_shadow = ramp_color(max(min(key.n_dot_l, 0.0), fill.n_dot_l), fill.sharpness);
    vec3 color = mix(in_shadow, ramp_color(strongest, key.sharpness), unshadowed);
    return Tones(shade, color - shade, 1.0 - luminance(color));
}

struct Lighting {
    // What multiplies the surface's colour.
    vec3 color;
    float darkness;
    // How much of the pixel the key light, and any light, lights.
    float by_key;
    float by_any;
};

// The strongest light picks the band, so more lights make no more bands. They only tint the lit ones.
Lighting lighting(vec3 N, float key_n_dot_l, float unshadowed) {
    Facing key = facing(key_n_dot_l);
    float by_key = lit_share(key) * unshadowed;
    float by_any = by_key;
    vec3 tint = key_color();

    Facing fill = UNLIT;
    if (FILL_LIGHTS > 0) {
        tint *= by_key;
        for (uint index = 0; index < FILL_LIGHTS; index++) {
            Facing each = facing(dot(N, toon.fill_lights[index].direction.xyz));
            float lit = lit_share(each);
            tint = max(tint, toon.fill_lights[index].color.rgb * lit);
            by_any = max(by_any, lit);
            fill.n_dot_l = max(fill.n_dot_l, each.n_dot_l);
        }
        fill = facing(fill.n_dot_l);
        tint /= max(by_any, EPSILON);
    }

    Tones tones = HAS_RAMP ? ramp_tones(key, fill, unshadowed) : band_tones(key, fill, unshadowed);
    return Lighting(tones.shade + tones.light * tint, tones.darkness, by_key, by_any);
}

// Takes the light a share of the way to the darkest band.
Lighting occluded(Lighting light, float share) {
    vec3 darkest = HAS_RAMP ? textureLod(ramp, vec2(0.0, 0.5), 0.0).rgb : toon.bands[0].color;
    light.color = mix(light.color, darkest, share);
    light.darkness = mix(light.darkness, 1.0, share);
    return light;
}
