// The start of every surface's vertex shader. A varying that is not written costs nothing.

#include "material.glsl"
#include "placement.glsl"

layout(push_constant) uniform Instance {
    Placement placement;
};

layout(location = 0) in vec3 in_position;
layout(location = 1) in vec4 in_normal;
layout(location = 2) in vec4 in_uvs;
layout(location = 3) in vec4 in_color;
layout(location = 4) in vec4 in_tangent;

layout(location = 0) out vec3 v_normal;
layout(location = 1) out vec3 v_position;
layout(location = 2) out vec4 v_uvs;
layout(location = 3) out vec4 v_color;
layout(location = 4) out vec4 v_tangent;
layout(location = 7) out vec4 v_shadow;
layout(location = 8) out vec4 v_shadow_lift;

struct Vertex {
    vec3 position;
    vec3 normal;
    vec4 tangent;
};

Vertex place_vertex() {
    Vertex vertex;
    vertex.position = place_point(placement.rows, in_position);
    vertex.normal = unit(place_vector(placement.normal_rows, in_normal.xyz));
    vertex.tangent = vec4(0.0);
    if (HAS(HAS_TANGENTS)) {
        vec3 tangent = place_vector(placement.rows, in_tangent.xyz);
        vertex.tangent = vec4(unit(tangent - vertex.normal * dot(vertex.normal, tangent)), in_tangent.w * placement.normal_rows[0].w);
    }
    return vertex;
}

// Along the terminator, a smooth-shaded surface's flat triangles would shadow each other. There the lookup is lifted
// by the bulge: how far the smooth surface stands off them.
void emit_shadow(Vertex vertex) {
    vec4 place = shadow_place(vec4(vertex.position, 1.0));
    float facing = dot(vertex.normal, to_light(vertex.position));
    float grazing = 1.0 - sat(HAS(IS_DOUBLE_SIDED) ? abs(facing) : facing);
    float bulge = in_normal.w * placement.normal_rows[1].w;
    v_shadow = place;
    v_shadow_lift = shadow_place(vec4(vertex.normal * (globals.shadow_texel * place.w * (0.3 + grazing) + bulge * grazing * grazing), 0.0));
}

void emit(Vertex vertex, bool with_normal, bool with_position) {
    gl_Position = globals.world_to_clip * vec4(vertex.position, 1.0);
    if (HAS(IS_POINTS)) gl_PointSize = 1.0;
    if (with_normal || HAS(HAS_GLOW)) v_normal = vertex.normal;
    if (with_position || HAS(HAS_GLOW)) v_position = vertex.position;
    if (HAS(HAS_SHADOW)) emit_shadow(vertex);
    if (HAS(HAS_UVS)) v_uvs = in_uvs;
    if (HAS(HAS_VERTEX_COLORS)) v_color = in_color;
    if (HAS(HAS_NORMAL_MAP | HAS_RELIEF) && with_position) v_tangent = vertex.tangent;
}
