// Reading the key light's shadow map.

layout(set = 0, binding = 1) uniform sampler2D shadow_map;

// Where the surface is in the map, and the way from there to where the lookup is made.
layout(location = 7) in vec4 v_shadow;
layout(location = 8) in vec4 v_shadow_lift;

vec3 projected(vec4 place) {
    return HAS(HAS_POINT_LIGHT) ? place.xyz / max(place.w, 1e-9) : place.xyz;
}

// A cubic B-spline's four weights, whose half-way contour is smooth where the texels are steps.
vec4 spline_weights(float t) {
    float s = 1.0 - t;
    return vec4(s * s * s, 4.0 + t * t * (3.0 * t - 6.0), 4.0 + s * s * (3.0 * s - 6.0), t * t * t) / 6.0;
}

// 1 where the light reaches, with an edge one pixel wide.
float light_reaches(vec4 surface, vec4 lift) {
    // Each texel is compared with the receiver's own plane at that texel, so there is neither acne nor a gap at contact.
    vec3 on_plane = projected(surface);
    vec3 plane = cross(dFdx(on_plane), dFdy(on_plane));
    vec3 place = projected(surface + lift);
    float depth_of_texel = (HAS(HAS_POINT_LIGHT) ? globals.shadow_depth_step.x * on_plane.z : 0.0) + globals.shadow_depth_step.y;
    // Edge-on to the light, a plane's slope has no bound.
    vec2 slope = clamp(-plane.xy * sign(plane.z) / max(abs(plane.z), 1e-20), -8.0 * depth_of_texel, 8.0 * depth_of_texel);

    vec2 corner = floor(place.xy - 0.5);
    vec2 within = place.xy - 0.5 - corner;
    vec4 across = spline_weights(within.x);
    vec4 down = spline_weights(within.y);
    // Beyond the far plane, all that the map holds is in front. The constant is a step and a half of a 16-bit map.
    float depth = max(place.z, 0.0) + 1.5 * depth_of_texel + 2.3e-5 - dot(slope, within + 1.0);
    float reached = 0.0, texel = 1.0 / globals.shadow_size;
    for (int quad = 0; quad < 4; quad++) {
        ivec2 first = ivec2(quad & 1, quad >> 1) * 2;
        vec4 nearest = textureGather(shadow_map, (corner + vec2(first)) * texel);
        vec4 own = depth + dot(slope, vec2(first)) + vec4(slope.y, slope.x + slope.y, slope.x, 0.0);
        vec2 wx = first.x == 0 ? across.xy : across.zw;
        vec2 wy = first.y == 0 ? down.xy : down.zw;
        reached += dot(step(nearest, max(own, 0.0)), wx.xyyx * wy.yyxx);
    }
    if (any(greaterThan(abs(place.xy * texel - 0.5), vec2(0.5)))) reached = 1.0;
    float change = clamp(length(vec2(dFdx(reached), dFdy(reached))), 1e-3, 1.0);
    return HAS(IS_SMOOTHED) ? sat((reached - 0.5) / change + 0.5) : step(0.5, reached);
}
