#version 450
// The strip coordinate of each vertex of one instance.

#include "include/common.glsl"
#include "include/placement.glsl"

layout(local_size_x = GROUP_SIZE) in;

layout(push_constant) uniform StripJob {
    Placement placement;
    // The light or the eye: a position with w = 1, or a direction.
    vec4 source;
    uvec3 padding;
    uint count;
};
layout(binding = 0) readonly buffer Vertices { uint vertices[]; };
// Two 16-bit fractions: for the front of the surface, and for its back.
layout(binding = 1) writeonly buffer Coordinates { uint coordinates[]; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= count) return;
    uint at = index * VERTEX_WORDS;
    vec3 normal = vec3(unpackSnorm2x16(vertices[at + 3]), unpackSnorm2x16(vertices[at + 4]).x);
    vec3 towards = source.xyz;
    if (HAS(HAS_POINT_LIGHT)) {
        towards = unit(towards - place_point(placement.rows, uintBitsToFloat(uvec3(vertices[at], vertices[at + 1], vertices[at + 2]))));
    }
    float u = dot(unit(place_vector(placement.normal_rows, normal)), towards);
    coordinates[index] = packUnorm2x16(vec2(u, -u));
}
