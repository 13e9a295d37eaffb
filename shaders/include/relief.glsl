// Self-shadow maps. src/raster/relief.rs describes their layers.

const int HORIZON_DIRECTIONS = 16;
const float NORMAL_LAYER = 0.0;
const float CONE_LAYER = 1.0;
const int FIRST_HORIZON_LAYER = 2;

// Gradients are given because the layer differs between neighbouring pixels.
float horizon_sine(sampler2DArray map, vec2 uv, vec2 dx, vec2 dy, int direction) {
    vec4 four = textureGrad(map, vec3(uv, FIRST_HORIZON_LAYER + direction / 4), dx, dy);
    return dot(four, vec4(equal(ivec4(direction % 4), ivec4(0, 1, 2, 3))));
}

float horizon_clearance(sampler2DArray map, vec2 uv, vec3 light) {
    // atan(0, 0) is undefined.
    float turns = fract(atan(light.y, light.x + EPSILON * EPSILON) / (2.0 * PI));
    float direction = turns * float(HORIZON_DIRECTIONS);
    vec2 dx = dFdx(uv);
    vec2 dy = dFdy(uv);
    float before = horizon_sine(map, uv, dx, dy, int(direction) % HORIZON_DIRECTIONS);
    float after = horizon_sine(map, uv, dx, dy, (int(direction) + 1) % HORIZON_DIRECTIONS);
    return unit(light).z - mix(before, after, fract(direction));
}

float cone_clearance(sampler2DArray map, vec2 uv, vec3 light) {
    vec4 axis_and_cosine = texture(map, vec3(uv, CONE_LAYER)) * 2.0 - 1.0;
    return dot(unit(axis_and_cosine.xyz), unit(light)) - axis_and_cosine.w;
}

// The published test.
float aperture_clearance(vec4 texel, vec3 light) {
    return dot(texel.rgb * 2.0 - 1.0, light) * (light.z * 0.5 + 0.5) + texel.a - 0.5;
}

// Positive where `light`, in the tangent frame, clears the bumps around the place. `texel` is from the normal layer.
float relief_clearance(sampler2DArray map, vec2 uv, vec4 texel, vec3 light) {
    if (HAS(RELIEF_HORIZON)) return horizon_clearance(map, uv, light);
    if (HAS(RELIEF_CONE)) return cone_clearance(map, uv, light);
    if (HAS(RELIEF_APERTURE)) return aperture_clearance(texel, light);
    return 1.0;
}
