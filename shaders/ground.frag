#version 450
// The ground shows only as the shadow on it.

#include "include/globals.glsl"
#include "include/shadow.glsl"
#include "include/outputs.glsl"

layout(location = 0) flat in vec4 v_color;

void main() {
    // Seen at a slant, a pixel spans more texels than one lookup does, so two more are made this far above and below.
    const float LOOKUP_SPACING = 1.0 / 3.0;
    const float LOOKUPS = 3.0;

    vec2 slope = receiver_slope(projected(v_shadow));
    float middle = lit_at(v_shadow, v_shadow_offset, slope);
    // The other lookups' places come from a derivative, and a derivative of that would be undefined.
    float change = change_of(middle);
    float lit = sharpened(middle, change);
    if (HAS(IS_ANTIALIASED)) {
        vec4 down = dFdy(v_shadow) * LOOKUP_SPACING;
        float above = sharpened(lit_at(v_shadow - down, v_shadow_offset, slope), change);
        float below = sharpened(lit_at(v_shadow + down, v_shadow_offset, slope), change);
        lit = (above + lit + below) / LOOKUPS;
    }

    out_color = v_color * (1.0 - lit);
    clear_normal_and_nearness();
#ifdef LAYERS
    out_flats = vec4(0.0);
    out_shade = vec4(0.0);
    out_shadow = out_color;
    out_light = vec4(0.0);
#endif
#ifdef TONE
    out_tone = vec4(0.0);
#endif
}
