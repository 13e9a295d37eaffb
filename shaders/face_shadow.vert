#version 450
// A caster that may hold a face. The face is pressed back along the light, to behind all of its lit side. Its nose and
// brows then cast nothing on it, while hair and hats still do, and it still shades the neck.

#include "include/vertex.glsl"
#include "include/face.glsl"

// In radii of the face.
const float DEPTH = 1.3;

void main() {
    Vertex vertex = place_vertex();
    Proxy proxy = place_proxy();
    vec3 L = unit(globals.light.xyz - vertex.position * globals.light.w);
    float height = max(dot(proxy_normal(proxy, vertex.position), L), 0.0);
    vertex.position -= L * (face_weight() * height * DEPTH * length(proxy.left));
    emit(vertex);
}
