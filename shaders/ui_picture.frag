#version 450
// A rendered picture, with straight alpha, over a chequerboard.

#include "include/ui.glsl"

void main() {
    const int SQUARE_PIXELS = 12;
    const float LIGHT_GREY = 0.8;
    const float DARK_GREY = 0.6;
    vec4 picture = texture(image, uv);
    ivec2 square = ivec2(gl_FragCoord.xy) / SQUARE_PIXELS;
    float behind = ((square.x + square.y) & 1) == 0 ? LIGHT_GREY : DARK_GREY;
    out_color = vec4(for_target(mix(vec3(behind), picture.rgb, picture.a)), 1.0);
}
