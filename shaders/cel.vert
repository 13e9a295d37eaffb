#version 450
// Dot3 cel shading: the dot products are taken at the vertices, as published.

#include "include/vertex.glsl"

// Each with its dot product with the normal.
layout(location = 5) out vec4 v_eye;
layout(location = 6) out vec4 v_light;

void main() {
    Vertex vertex = place_vertex();
    emit(vertex, true, false);
    vec3 e = unit(to_eye(vertex.position)), l = to_light(vertex.position);
    v_eye = vec4(e, dot(vertex.normal, e));
    if (HAS(HAS_POINT_LIGHT)) v_light = vec4(l, dot(vertex.normal, l));
}
