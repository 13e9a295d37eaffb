#version 450
// The base colour.

#include "include/fragment.glsl"

void main() {
    vec4 color = display_color();
    finish(color.rgb, color.a);
}
