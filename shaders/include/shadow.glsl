// Reading the key light's shadow map.

layout(set = 0, binding = 1) uniform sampler2D shadow_map;

vec3 shadow_place(vec3 position) {
    vec4 clip = globals.world_to_shadow * vec4(position, 1.0);
    vec3 place = clip.xyz / max(clip.w, 1e-9);
    return vec3((place.xy * 0.5 + 0.5) * globals.shadow_size, place.z);
}

// A cubic B-spline's four weights, whose half-way contour is smooth where the texels are steps.
vec4 spline_weights(float t) {
    float s = 1.0 - t;
    return vec4(s * s * s, 4.0 + t * t * (3.0 * t - 6.0), 4.0 + s * s * (3.0 * s - 6.0), t * t * t) / 6.0;
}

// 1 where the light reaches `position`, with an edge one pixel wide. The lookup is made `lift` away from it.
float light_reaches(vec3 position, vec3 lift) {
    // Each texel is compared with the receiver's own plane at that texel, so there is neither acne nor a gap at contact.
    vec3 on_plane = shadow_place(position);
    vec3 plane = cross(dFdx(on_plane), dFdy(on_plane));
    vec3 place = shadow_place(position + lift);
    float depth_of_texel = abs(shadow_place(position + to_light(position) * globals.shadow_texel).z - on_plane.z);
    // Edge-on to the light, a plane's slope has no bound.
    vec2 slope = clamp(-plane.xy * sign(plane.z) / max(abs(plane.z), 1e-20), -8.0 * depth_of_texel, 8.0 * depth_of_texel);

    vec2 corner = floor(place.xy - 0.5);
    vec2 within = place.xy - 0.5 - corner;
    vec4 across = spline_weights(within.x);
    vec4 down = spline_weights(within.y);
    // Beyond the far plane, all that the map holds is in front. The constant is a step and a half of a 16-bit map.
    float depth = max(place.z, 0.0) + 1.5 * depth_of_texel + 2.3e-5;
    float reached = 0.0;
    for (int quad = 0; quad < 4; quad++) {
        ivec2 first = ivec2(quad & 1, quad >> 1) * 2;
        vec4 nearest = textureGather(shadow_map, (corner + vec2(first)) / globals.shadow_size);
        vec4 x = float(first.x - 1) - within.x + vec4(0.0, 1.0, 1.0, 0.0);
        vec4 y = float(first.y - 1) - within.y + vec4(1.0, 1.0, 0.0, 0.0);
        vec2 wx = first.x == 0 ? across.xy : across.zw;
        vec2 wy = first.y == 0 ? down.xy : down.zw;
        reached += dot(step(nearest, max(depth + slope.x * x + slope.y * y, 0.0)), wx.xyyx * wy.yyxx);
    }
    if (any(greaterThan(abs(place.xy / globals.shadow_size - 0.5), vec2(0.5)))) reached = 1.0;
    float change = clamp(length(vec2(dFdx(reached), dFdy(reached))), 1e-3, 1.0);
    return globals.samples > 1.0 ? sat((reached - 0.5) / change + 0.5) : step(0.5, reached);
}

// The same for a smooth-shaded surface, whose flat triangles would shadow each other along the terminator.
float light_reaches_surface(vec4 position_and_bulge, vec3 normal) {
    vec3 position = position_and_bulge.xyz;
    float texel = globals.shadow_texel * (globals.world_to_shadow * vec4(position, 1.0)).w;
    float grazing = 1.0 - sat(dot(normal, to_light(position)));
    return light_reaches(position, normal * (texel * (0.3 + grazing) + max(position_and_bulge.w, 0.0) * grazing * grazing));
}
