#version 450
// Depth as a picture: white at the near side of the unit sphere, and black at its far side.

#include "include/fragment.glsl"

void main() {
    float nearness = dot(v_position, globals.camera_back);
    finish(vec3(nearness * 0.5 + 0.5), base_color().a);
}
