// What the window's fragment shaders share. All their inputs are display values.

layout(constant_id = 0) const bool TARGET_ENCODES = false;

layout(binding = 0) uniform sampler2D image;

layout(location = 0) in vec2 uv;
layout(location = 1) in vec4 color;

layout(location = 0) out vec4 out_color;

// An sRGB target encodes what it is given, so it is given what encodes to `display`.
vec3 for_target(vec3 display) {
    if (!TARGET_ENCODES) return display;
    return mix(pow((display + 0.055) / 1.055, vec3(2.4)), display / 12.92, lessThan(display, vec3(0.04045)));
}
