// The start and the end of every style's fragment shader.

#include "varyings.glsl"

layout(location = 0) out vec4 out_color;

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

// The tangent frame at this pixel, turned round on a back face.
mat3 tangent_frame() {
    vec3 normal = unit(v_normal);
    vec3 tangent = unit(v_tangent.xyz - normal * dot(normal, v_tangent.xyz));
    vec3 bitangent = cross(normal, tangent) * (v_tangent.w < 0.0 ? -1.0 : 1.0);
    return mat3(tangent, bitangent, normal) * side();
}

vec3 mapped_normal(sampler2D normal_map, vec2 uv, float strength) {
    vec3 stored = texture(normal_map, uv).xyz * 2.0 - 1.0;
    return unit(tangent_frame() * (stored * vec3(strength, strength, 1.0)));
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

// Takes a displayed colour and the material's alpha. The target holds premultiplied display values.
void finish(vec3 color, float alpha) {
    // Rounds an exact half, such as cel's middle band, up on every device.
    const float ROUND_UP = 1e-4;
    if (HAS(HAS_GLOW)) color += glow();
#ifdef CUT_OUT
    cut_out(alpha);
#endif
    out_color = vec4(sat(color + ROUND_UP), 1.0) * (HAS(IS_BLENDED) ? sat(alpha) : 1.0);
}
