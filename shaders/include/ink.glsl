// What the ink passes share.

struct Pen {
    vec4 color;
    float tint;
    // What is left of the surface's colour once it is darkened.
    float brightness;
    float half_width;
    float inner_half_width;
};

// A segment in pixels.
struct Stroke {
    vec4 ends;
    vec2 depths;
    uint color;
    // Two halves: half the width, and how many pixels' widths it may lie behind what is drawn and still show.
    // A negative width marks a stroke that shows only where its cut-out surface does.
    uint shape;
};

// Displayed, with straight alpha. Squaring deepens the hue as it darkens, as a painter's shadow colour does.
vec4 pen_color(Pen pen, vec3 surface_color) {
    float value = max(max(surface_color.r, surface_color.g), max(surface_color.b, 1e-3));
    vec3 deepened = surface_color * mix(surface_color / value, vec3(1.0), 0.4 + 0.6 * pen.brightness);
    return vec4(mix(pen.color.rgb, deepened * pen.brightness, pen.tint), pen.color.a);
}

// How much of a pixel a line covers, whose centre is `distance` away.
float line_coverage(float distance, float half_width) {
    if (globals.samples == 1.0) return float(distance < max(half_width, 0.5));
    return sat(min(half_width + 0.5 - distance, 2.0 * half_width));
}
