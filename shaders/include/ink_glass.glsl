// Lines are fainter behind glass.

layout(constant_id = 1) const bool HAS_GLASS = false;

layout(set = 0, binding = 2) uniform sampler2D glass_depth;

// From 0 to 1. Glass must lie in front on nearly every side, so that its own outline does not count.
float behind_glass(vec2 place, float depth) {
    // In pixels: how far round about the glass is looked for, and how far in front it must be.
    const float REACH = 2.0;
    const float CLEARANCE = 2.0;
    const int TAPS = 12;
    // Half the taps round an outline meet its own glass. The ramp above that keeps lines near it from breaking up.
    const float OUTLINE_SHARE = 0.55;

    float in_front = depth + CLEARANCE * (globals.depth_step.x * depth + globals.depth_step.y);
    float covered = 0.0;
    for (int tap = 0; tap < TAPS; tap++) {
        float angle = float(tap) * 2.0 * PI / float(TAPS);
        vec2 offset = vec2(cos(angle), sin(angle)) * REACH;
        covered += step(in_front, textureLod(glass_depth, (place + offset) / globals.size, 0.0).x);
    }
    return sat((covered / float(TAPS) - OUTLINE_SHARE) / (1.0 - OUTLINE_SHARE));
}
