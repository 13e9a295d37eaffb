#version 450
// The default look does its work for each pixel. This only gives it the face's normals and the contact probe.

#include "include/vertex.glsl"
#include "include/face.glsl"
#include "include/toon.glsl"

layout(location = 5) out vec2 v_face_weight_and_turn;
layout(location = 6) out vec3 v_probe;

// How far round the head the light stands: 0 in front, 1 behind, and negative on the figure's right.
float light_turn(Proxy proxy, vec3 L) {
    return atan(dot(L, unit(proxy.left)), dot(L, unit(proxy.forward)) + EPSILON) / PI;
}

void main() {
    Vertex vertex = place_vertex();
    emit_for_lighting(vertex);
    if (HAS_CONTACT) v_probe = in_probe_and_face_weight.xyz;

    if (HAS_FACE) {
        Proxy proxy = place_proxy();
        float weight = face_weight();
        v_normal = mix(vertex.normal, proxy_normal(proxy, vertex.position), weight * toon.face_smoothing);
        v_face_weight_and_turn = vec2(weight, HAS_FACE_MAP ? light_turn(proxy, to_light(proxy.centre)) : 0.0);
    }
}
