#version 450
// MToon, and the inverted hull that is its outline.

#include "include/vertex.glsl"
#include "include/mtoon.glsl"

// Where the width is 0, the hull must lose to a double-sided surface.
const float HULL_DEPTH_BIAS = 1e-5;

// In unit space.
float outline_width(vec3 position) {
    float clip_w = (globals.unit_to_clip * vec4(position, 1.0)).w;
    float picture_height = globals.pixel_width * globals.picture_height * clip_w;
    float width = mtoon.world_width * globals.world_to_unit_scale + mtoon.screen_width * picture_height;
    if (HAS_WIDTH_MAP) width *= textureLod(width_map, transformed(mtoon.width_uv, animated(in_uvs)), 0.0).g;
    return width;
}

void main() {
    Vertex vertex = place_vertex();
    if (IS_OUTLINE) vertex.position += vertex.normal * outline_width(vertex.position);
    emit_for_lighting(vertex);
    if (IS_OUTLINE) gl_Position.z -= HULL_DEPTH_BIAS * gl_Position.w;
}
