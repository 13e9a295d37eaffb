#version 450
// Depth as a picture.

#include "include/fragment.glsl"

void main() {
    finish(nearness_color(), base_color().a);
}
