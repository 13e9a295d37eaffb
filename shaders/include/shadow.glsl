// Reading the key light's shadow map.

layout(set = 0, binding = 1) uniform sampler2D shadow_map;

// Where the surface is in the map, and the way from there to where the lookup is made.
layout(location = 7) in vec4 v_shadow;
layout(location = 8) in vec4 v_shadow_offset;

vec3 projected(vec4 place) {
    return HAS(HAS_POINT_LIGHT) ? place.xyz / max(place.w, 1.0 / HUGE) : place.xyz;
}

// The change of depth that equals one texel's width.
float shadow_depth_step(float depth) {
    return (HAS(HAS_POINT_LIGHT) ? globals.shadow_depth_step.x * depth : 0.0) + globals.shadow_depth_step.y;
}

// Receiver plane depth bias: how the surface's depth changes from texel to texel.
vec2 receiver_slope(vec3 place) {
    // Edge-on to the light, a plane's slope has no bound.
    const float STEEPEST = 8.0;
    const float LEAST_AREA = 1e-20;
    vec3 plane = cross(dFdx(place), dFdy(place));
    float limit = STEEPEST * shadow_depth_step(place.z);
    return clamp(-plane.xy * sign(plane.z) / max(abs(plane.z), LEAST_AREA), -limit, limit);
}

// A cubic B-spline's four weights, whose half-way contour is smooth where the texels are steps.
vec4 spline_weights(float t) {
    float s = 1.0 - t;
    return vec4(s * s * s, 4.0 + t * t * (3.0 * t - 6.0), 4.0 + s * s * (3.0 * s - 6.0), t * t * t) / 6.0;
}

// Percentage-closer filtering over 4x4 texels, each compared with the receiver's own plane there.
float lit_fraction(vec2 place, float depth, vec2 slope) {
    vec2 corner = floor(place - 0.5);
    vec2 within = place - 0.5 - corner;
    vec4 across = spline_weights(within.x);
    vec4 down = spline_weights(within.y);
    float first_depth = depth - dot(slope, within + 1.0);
    // In the order that textureGather gives its texels.
    vec4 rises = vec4(slope.y, slope.x + slope.y, slope.x, 0.0);

    float lit = 0.0;
    for (int quad = 0; quad < 4; quad++) {
        ivec2 first = ivec2(quad & 1, quad >> 1) * 2;
        vec4 casters = textureGather(shadow_map, (corner + vec2(first)) * (1.0 / globals.shadow_size));
        vec4 receivers = first_depth + dot(slope, vec2(first)) + rises;
        vec2 weights_x = first.x == 0 ? across.xy : across.zw;
        vec2 weights_y = first.y == 0 ? down.xy : down.zw;
        lit += dot(step(casters, max(receivers, 0.0)), weights_x.xyyx * weights_y.yyxx);
    }
    return lit;
}

// The filtered share of the light that gets to a place. `slope` is the receiver's.
float lit_at(vec4 surface, vec4 offset, vec2 slope) {
    const float BIAS_TEXELS = 1.5;
    // A step and a half of a 16-bit map.
    const float ROUNDING_BIAS = 2.3e-5;

    vec3 place = projected(surface + offset);
    // Beyond the far plane, all that the map holds is in front.
    float depth = max(place.z, 0.0) + BIAS_TEXELS * shadow_depth_step(projected(surface).z) + ROUNDING_BIAS;
    float lit = lit_fraction(place.xy, depth, slope);
    bool is_off_map = any(greaterThan(abs(place.xy * (1.0 / globals.shadow_size) - 0.5), vec2(0.5)));
    return is_off_map ? 1.0 : lit;
}

// How much such a share changes from one pixel to the next.
float change_of(float lit) {
    const float LEAST_CHANGE = 1e-3;
    return clamp(length(vec2(dFdx(lit), dFdy(lit))), LEAST_CHANGE, 1.0);
}

// 1 where over half of the light arrives, with an edge one pixel wide.
float sharpened(float lit, float change) {
    return HAS(IS_ANTIALIASED) ? sat((lit - 0.5) / change + 0.5) : step(0.5, lit);
}

float light_reaches(vec4 surface, vec4 offset) {
    float lit = lit_at(surface, offset, receiver_slope(projected(surface)));
    return sharpened(lit, change_of(lit));
}
