#version 450
// Dot3 cel shading: the dot products are taken at the vertices, as published.

#include "include/vertex.glsl"

layout(location = 5) out vec3 v_eye;
layout(location = 5, component = 3) out float v_n_dot_e;
layout(location = 6) out vec3 v_light;
layout(location = 6, component = 3) out float v_n_dot_l;

void main() {
    Vertex vertex = place_vertex();
    emit(vertex);
    v_normal = vertex.normal;

    vec3 e = unit(to_eye(vertex.position));
    v_eye = e;
    v_n_dot_e = dot(vertex.normal, e);
    if (HAS(HAS_POINT_LIGHT)) {
        vec3 l = to_light(vertex.position);
        v_light = l;
        v_n_dot_l = dot(vertex.normal, l);
    }
}
