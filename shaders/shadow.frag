#version 450
// Cuts a caster's holes out of the shadow map. Solid casters need no fragment shader.

#include "include/varyings.glsl"

void main() {
    if (base_color().a < material.alpha_cutoff) discard;
}
