#version 450
// Dot3 self-shadowing: the light goes into each vertex's tangent frame.

#include "include/vertex.glsl"

layout(location = 5) out vec3 v_light;

void main() {
    Vertex vertex = place_vertex();
    emit(vertex);
    vec3 bitangent = cross(vertex.normal, vertex.tangent.xyz) * vertex.tangent.w;
    v_light = to_light(vertex.position) * mat3(vertex.tangent.xyz, bitangent, vertex.normal);
}
