#version 450
// A rendered picture, with straight alpha, over a chequerboard.

#include "include/ui.glsl"

void main() {
    vec4 picture = texture(image, uv);
    ivec2 square = ivec2(gl_FragCoord.xy) / 12;
    float behind = ((square.x + square.y) & 1) == 0 ? 0.8 : 0.6;
    out_color = vec4(for_target(mix(vec3(behind), picture.rgb, picture.a)), 1.0);
}
