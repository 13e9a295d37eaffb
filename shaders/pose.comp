#version 450
// Morphs, then skinning. Every later pass reads the result.

#include "include/common.glsl"

layout(local_size_x = GROUP_SIZE) in;

layout(push_constant) uniform PoseJob {
    uint vertex_count;
    // 0 where the node has no skin.
    uint joint_count;
    // In `palette`.
    uint first_row;
    // In `posed`.
    uint first_tangent_word;
};
layout(binding = 0) readonly buffer Rest { uint rest[]; };
// For each vertex, two words: where its record starts, and its numbers of joints and morphs as two 16-bit halves.
// A record: the tangent if there is one, each joint with its weight, each morph's index with its two deltas.
layout(binding = 1) readonly buffer Rig { uint rig[]; };
// Three rows for each joint, three for vertices without joints, and one for each morph's weight.
layout(binding = 2) readonly buffer Palette { vec4 palette[]; };
layout(binding = 3) writeonly buffer Posed { uint posed[]; };

const uint TANGENT_WORDS = 2;
const uint INFLUENCE_WORDS = 2;
const uint MORPH_WORDS = 7;

vec3 rig_vector(uint word) {
    return uintBitsToFloat(uvec3(rig[word], rig[word + 1], rig[word + 2]));
}

mat3x4 joint_rows(uint joint) {
    uint row = first_row + joint * 3;
    return mat3x4(palette[row], palette[row + 1], palette[row + 2]);
}

float morph_weight(uint morph) {
    return palette[first_row + (joint_count + 1) * 3 + morph].x;
}

// Linear blend skinning.
mat3x4 skin_rows(uint first_word, uint influences) {
    uint used = joint_count == 0 ? 0 : influences;
    mat3x4 rows = mat3x4(0.0);
    for (uint influence = 0; influence < used; influence++) {
        uint word = first_word + influence * INFLUENCE_WORDS;
        rows += joint_rows(rig[word]) * uintBitsToFloat(rig[word + 1]);
    }
    if (used == 0) rows = joint_rows(joint_count);
    return rows;
}

void main() {
    uint vertex = gl_GlobalInvocationID.y * ROW_THREADS + gl_GlobalInvocationID.x;
    if (vertex >= vertex_count) return;

    uint word = vertex * VERTEX_WORDS;
    vec3 position = uintBitsToFloat(uvec3(rest[word], rest[word + 1], rest[word + 2]));
    vec2 normal_z_and_chord_height = unpackSnorm2x16(rest[word + 4]);
    vec3 normal = vec3(unpackSnorm2x16(rest[word + 3]), normal_z_and_chord_height.x);

    uint record = rig[vertex * 2];
    uint counts = rig[vertex * 2 + 1];
    uint influences = bitfieldExtract(counts, 0, 16);
    uint morphs = bitfieldExtract(counts, 16, 16);
    uint first_influence = record + (HAS(HAS_TANGENTS) ? TANGENT_WORDS : 0);
    uint first_morph = first_influence + influences * INFLUENCE_WORDS;

    for (uint morph = 0; morph < morphs; morph++) {
        uint at = first_morph + morph * MORPH_WORDS;
        float weight = morph_weight(rig[at]);
        position += rig_vector(at + 1) * weight;
        normal += rig_vector(at + 4) * weight;
    }

    mat3x4 rows = skin_rows(first_influence, influences);
    position = vec4(position, 1.0) * rows;
    // The cofactors are the inverse transpose, times the determinant. Scaling first keeps them within range.
    float scale = 1.0 / max(length(rows[0].xyz) + length(rows[1].xyz) + length(rows[2].xyz), TINY);
    vec3 x = rows[0].xyz * scale;
    vec3 y = rows[1].xyz * scale;
    vec3 z = rows[2].xyz * scale;
    mat3 cofactors = mat3(cross(y, z), cross(z, x), cross(x, y));
    float handedness = dot(cofactors[0], x) < 0.0 ? -1.0 : 1.0;
    normal = unit(normal * cofactors) * handedness;

    posed[word] = floatBitsToUint(position.x);
    posed[word + 1] = floatBitsToUint(position.y);
    posed[word + 2] = floatBitsToUint(position.z);
    posed[word + 3] = packSnorm2x16(normal.xy);
    posed[word + 4] = packSnorm2x16(vec2(normal.z, normal_z_and_chord_height.y));

    if (HAS(HAS_TANGENTS)) {
        vec4 tangent = vec4(unpackSnorm2x16(rig[record]), unpackSnorm2x16(rig[record + 1]));
        tangent = vec4(unit(vec4(tangent.xyz, 0.0) * rows * scale), tangent.w * handedness);
        posed[first_tangent_word + vertex * TANGENT_WORDS] = packSnorm2x16(tangent.xy);
        posed[first_tangent_word + vertex * TANGENT_WORDS + 1] = packSnorm2x16(tangent.zw);
    }
}
