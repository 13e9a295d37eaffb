// Patterns fixed to the page. `place` counts in spacings, and the result is how much of the pixel they cover.

// A mark `radius` spacings thick, at `distance` spacings from its middle. One thinner than a pixel fades.
float mark(float distance, float radius, float spacing) {
    float margin = radius - distance;
    float inside = HAS(IS_ANTIALIASED) ? sat(margin * spacing + 0.5) : step(0.0, margin);
    return inside * sat(radius * spacing * 2.0);
}

float halftone(vec2 place, float spacing, float tone) {
    // Once dots touch, they must grow faster than their area to close the corners.
    const float TOUCHING_TONE = 0.75;
    const float CORNER_GROWTH = 0.25;
    float radius = sqrt(tone / PI) + CORNER_GROWTH * smoothstep(TOUCHING_TONE, 1.0, tone);
    // The dots' soft edges would leave pinholes in solid black.
    const float NEARLY_SOLID = 0.95;
    return max(mark(length(fract(place) - 0.5), radius, spacing), smoothstep(NEARLY_SOLID, 1.0, tone));
}

struct Wave {
    // In spacings.
    float amplitude;
    // Radians a spacing.
    float frequency;
    // Multiplies a line's phase, so that its waves are out of step with each other.
    float phase_scale;
};

float height(Wave wave, float along, float phase) {
    return wave.amplitude * sin(along * wave.frequency + phase * wave.phase_scale);
}

// Lines that wander a little and press unevenly, as a hand's do.
float pencil_lines(vec2 place, float spacing, float weight) {
    const Wave DRIFT = Wave(0.11, 0.37, 3.0);
    const Wave TREMOR = Wave(0.04, 1.3, 7.0);
    const Wave PRESSURE = Wave(0.06, 0.55, 5.0);
    const float HALF_WIDTH = 0.15;
    // Its multiples spread evenly, so no two lines look alike.
    const float GOLDEN_RATIO = 0.618034;

    float line = floor(place.y);
    float phase = fract(line * GOLDEN_RATIO) * 2.0 * PI;
    float wander = height(DRIFT, place.x, phase) + height(TREMOR, place.x, phase);
    float half_width = weight * (HALF_WIDTH + height(PRESSURE, place.x, phase));
    return mark(abs(place.y - line - 0.5 + wander), half_width, spacing);
}

// Three layers of lines, each coming in at a darker tone.
float hatching(vec2 place, float spacing, float tone) {
    const vec3 FIRST_TONES = vec3(0.08, 0.36, 0.66);
    const float FADE_IN = 0.25;
    // Turns of 70 and -40 degrees.
    const mat2 SECOND_TURN = mat2(0.34, 0.94, -0.94, 0.34);
    const mat2 THIRD_TURN = mat2(0.77, -0.64, 0.64, 0.77);

    vec3 weights = sat((tone - FIRST_TONES) / FADE_IN);
    float first = pencil_lines(place, spacing, weights.x);
    float second = pencil_lines(place * SECOND_TURN, spacing, weights.y);
    float third = pencil_lines(place * THIRD_TURN, spacing, weights.z);
    return 1.0 - (1.0 - first) * (1.0 - second) * (1.0 - third);
}
