// The smooth ellipsoid that a face is shaded as. It follows vertex.glsl.

// In the space of the vertices. The radii are 0 for a primitive without a face.
layout(push_constant) uniform FaceProxy {
    vec4 centre;
    vec4 left;
    vec4 up;
    vec4 forward;
} face_proxy;

layout(location = 13) in vec4 in_probe_and_face_weight;

// In unit space.
struct Proxy {
    vec3 centre;
    vec3 left;
    vec3 up;
    vec3 forward;
};

Proxy place_proxy() {
    return Proxy(
        place_point(in_rows, face_proxy.centre.xyz),
        place_vector(in_rows, face_proxy.left.xyz),
        place_vector(in_rows, face_proxy.up.xyz),
        place_vector(in_rows, face_proxy.forward.xyz));
}

// How much the vertex belongs to the face. A mesh without one may have any stream bound here.
float face_weight() {
    return face_proxy.left.xyz == vec3(0.0) ? 0.0 : in_probe_and_face_weight.w;
}

vec3 slope_along(vec3 radius, vec3 offset) {
    return unit(radius) * (dot(offset, radius) / max(dot(radius, radius), TINY));
}

// Not normalised: it is then linear in the position, and so exact all over a triangle however large.
vec3 proxy_normal(Proxy proxy, vec3 position) {
    vec3 offset = position - proxy.centre;
    return slope_along(proxy.left, offset) + slope_along(proxy.up, offset) + slope_along(proxy.forward, offset);
}
