#version 450
// Which object and which material lie at the middle of a pixel, and how far away.

#include "include/varyings.glsl"

layout(push_constant) uniform IdParameters {
    // Four bytes.
    uint material_color;
    // Where a surface's alpha is less, it is not there.
    float least_alpha;
    // The eye's place along the camera's back, in unit space.
    float eye_nearness;
    uint is_holdout;
};

layout(location = 5) flat in uint v_object_color;

layout(location = 0) out vec4 out_object;
layout(location = 1) out vec4 out_material;
layout(location = 2) out uint out_distance;

void main() {
    // The bits of an infinite float.
    const uint NOTHING = 0x7f800000;
    if (base_color().a < least_alpha) discard;

    float in_world = (eye_nearness - dot(v_position, globals.camera_back)) / globals.world_to_unit_scale;
    bool is_shown = is_holdout == 0;
    out_object = unpackUnorm4x8(is_shown ? v_object_color : 0);
    out_material = unpackUnorm4x8(is_shown ? material_color : 0);
    out_distance = is_shown ? floatBitsToUint(in_world) : NOTHING;
}
