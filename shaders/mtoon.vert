#version 450
// MToon, and the hull that is its outline.

#include "include/vertex.glsl"
#include "include/mtoon.glsl"

void main() {
    Vertex vertex = place_vertex();
    float width = HAS(MTOON_WIDTH_MAP) ? textureLod(width_map, transformed(mtoon.width_uv, animated(in_uvs)), 0.0).g : 1.0;
    if (HAS(MTOON_OUTLINE)) {
        float picture_height = globals.pixel_width * globals.size.y * (globals.world_to_clip * vec4(vertex.position, 1.0)).w;
        vertex.position += vertex.normal * width * (mtoon.world_width * globals.world_scale + mtoon.screen_width * picture_height);
    }
    emit(vertex, true, true);
    // Where the width is 0, the hull must lose to a double-sided surface.
    if (HAS(MTOON_OUTLINE)) gl_Position.z -= 1e-5 * gl_Position.w;
}
