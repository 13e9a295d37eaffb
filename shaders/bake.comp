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

void main() {
    uvec2 place = gl_GlobalInvocationID.xy;
    if (place.x >= size.x || place.y >= rows) return;
    ivec2 texel = ivec2(place.x, place.y + first_row);
    float own = texelFetch(heights, texel, 0).x;
    vec3 stored_normal = texelFetch(normals, texel, 0).rgb, normal = stored_normal * 2.0 - 1.0;

    float sines[DIRECTIONS], scores[DIRECTIONS];
    mat3 moments = mat3(0.0);
    vec3 weighted = vec3(0.0);
    for (int index = 0; index < DIRECTIONS; index++) {
        float angle = float(index) * 2.0 * PI / float(DIRECTIONS);
        vec2 heading = vec2(cos(angle), sin(angle));
        // Rows run down the image, and the tangent frame's y runs up.
        vec3 horizon = normalize(vec3(heading, horizon_slope(vec2(texel), own, heading * vec2(1.0, -1.0))));
        sines[index] = horizon.z;
        scores[index] = dot(normal, horizon) * (horizon.z * 0.5 + 0.5);
        vec3 terms = vec3(horizon.xy, 1.0);
        moments += outerProduct(terms, terms);
        weighted += terms * horizon.z;
    }

    // A cone's rim is a plane's cut through the sphere: the least-squares plane through the horizon.
    vec3 plane = inverse(moments + mat3(1e-4)) * weighted;
    vec4 cone = vec4(-plane.xy, 1.0, plane.z) / length(vec3(plane.xy, 1.0));

    // The published test lights a texel when its score passes 1/2 - alpha. The median score at the horizon errs least.
    float threshold = 0.0, least_error = 1e9;
    for (int candidate = 0; candidate < DIRECTIONS; candidate++) {
        float error = 0.0;
        for (int other = 0; other < DIRECTIONS; other++) error += abs(scores[other] - scores[candidate]);
        if (error < least_error) {
            least_error = error;
            threshold = scores[candidate];
        }
    }

    uint at = (place.y * size.x + place.x) * (2 + DIRECTIONS / 4);
    layers[at] = packUnorm4x8(vec4(stored_normal, 0.5 - clamp(threshold, 0.0, 0.5)));
    layers[at + 1] = packUnorm4x8(cone * 0.5 + 0.5);
    for (int index = 0; index < DIRECTIONS; index += 4) {
        layers[at + 2 + index / 4] = packUnorm4x8(vec4(sines[index], sines[index + 1], sines[index + 2], sines[index + 3]));
    }
}
