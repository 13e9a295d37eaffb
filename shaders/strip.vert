#version 450
// Strip shading: the coordinate comes ready from strip.comp.

#include "include/vertex.glsl"

// For the front of the surface, and for its back.
layout(location = 13) in vec2 in_strip;
layout(location = 5) out vec2 v_strip;

void main() {
    emit(place_vertex());
    v_strip = in_strip;
}
