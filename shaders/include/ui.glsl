// What the window's fragment shaders share. All their inputs are display values.

layout(constant_id = 0) const bool TARGET_ENCODES = false;

layout(binding = 0) uniform sampler2D image;

layout(location = 0) in vec2 uv;
layout(location = 1) in vec4 color;

layout(location = 0) out vec4 out_color;

// An sRGB target encodes what it is given, so it is given what encodes to `display`.
vec3 for_target(vec3 display) {
    if (!TARGET_ENCODES) return display;
    // The inverse of the sRGB transfer function.
    const float TOE_END = 0.04045;
    const float TOE_SLOPE = 12.92;
    const float GAMMA = 2.4;
    const float SCALE = 1.055;
    const float OFFSET = 0.055;
    vec3 curve = pow((display + OFFSET) / SCALE, vec3(GAMMA));
    return mix(curve, display / TOE_SLOPE, lessThan(display, vec3(TOE_END)));
}
