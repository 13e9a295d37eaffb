// What the ink passes share.

struct InkStyle {
    vec4 color;
    // How far the surface's own colour replaces `color`.
    float tint;
    // What is left of the surface's colour once it is darkened.
    float brightness;
    // In pixels.
    float half_width;
    float inner_half_width;
};

// Displayed, with straight alpha. The hue deepens as it darkens, as a painter's shadow colour does.
vec4 ink_color(InkStyle ink, vec3 surface_color) {
    // At its darkest, the colour is multiplied by this much of its own hue.
    const float MOST_DEEPENING = 0.6;
    const float DARKEST_VALUE = 1e-3;
    vec3 hue = surface_color / max(greatest(surface_color), DARKEST_VALUE);
    vec3 deepened = surface_color * mix(vec3(1.0), hue, MOST_DEEPENING * (1.0 - ink.brightness));
    return vec4(mix(ink.color.rgb, deepened * ink.brightness, ink.tint), ink.color.a);
}

// How much of a pixel a line covers, whose centre is `distance` away.
float line_coverage(float distance, float half_width) {
    if (globals.samples == 1.0) return float(distance < max(half_width, 0.5));
    return sat(min(half_width + 0.5 - distance, 2.0 * half_width));
}
