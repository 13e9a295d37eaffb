#version 450
// Camera-space normals as a picture.

#include "include/fragment.glsl"

void main() {
    finish(normal_color(), base_color().a);
}
