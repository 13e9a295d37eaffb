#version 450
// The strip coordinate of each vertex of one object.

#include "include/common.glsl"
#include "include/object_matrices.glsl"

layout(local_size_x = GROUP_SIZE) in;

layout(push_constant) uniform StripJob {
    ObjectMatrices placement;
    // The light or the eye, homogeneous.
    vec4 source;
    uvec3 padding;
    uint vertex_count;
};
layout(binding = 0) readonly buffer Vertices { uint vertices[]; };
// Two 16-bit fractions: for the front of the surface, and for its back.
layout(binding = 1) writeonly buffer Coordinates { uint coordinates[]; };

void main() {
    uint vertex = gl_GlobalInvocationID.x;
    if (vertex >= vertex_count) return;
    uint word = vertex * VERTEX_WORDS;

    vec3 towards = source.xyz;
    if (HAS(HAS_POINT_LIGHT)) {
        vec3 position = uintBitsToFloat(uvec3(vertices[word], vertices[word + 1], vertices[word + 2]));
        towards = unit(towards - place_point(placement.rows, position));
    }
    vec3 normal = vec3(unpackSnorm2x16(vertices[word + 3]), unpackSnorm2x16(vertices[word + 4]).x);
    float u = dot(place_normal(placement, normal), towards);
    coordinates[vertex] = packUnorm2x16(vec2(u, -u));
}
