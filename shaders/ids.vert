#version 450
// Gives each object its colour.

#include "include/vertex.glsl"

// Four bytes for each object in view.
layout(set = 0, binding = 1) readonly buffer ObjectColors { uint object_colors[]; };

layout(location = 5) flat out uint v_object_color;

void main() {
    emit_for_lighting(place_vertex());
    v_object_color = object_colors[gl_InstanceIndex];
}
