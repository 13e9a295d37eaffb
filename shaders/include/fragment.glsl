// The start and the end of every style's fragment shader.

#include "surface.glsl"

layout(location = 0) out vec4 out_color;

// -1 on the back of a double-sided surface, whose normal is turned round.
float side() {
    return HAS(IS_DOUBLE_SIDED) && !gl_FrontFacing ? -1.0 : 1.0;
}

// The base colour as displayed, which the classic styles calculate with.
vec4 display_color() {
    if (!HAS(HAS_BASE_TEXTURE | HAS_VERTEX_COLORS)) return surface.display_color;
    vec4 color = base_color();
    return vec4(to_display(color.rgb), color.a);
}

// 0 below zero and 1 above, with the change spread over one pixel.
float pixel_step(float x) {
    vec2 slope = vec2(dFdx(x), dFdy(x));
    return HAS(IS_SMOOTHED) ? sat(x * inversesqrt(max(dot(slope, slope), 1e-12)) + 0.5) : step(0.0, x);
}

// The tangent frame at this pixel, turned round on a back face.
mat3 tangent_frame() {
    vec3 normal = unit(v_normal);
    vec3 tangent = unit(v_tangent.xyz - normal * dot(normal, v_tangent.xyz));
    return mat3(tangent, cross(normal, tangent) * (v_tangent.w < 0.0 ? -1.0 : 1.0), normal) * side();
}

vec3 mapped_normal(sampler2D normal_map, vec2 uv, float strength) {
    return unit(tangent_frame() * ((texture(normal_map, uv).xyz * 2.0 - 1.0) * vec3(strength, strength, 1.0)));
}

vec3 glow() {
    float edge = power(sat(1.0 - side() * dot(unit(v_normal), unit(to_eye(v_position)))), surface.glow_exponent);
    return surface.glow_color * (edge < surface.glow_rejection ? 0.0 : edge);
}

// Takes a displayed colour and the material's alpha. The target holds premultiplied display values.
void finish(vec3 color, float alpha) {
    if (HAS(HAS_GLOW)) color += glow();
// A shader that names the sample mask at all must write it, and loses the early depth test.
#ifdef CUT_OUT
    // Flat alpha that sits exactly on the cutoff is kept.
    int kept = int(pixel_step(alpha - surface.cutoff + 1e-6) * globals.samples + 0.5);
    if (kept == 0) discard;
    gl_SampleMask[0] = (1 << kept) - 1;
#endif
    // The nudge rounds an exact half, such as cel's middle band, up on every device.
    out_color = vec4(sat(color + 1e-4), 1.0) * (HAS(IS_BLENDED) ? sat(alpha) : 1.0);
}
