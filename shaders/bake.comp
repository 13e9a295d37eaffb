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

// Linear filtering of 32-bit floats is optional in Vulkan.
float height_at(vec2 texel) {
    vec2 corner = floor(texel), within = texel - corner;
    vec4 four = textureGather(heights, (corner + 1.0) / vec2(size));
    return mix(mix(four.w, four.z, within.x), mix(four.x, four.y, within.x), within.y);
}

// The steepest rise seen from a texel. Steps lengthen with distance, where a miss is a smaller angle.
float horizon_slope(vec2 texel, float own, vec2 heading) {
    float slope = 0.0;
    for (float away = 1.0; away < reach && highest - own > slope * away; away += max(away * 0.07, 1.0)) {
        vec2 there = texel + heading * away;
        if (tiles == 0 && there != clamp(there, vec2(-0.5), vec2(size) - 0.5)) break;
        slope = max(slope, (height_at(there) - own) / away);
    }
    return slope;
}

float sines[DIRECTIONS];
// Below these no light counts: the ground, or the texel's own slope.
float floors[DIRECTIONS];

vec2 heading_of(int direction) {
    float angle = float(direction) * 2.0 * PI / float(DIRECTIONS);
    return vec2(cos(angle), sin(angle));
}

// A cone's rim is a plane's cut through the sphere: z = plane.x * x + plane.y * y + plane.z.
vec4 cone_of(vec3 plane) {
    return vec4(-plane.xy, 1.0, min(plane.z, 0.99)) / length(vec3(plane.xy, 1.0));
}

// How much of the sky a cone gets wrong.
float misfit(vec4 cone) {
    float sum = 0.0;
    for (int index = 0; index < DIRECTIONS; index++) {
        float lean = dot(cone.xy, heading_of(index)), square = lean * lean + cone.z * cone.z;
        float rim = (cone.w * cone.z - lean * sqrt(max(square - cone.w * cone.w, 0.0))) / square;
        sum += abs(max(rim, floors[index]) - max(sines[index], floors[index]));
    }
    return sum;
}

// Walks from a first guess to the best fit, in ever smaller steps.
vec4 fit_cone(vec3 plane) {
    float least = misfit(cone_of(plane));
    for (int attempt = 0; attempt < 48 && least > 0.05; attempt++) {
        // Tilting about a point of the rim lets one side stay put while the other comes down.
        vec2 tilt = heading_of(attempt * 7 % DIRECTIONS);
        vec3 move = attempt % 3 == 0 ? vec3(0.0, 0.0, float(attempt & 1) * 2.0 - 1.0) : vec3(tilt, attempt % 3 == 1 ? -0.7 : 0.3);
        vec3 moved = plane + move * 0.4 * exp2(-float(attempt) / 14.0);
        float error = misfit(cone_of(moved));
        if (error < least) {
            least = error;
            plane = moved;
        }
    }
    return cone_of(plane);
}

// The published test lights a texel when its score passes 1/2 - alpha. Lights spread evenly over the sky vote for the
// alpha that gets most of them right.
float fit_aperture(vec3 normal) {
    const int STEPS = 32, ELEVATIONS = 12;
    int votes[STEPS + 1];
    for (int bin = 0; bin <= STEPS; bin++) votes[bin] = 0;
    for (int index = 0; index < DIRECTIONS * ELEVATIONS; index++) {
        int direction = index * 7 % DIRECTIONS;
        float sine = (float(index) + 0.5) / float(DIRECTIONS * ELEVATIONS);
        float score = dot(normal, vec3(heading_of(direction) * sqrt(1.0 - sine * sine), sine)) * (sine * 0.5 + 0.5);
        if (score > 0.0) votes[min(int(score * 2.0 * float(STEPS)), STEPS)] += sine < sines[direction] ? 1 : -1;
    }
    int gain = 0, most = 0, best = 0;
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
    vec3 stored_normal = texelFetch(normals, texel, 0).rgb, normal = stored_normal * 2.0 - 1.0;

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
    vec4 cone = fit_cone(inverse(moments + mat3(1e-4)) * weighted);

    uint at = (place.y * size.x + place.x) * (2 + DIRECTIONS / 4);
    layers[at] = packUnorm4x8(vec4(stored_normal, fit_aperture(normal)));
    layers[at + 1] = packUnorm4x8(cone * 0.5 + 0.5);
    for (int index = 0; index < DIRECTIONS; index += 4) {
        layers[at + 2 + index / 4] = packUnorm4x8(vec4(sines[index], sines[index + 1], sines[index + 2], sines[index + 3]));
    }
}
