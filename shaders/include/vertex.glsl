// The start of every surface's vertex shader. A varying that is not written costs nothing.

#include "material.glsl"
#include "object_matrices.glsl"

// For each instance.
layout(location = 0) in vec4 in_rows[3];
layout(location = 3) in vec3 in_normal_x;
layout(location = 4) in float in_handedness;
layout(location = 5) in vec3 in_normal_y;
layout(location = 6) in float in_chord_scale;
layout(location = 7) in vec3 in_normal_z;

// For each vertex.
layout(location = 8) in vec3 in_position;
layout(location = 9) in vec4 in_normal_and_chord_height;
layout(location = 10) in vec4 in_uvs;
layout(location = 11) in vec4 in_color;
layout(location = 12) in vec4 in_tangent;

// Locations 5 and 6 are the style's own.
layout(location = 0) out vec3 v_normal;
layout(location = 1) out vec3 v_position;
layout(location = 2) out vec4 v_uvs;
layout(location = 3) out vec4 v_color;
layout(location = 4) out vec4 v_tangent;
layout(location = 7) out vec4 v_shadow;
layout(location = 8) out vec4 v_shadow_offset;
layout(location = 9) out vec3 v_mesh_normal;

// A blended surface is drawn again by another pipeline, and must meet the depth that it wrote the first time.
invariant gl_Position;

// In unit space.
struct Vertex {
    vec3 position;
    vec3 normal;
    // As in glTF, w is the sign of the bitangent.
    vec4 tangent;
    // How far the smooth surface stands off the flat triangles.
    float chord_height;
};

Vertex place_vertex() {
    ObjectMatrices placement = ObjectMatrices(in_rows, in_normal_x, in_handedness, in_normal_y, in_chord_scale, in_normal_z, 0.0);
    Vertex vertex;
    vertex.position = place_point(placement.rows, in_position);
    vertex.normal = place_normal(placement, in_normal_and_chord_height.xyz);
    vertex.chord_height = in_normal_and_chord_height.w * placement.chord_scale;
    vertex.tangent = vec4(0.0);
    if (HAS(HAS_TANGENTS)) {
        vec3 tangent = place_vector(placement.rows, in_tangent.xyz);
        tangent = unit(tangent - vertex.normal * dot(vertex.normal, tangent));
        vertex.tangent = vec4(tangent, in_tangent.w * placement.handedness);
    }
    return vertex;
}

// Normal offset bias. Along the terminator a smooth-shaded surface's flat triangles would shadow each other, so there
// the offset grows by the chord height.
void emit_shadow_lookup(Vertex vertex) {
    const float LEAST_OFFSET_TEXELS = 0.3;
    v_shadow = to_shadow_map(vec4(vertex.position, 1.0));

    float facing = dot(vertex.normal, to_light(vertex.position));
    float grazing = 1.0 - sat(HAS(IS_DOUBLE_SIDED) ? abs(facing) : facing);
    float texel_width = globals.shadow_texel_width * v_shadow.w;
    float offset = texel_width * (LEAST_OFFSET_TEXELS + grazing) + vertex.chord_height * grazing * grazing;
    v_shadow_offset = to_shadow_map(vec4(vertex.normal * offset, 0.0));
}

// The position, and whatever the pipeline's features need.
void emit(Vertex vertex) {
    gl_Position = globals.unit_to_clip * vec4(vertex.position, 1.0);
    // Always written: AMD's driver in Mesa 22 crashes if specialisation removes the write.
    gl_PointSize = HAS(IS_POINTS) ? material.point_size : 1.0;
    if (HAS(HAS_UVS)) v_uvs = in_uvs;
    if (HAS(HAS_VERTEX_COLORS)) v_color = in_color;
    if (HAS(HAS_DISPLAY_GRADIENTS)) v_color.rgb = to_display(in_color.rgb);
    if (HAS(HAS_SHADOW)) emit_shadow_lookup(vertex);
    if (HAS(HAS_GLOW)) {
        v_normal = vertex.normal;
        v_position = vertex.position;
    }
    if (HAS(HAS_MESH_NORMALS)) {
        v_mesh_normal = vertex.normal;
        v_position = vertex.position;
    }
    if (HAS(HAS_MESH_NORMAL_MAP)) v_tangent = vertex.tangent;
}

// The same, and all that lighting each pixel needs.
void emit_for_lighting(Vertex vertex) {
    emit(vertex);
    v_normal = vertex.normal;
    v_position = vertex.position;
    if (HAS(HAS_TANGENTS)) v_tangent = vertex.tangent;
}
