#version 450
// For styles that do all their work for each pixel.

#include "include/vertex.glsl"

void main() {
    emit_for_lighting(place_vertex());
}
