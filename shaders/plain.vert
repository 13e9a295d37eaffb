#version 450
// For what needs no light: unlit colour, glow, shadow casters and cut-out contours.

#include "include/vertex.glsl"

void main() {
    emit(place_vertex());
}
