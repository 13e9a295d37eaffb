#version 450
// Morphs, then skinning. Every later pass reads the result.

#include "include/common.glsl"

layout(local_size_x = GROUP_SIZE) in;

layout(push_constant) uniform PoseJob {
    uint count;
    // In `palette`: a matrix for vertices without joints, then the morph weights.
    uint rigid_joint;
    uint is_skinned;
    // In `posed`.
    uint first_tangent_word;
};
layout(binding = 0) readonly buffer Rest { uint rest[]; };
// For each vertex, where its record starts and how many joints (low half) and morphs (high half) it has.
// A record: the tangent if there is one, each joint with its weight, each morph's index with its two deltas.
layout(binding = 1) readonly buffer Rig { uint rig[]; };
// Three rows for each joint.
layout(binding = 2) readonly buffer Palette { vec4 palette[]; };
layout(binding = 3) writeonly buffer Posed { uint posed[]; };

vec3 rig_vector(uint at) {
    return uintBitsToFloat(uvec3(rig[at], rig[at + 1], rig[at + 2]));
}

mat3x4 joint_rows(uint joint) {
    return mat3x4(palette[joint * 3], palette[joint * 3 + 1], palette[joint * 3 + 2]);
}

void main() {
    uint index = gl_GlobalInvocationID.y * ROW_THREADS + gl_GlobalInvocationID.x;
    if (index >= count) return;
    uint word = index * VERTEX_WORDS;
    vec3 position = uintBitsToFloat(uvec3(rest[word], rest[word + 1], rest[word + 2]));
    vec4 normal = vec4(unpackSnorm2x16(rest[word + 3]), unpackSnorm2x16(rest[word + 4]));
    uint at = rig[index * 2], counts = rig[index * 2 + 1];

    vec4 tangent = vec4(0.0);
    if (HAS(HAS_TANGENTS)) {
        tangent = vec4(unpackSnorm2x16(rig[at]), unpackSnorm2x16(rig[at + 1]));
        at += 2;
    }
    uint joints = counts & 0xffffu;
    mat3x4 rows = mat3x4(0.0);
    for (uint influence = 0; influence < joints * is_skinned; influence++) {
        rows += joint_rows(rig[at + influence * 2]) * uintBitsToFloat(rig[at + influence * 2 + 1]);
    }
    if (joints * is_skinned == 0) rows = joint_rows(rigid_joint);
    at += joints * 2;
    for (uint morph = 0; morph < counts >> 16; morph++, at += 7) {
        float weight = palette[rigid_joint * 3 + 3 + rig[at]].x;
        position += rig_vector(at + 1) * weight;
        normal.xyz += rig_vector(at + 4) * weight;
    }

    position = vec4(position, 1.0) * rows;
    // The cofactors are the inverse transpose, times the determinant.
    vec3 x = rows[0].xyz, y = rows[1].xyz, z = rows[2].xyz;
    float scale = 1.0 / max(length(x) + length(y) + length(z), 1e-30);
    mat3 cofactors = mat3(cross(y * scale, z * scale), cross(z * scale, x * scale), cross(x * scale, y * scale));
    float handedness = dot(cofactors[0], x) < 0.0 ? -1.0 : 1.0;
    normal.xyz = unit(normal.xyz * cofactors) * handedness;

    posed[word] = floatBitsToUint(position.x);
    posed[word + 1] = floatBitsToUint(position.y);
    posed[word + 2] = floatBitsToUint(position.z);
    posed[word + 3] = packSnorm2x16(normal.xy);
    posed[word + 4] = packSnorm2x16(normal.zw);
    if (HAS(HAS_TANGENTS)) {
        tangent = vec4(unit(vec4(tangent.xyz, 0.0) * rows * scale), tangent.w * handedness);
        posed[first_tangent_word + index * 2] = packSnorm2x16(tangent.xy);
        posed[first_tangent_word + index * 2 + 1] = packSnorm2x16(tangent.zw);
    }
}
