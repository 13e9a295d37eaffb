// Metal and glass, as cartoonists draw them.

// The direction across the picture in which the light lies. Reflections run at right angles to it.
vec3 towards_light_on_page(vec3 L) {
    // Keeps a direction when the light is straight behind the camera.
    const float LEAN_UP = 0.05;
    return unit(L - globals.camera_back * dot(L, globals.camera_back) + globals.camera_up * LEAN_UP);
}

// 1 between two values, with edges one pixel wide.
float stripe(float x, float from, float to) {
    float middle = (from + to) / 2.0;
    float width = HAS(IS_ANTIALIASED) ? max(length(vec2(dFdx(x), dFdy(x))), EPSILON) : EPSILON;
    return sat((to - middle - abs(x - middle)) / width + 0.5);
}

// A wide and a narrow slanting streak, over and over, which is how a flat pane or plate is shown to shine.
float flat_streaks(vec3 L) {
    // In unit space.
    const float PERIOD = 0.45;
    const vec2 WIDE = vec2(0.30, 0.47);
    const vec2 NARROW = vec2(0.53, 0.58);
    float across = dot(v_position, towards_light_on_page(L)) / PERIOD;
    float pixel = HAS(IS_ANTIALIASED) ? max(length(vec2(dFdx(across), dFdy(across))), EPSILON) : EPSILON;
    float place = fract(across);
    float inside = max(min(place - WIDE.x, WIDE.y - place), min(place - NARROW.x, NARROW.y - place));
    return sat(inside / pixel + 0.5);
}

struct Reflection {
    vec3 color;
    // How much of the pixel mirrors the light itself.
    float glint;
};

// What metal mirrors: a bright sky, a dark horizon right beside it, and the ground.
Reflection metal_reflection(vec3 base, vec3 N, vec3 V, vec3 L, float curved) {
    // Heights of the mirrored ray towards the light, from -1 to 1.
    const vec2 HORIZON = vec2(-0.25, 0.25);
    const vec2 SKY = vec2(0.45, 2.0);
    const vec2 GLINT = vec2(0.9, 2.0);
    const vec2 GROUND_LIGHT = vec2(-2.0, -0.72);
    // Seen from a little above, the horizon curves with the form.
    const float HORIZON_TILT = 0.3;
    const float HORIZON_BRIGHTNESS = 0.26;
    const float GROUND_LIGHT_SHARE = 0.5;
    const float DARKEST_VALUE = 1e-4;

    vec3 hue = base / max(greatest(base), DARKEST_VALUE);
    vec3 dark = base * mix(vec3(1.0), hue, 0.5) * HORIZON_BRIGHTNESS;
    vec3 light = sqrt(base);

    float height = dot(reflect(-V, N), unit(towards_light_on_page(L) + V * HORIZON_TILT));
    float lightness = stripe(height, SKY.x, SKY.y) + GROUND_LIGHT_SHARE * stripe(height, GROUND_LIGHT.x, GROUND_LIGHT.y);
    vec3 banded = mix(mix(base, light, lightness), dark, stripe(height, HORIZON.x, HORIZON.y));

    // A flat face would go dark all at once.
    vec3 streaked = mix(base, light, flat_streaks(L));
    return Reflection(mix(streaked, banded, curved), stripe(height, GLINT.x, GLINT.y) * curved);
}

// Takes and gives a linear colour with straight alpha.
vec4 as_glass(vec4 surface, vec3 N, vec3 V, vec3 L, float curved) {
    // In N.V.
    const float EDGE_WIDTH = 0.42;
    const float EDGE_OPACITY = 0.5;
    const float STREAK_OPACITY = 0.9;
    const float PANE_STREAK_OPACITY = 0.5;
    // In the normal's lean to the light's side of the picture.
    const vec2 WIDE_STREAK = vec2(0.50, 0.68);
    const vec2 NARROW_STREAK = vec2(0.36, 0.41);
    // Streaks end where the surface turns up or down by more than this.
    const float STREAK_END = 0.55;

    float lean = dot(N, globals.camera_right) * (dot(L, globals.camera_right) > 0.0 ? 1.0 : -1.0);
    float streak = stripe(lean, WIDE_STREAK.x, WIDE_STREAK.y) + stripe(lean, NARROW_STREAK.x, NARROW_STREAK.y);
    streak *= stripe(dot(N, globals.camera_up), -STREAK_END, STREAK_END) * STREAK_OPACITY;
    streak = mix(flat_streaks(L) * PANE_STREAK_OPACITY, streak, curved) * max(side(), 0.0);
    float edge = pixel_step(EDGE_WIDTH - abs(dot(N, V))) * curved * EDGE_OPACITY;

    float shine = max(streak, edge) * toon.glass_shine;
    float alpha = mix(surface.a, 1.0, shine);
    return vec4(mix(surface.rgb * toon.glass_tint, key_color(), shine / max(alpha, EPSILON)), alpha);
}
