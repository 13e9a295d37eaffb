#version 450
// The ground shows only as the shadow on it.

#include "include/globals.glsl"
#include "include/shadow.glsl"

layout(location = 0) flat in vec4 v_color;
layout(location = 0) out vec4 out_color;

void main() {
    // Seen at a slant, a pixel spans more texels than one lookup does.
    int looks = HAS(IS_SMOOTHED) ? 3 : 1;
    float reached = 0.0;
    for (int look = 0; look < looks; look++) {
        reached += light_reaches(v_shadow + dFdy(v_shadow) * ((float(look) + 0.5) / float(looks) - 0.5), v_shadow_lift);
    }
    out_color = v_color * (1.0 - reached / float(looks));
}
