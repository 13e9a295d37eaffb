// Patterns fixed to the page. `place` counts in spacings, and the result is how much of the pixel they cover.

float within(float margin, float spacing) {
    return HAS(IS_SMOOTHED) ? sat(margin * spacing + 0.5) : step(0.0, margin);
}

float halftone(vec2 place, float spacing, float tone) {
    // Once dots touch, they must grow faster than their area to close the corners.
    float radius = sqrt(tone / PI) + 0.25 * smoothstep(0.75, 1.0, tone);
    return within(radius - length(fract(place) - 0.5), spacing) * sat(radius * spacing * 2.0);
}

// Lines that wander a little and press unevenly, as a hand's do.
float pencil_lines(vec2 place, float spacing, float weight) {
    float line = floor(place.y);
    float phase = fract(line * 0.618034) * 2.0 * PI;
    float wander = 0.11 * sin(place.x * 0.37 + phase * 3.0) + 0.04 * sin(place.x * 1.3 + phase * 7.0);
    float half_width = weight * (0.15 + 0.06 * sin(place.x * 0.55 + phase * 5.0));
    return within(half_width - abs(place.y - line - 0.5 + wander), spacing) * sat(half_width * spacing * 2.0);
}

float hatching(vec2 place, float spacing, float tone) {
    vec3 weights = sat((tone - vec3(0.08, 0.36, 0.66)) / 0.25);
    float first = pencil_lines(place, spacing, weights.x);
    float across = pencil_lines(place * mat2(0.34, 0.94, -0.94, 0.34), spacing, weights.y);
    float third = pencil_lines(place * mat2(0.77, -0.64, 0.64, 0.77), spacing, weights.z);
    return 1.0 - (1.0 - first) * (1.0 - across) * (1.0 - third);
}
