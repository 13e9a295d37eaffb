#version 450
// The ground shows only as the shadow on it.

#include "include/globals.glsl"
#include "include/shadow.glsl"

layout(location = 0) flat in vec4 v_color;
layout(location = 0) out vec4 out_color;

// Seen at a slant, a pixel spans more texels than one lookup does.
const int ANTIALIASED_LOOKUPS = 3;

void main() {
    int lookups = HAS(IS_ANTIALIASED) ? ANTIALIASED_LOOKUPS : 1;
    float lit = 0.0;
    for (int lookup = 0; lookup < lookups; lookup++) {
        float down = (float(lookup) + 0.5) / float(lookups) - 0.5;
        lit += light_reaches(v_shadow + dFdy(v_shadow) * down, v_shadow_offset);
    }
    out_color = v_color * (1.0 - lit / float(lookups));
}
