#version 450
// For each texel of a height field: its horizon, and the cone and the aperture that best stand for it.

#include "include/common.glsl"

layout(local_size_x = 16, local_size_y = 8) in;

layout(push_constant) uniform BakeJob {
    uvec2 size;
    uint first_row;
    uint rows;
    float highest;
    // How far to look, in texels.
    float reach;
    uint tiles;
    uint padding;
};
// In texels.
layout(binding = 0) uniform sampler2D heights;
layout(binding = 1) uniform sampler2D normals;
// For each texel of the rows, all its layers, as src/raster/relief.rs describes them.
layout(binding = 2) writeonly buffer Layers { uint layers[]; };

const int DIRECTIONS = 16;
const int LAYERS = 2 + DIRECTIONS / 4;
// Stepping round the directions by this visits them all, each far from the last.
const int SCATTER = 7;

// Linear filtering of 32-bit floats is optional in Vulkan.
float height_at(vec2 texel) {
    vec2 corner = floor(texel);
    vec2 within = texel - corner;
    vec4 four = textureGather(heights, (corner + 1.0) / vec2(size));
    return mix(mix(four.w, four.z, within.x), mix(four.x, four.y, within.x), within.y);
}

// The steepest rise seen from a texel. Steps lengthen with distance, where a miss is a smaller angle.
float horizon_slope(vec2 texel, float own, vec2 heading) {
    const float STEP_GROWTH = 0.07;
    float slope = 0.0;
    for (float away = 1.0; away < reach && highest - own > slope * away; away += max(away * STEP_GROWTH, 1.0)) {
        vec2 there = texel + heading * away;
        if (tiles == 0 && there != clamp(there, vec2(-0.5), vec2(size) - 0.5)) break;
        slope = max(slope, (height_at(there) - own) / away);
    }
    return slope;
}

// Of the horizon's elevation in each direction.
float sines[DIRECTIONS];
// Below these no light counts: the ground, or the texel's own slope.
float floors[DIRECTIONS];

vec2 heading_of(int direction) {
    float angle = float(direction) * 2.0 * PI / float(DIRECTIONS);
    return vec2(cos(angle), sin(angle));
}

// A cone's rim is a plane's cut through the sphere: z = plane.x * x + plane.y * y + plane.z.
vec4 cone_of(vec3 plane) {
    // Keeps the cone from closing.
    const float HIGHEST_CUT = 0.99;
    return vec4(-plane.xy, 1.0, min(plane.z, HIGHEST_CUT)) / length(vec3(plane.xy, 1.0));
}

// How much of the sky a cone gets wrong.
float misfit(vec4 cone) {
    float sum = 0.0;
    for (int index = 0; index < DIRECTIONS; index++) {
        float lean = dot(cone.xy, heading_of(index));
        float square = lean * lean + cone.z * cone.z;
        float rim = (cone.w * cone.z - lean * sqrt(max(square - cone.w * cone.w, 0.0))) / square;
        sum += abs(max(rim, floors[index]) - max(sines[index], floors[index]));
    }
    return sum;
}

// By turns: straight up or down, and two tilts. Tilting about the rim lets one side stay while the other comes down.
vec3 trial_move(int attempt) {
    const float SINK_WITH_TILT = -0.7;
    const float RISE_WITH_TILT = 0.3;
    if (attempt % 3 == 0) return vec3(0.0, 0.0, attempt % 2 == 0 ? -1.0 : 1.0);
    return vec3(heading_of(attempt * SCATTER % DIRECTIONS), attempt % 3 == 1 ? SINK_WITH_TILT : RISE_WITH_TILT);
}

// Walks from a first guess to the best fit, in ever smaller steps.
vec4 fit_cone(vec3 plane) {
    const int ATTEMPTS = 48;
    const float CLOSE_ENOUGH = 0.05;
    const float FIRST_STEP = 0.4;
    const float ATTEMPTS_TO_HALVE_STEP = 14.0;
    float least_error = misfit(cone_of(plane));
    for (int attempt = 0; attempt < ATTEMPTS && least_error > CLOSE_ENOUGH; attempt++) {
        vec3 moved = plane + trial_move(attempt) * FIRST_STEP * exp2(-float(attempt) / ATTEMPTS_TO_HALVE_STEP);
        float error = misfit(cone_of(moved));
        if (error < least_error) {
            least_error = error;
            plane = moved;
        }
    }
    return cone_of(plane);
}

// The published test lights a texel when its score passes 1/2 - alpha. Lights spread evenly over the sky vote for the
// alpha that gets most of them right.
float fit_aperture(vec3 normal) {
    const int STEPS = 32;
    const int ELEVATIONS = 12;
    int votes[STEPS + 1];
    for (int bin = 0; bin <= STEPS; bin++) votes[bin] = 0;
    for (int index = 0; index < DIRECTIONS * ELEVATIONS; index++) {
        int direction = index * SCATTER % DIRECTIONS;
        float sine = (float(index) + 0.5) / float(DIRECTIONS * ELEVATIONS);
        float score = dot(normal, vec3(heading_of(direction) * sqrt(1.0 - sine * sine), sine)) * (sine * 0.5 + 0.5);
        if (score > 0.0) votes[min(int(score * 2.0 * float(STEPS)), STEPS)] += sine < sines[direction] ? 1 : -1;
    }

    int gain = 0;
    int most = 0;
    int best = 0;
    for (int bin = 0; bin < STEPS; bin++) {
        gain += votes[bin];
        if (gain > most) {
            most = gain;
            best = bin + 1;
        }
    }
    return 0.5 - 0.5 * float(best) / float(STEPS);
}

void main() {
    uvec2 place = gl_GlobalInvocationID.xy;
    if (place.x >= size.x || place.y >= rows) return;
    ivec2 texel = ivec2(place.x, place.y + first_row);
    float own = texelFetch(heights, texel, 0).x;
    vec3 stored_normal = texelFetch(normals, texel, 0).rgb;
    vec3 normal = stored_normal * 2.0 - 1.0;

    mat3 moments = mat3(0.0);
    vec3 weighted = vec3(0.0);
    for (int index = 0; index < DIRECTIONS; index++) {
        vec2 heading = heading_of(index);
        floors[index] = max(unit(vec3(normal.z, 0.0, -dot(normal.xy, heading))).z, 0.0);
        // Rows run down the image, and the tangent frame's y runs up.
        vec3 horizon = normalize(vec3(heading, horizon_slope(vec2(texel), own, heading * vec2(1.0, -1.0))));
        sines[index] = horizon.z;
        vec3 terms = vec3(horizon.xy, 1.0);
        moments += outerProduct(terms, terms);
        weighted += terms * horizon.z;
    }

    // The first guess is the least-squares plane through the horizon.
    const float REGULARISATION = 1e-4;
    vec4 cone = fit_cone(inverse(moments + mat3(REGULARISATION)) * weighted);

    uint at = (place.y * size.x + place.x) * LAYERS;
    layers[at] = packUnorm4x8(vec4(stored_normal, fit_aperture(normal)));
    layers[at + 1] = packUnorm4x8(cone * 0.5 + 0.5);
    for (int index = 0; index < DIRECTIONS; index += 4) {
        vec4 four = vec4(sines[index], sines[index + 1], sines[index + 2], sines[index + 3]);
        layers[at + 2 + index / 4] = packUnorm4x8(four);
    }
}
