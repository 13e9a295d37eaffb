// What a surface's fragment shader is given.

#include "material.glsl"

layout(location = 0) in vec3 v_normal;
layout(location = 1) in vec3 v_position;
layout(location = 2) in vec4 v_uvs;
layout(location = 3) in vec4 v_color;
layout(location = 4) in vec4 v_tangent;

// Linear, with straight alpha.
vec4 base_color_at(vec4 uvs) {
    vec4 color = material.base_color;
    if (HAS(HAS_BASE_TEXTURE)) color *= texture(base_texture, transformed(material.base_uv, uvs));
    if (HAS(HAS_VERTEX_COLORS)) color *= HAS(HAS_DISPLAY_GRADIENTS) ? vec4(to_linear(v_color.rgb), v_color.a) : v_color;
    return color;
}

vec4 base_color() {
    return base_color_at(v_uvs);
}
