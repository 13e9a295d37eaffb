#version 450
// Panels and text, with premultiplied alpha.

#include "include/ui.glsl"

void main() {
    vec4 shown = color * texture(image, uv);
    out_color = vec4(for_target(shown.rgb), shown.a);
}
