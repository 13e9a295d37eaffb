// The start and the end of every style's fragment shader.

#include "varyings.glsl"
#include "outputs.glsl"

// The mesh's own normal, which a style may have bent in `v_normal`.
layout(location = 9) in vec3 v_mesh_normal;

// -1 on the back of a double-sided surface, whose normal is turned round.
float side() {
    return HAS(IS_DOUBLE_SIDED) && !gl_FrontFacing ? -1.0 : 1.0;
}

// The unit normal on the side that is seen.
vec3 surface_normal() {
    return unit(v_normal) * side();
}

// The base colour as displayed, which the classic styles calculate with.
vec4 display_color() {
    if (!HAS(HAS_BASE_TEXTURE | HAS_VERTEX_COLORS)) return material.display_color;
    vec4 color = base_color();
    return vec4(to_display(color.rgb), color.a);
}

// 0 below zero and 1 above, with the change spread over one pixel.
float pixel_step(float x) {
    if (!HAS(IS_ANTIALIASED)) return step(0.0, x);
    vec2 slope = vec2(dFdx(x), dFdy(x));
    return sat(x * inversesqrt(max(dot(slope, slope), EPSILON * EPSILON)) + 0.5);
}

// The tangent frame about a unit normal, turned round on a back face.
mat3 tangent_frame_about(vec3 normal) {
    vec3 tangent = unit(v_tangent.xyz - normal * dot(normal, v_tangent.xyz));
    vec3 bitangent = cross(normal, tangent) * (v_tangent.w < 0.0 ? -1.0 : 1.0);
    return mat3(tangent, bitangent, normal) * side();
}

mat3 tangent_frame() {
    return tangent_frame_about(unit(v_normal));
}

vec3 mapped_normal(mat3 frame, sampler2D normal_map, vec2 uv, float strength) {
    vec3 stored = texture(normal_map, uv).xyz * 2.0 - 1.0;
    return unit(frame * (stored * vec3(strength, strength, 1.0)));
}

// The model's normal, whatever the style makes of it, with the camera's right, up and back as red, green and blue.
vec3 normal_color() {
    vec3 N = unit(v_mesh_normal) * side();
    if (HAS(HAS_MESH_NORMAL_MAP)) {
        mat3 frame = tangent_frame_about(unit(v_mesh_normal));
        N = mapped_normal(frame, mesh_normal_map, transformed(material.normal_uv, v_uvs), material.normal_scale);
    }
    return N * mat3(globals.camera_right, globals.camera_up, globals.camera_back) * 0.5 + 0.5;
}

// White at the near side of the unit sphere, and black at its far side.
vec3 nearness_color() {
    return vec3(dot(v_position, globals.camera_back) * 0.5 + 0.5);
}

vec3 glow() {
    float facing = side() * dot(unit(v_normal), unit(to_eye(v_position)));
    float edge = power(sat(1.0 - facing), material.glow_exponent);
    return material.glow_color * (edge < material.glow_rejection ? 0.0 : edge);
}

// A shader that names the sample mask at all must write it, and loses the early depth test. Hence a second variant.
#ifdef CUT_OUT
void cut_out(float alpha) {
    // EPSILON keeps flat alpha that sits exactly on the cutoff.
    float coverage = pixel_step(alpha - material.alpha_cutoff + EPSILON);
    int kept_samples = int(coverage * globals.samples + 0.5);
    if (kept_samples == 0) discard;
    gl_SampleMask[0] = (1 << kept_samples) - 1;
}
#endif

// A displayed colour after each step of painting it, from which the layers follow.
struct Steps {
    vec3 flats;
    // Lit, but with no shadow cast on it.
    vec3 shaded;
    vec3 shadowed;
    // With highlights and emission.
    vec3 lit;
    // What is laid over that, with straight alpha.
    vec4 tone;
};

// What multiplies one colour to give another, or comes as near as it can.
vec3 multiplier(vec3 from, vec3 to) {
    // On black any would do. This keeps the quotient from being noise there.
    const float DARKEST = 1e-3;
    return sat((to + DARKEST) / (from + DARKEST));
}

#ifdef LAYERS
void write_layers(Steps steps, float coverage) {
    vec3 flats = sat(steps.flats);
    vec3 shade = multiplier(flats, sat(steps.shaded));
    vec3 shadow = multiplier(flats * shade, sat(steps.shadowed));
    vec3 below = flats * shade * shadow;
    vec3 screened = sat((sat(steps.lit) - below) / max(1.0 - below, EPSILON));

    out_flats = vec4(flats, 1.0) * coverage;
    out_shade = vec4(shade, 1.0) * coverage;
    out_shadow = vec4(shadow, 1.0) * coverage;
    out_light = vec4(screened, 1.0) * coverage;
}
#endif

// Takes a displayed colour, the steps that led to it, and the material's alpha.
void finish(vec3 color, Steps steps, float alpha) {
    // Rounds an exact half, such as cel's middle band, up on every device.
    const float ROUND_UP = 1e-4;
    if (HAS(HAS_GLOW)) {
        color += glow();
        steps.lit += glow();
    }
#ifdef CUT_OUT
    cut_out(alpha);
#endif

    float coverage = HAS(IS_BLENDED) ? sat(alpha) : 1.0;
    out_color = vec4(sat(color + ROUND_UP), 1.0) * coverage;
#ifdef NORMALS
    out_normal = vec4(sat(normal_color() + ROUND_UP), 1.0) * coverage;
#endif
#ifdef NEARNESS
    out_nearness = vec4(sat(nearness_color() + ROUND_UP), 1.0) * coverage;
#endif
#ifdef LAYERS
    write_layers(steps, coverage);
#endif
#ifdef TONE
    out_tone = vec4(sat(steps.tone.rgb), 1.0) * (steps.tone.a * coverage);
#endif
}

// For a style that casts no shadow and has no tone: its flats are the base colour.
void finish(vec3 color, float alpha) {
    vec3 flats = color;
#ifdef LAYERS
    flats = display_color().rgb;
#endif
    finish(color, Steps(flats, color, color, color, vec4(0.0)), alpha);
}
