// Self-shadow maps. src/raster/relief.rs describes their layers.

const int HORIZON_DIRECTIONS = 16;

float horizon_sine(sampler2DArray map, vec2 uv, vec2 dx, vec2 dy, int direction) {
    vec4 four = textureGrad(map, vec3(uv, 2 + direction / 4), dx, dy);
    return dot(four, vec4(equal(ivec4(direction % 4), ivec4(0, 1, 2, 3))));
}

// Positive where light from `light`, in the tangent frame, clears the bumps around the texel, whose first layer is given.
float relief_clearance(sampler2DArray map, vec2 uv, vec4 texel, vec3 light) {
    if ((FEATURES & RELIEF_OFF) == RELIEF_OFF) return 1.0;
    if (HAS(RELIEF_HORIZON)) {
        // atan(0, 0) is undefined.
        float place = fract(atan(light.y, light.x + 1e-12) / (2.0 * PI)) * float(HORIZON_DIRECTIONS);
        vec2 dx = dFdx(uv), dy = dFdy(uv);
        float before = horizon_sine(map, uv, dx, dy, int(place) % HORIZON_DIRECTIONS);
        float after = horizon_sine(map, uv, dx, dy, (int(place) + 1) % HORIZON_DIRECTIONS);
        return unit(light).z - mix(before, after, fract(place));
    }
    if (HAS(RELIEF_CONE)) {
        vec4 cone = texture(map, vec3(uv, 1.0)) * 2.0 - 1.0;
        return dot(unit(cone.xyz), unit(light)) - cone.w;
    }
    return dot(texel.rgb * 2.0 - 1.0, light) * (light.z * 0.5 + 0.5) + texel.a - 0.5;
}
