#version 450
// Glowing edges: black, under the glow that `finish` can add to any style.

#include "include/fragment.glsl"

void main() {
    finish(vec3(0.0), base_color().a);
}
