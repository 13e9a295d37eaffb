// The parameters of the default look.

layout(constant_id = 1) const uint THRESHOLDS = 0;
// The first band that is light, which shadow takes away.
layout(constant_id = 2) const uint FIRST_LIT_BAND = 0;
layout(constant_id = 3) const uint FILL_LIGHTS = 0;
layout(constant_id = 4) const bool HAS_RAMP = false;
layout(constant_id = 5) const bool HAS_COLORED_LIGHT = false;
layout(constant_id = 6) const bool HAS_PAINT = false;
layout(constant_id = 7) const bool HAS_ACCENTS = false;
layout(constant_id = 8) const bool HAS_EMISSION = false;
layout(constant_id = 9) const bool HAS_HALFTONE = false;
layout(constant_id = 10) const bool HAS_HATCHING = false;

struct Band {
    vec3 color;
    // The N.L at which it begins.
    float threshold;
};

struct FillLight {
    vec4 direction;
    vec4 color;
};

layout(set = 2, binding = 0) uniform ToonParameters {
    // Darkest first.
    Band bands[8];
    FillLight fill_lights[3];
    UvTransform normal_uv;
    UvTransform emission_uv;
    vec4 pattern_color;
    vec3 paint;
    // How much of the surface's own colour shows through the paint.
    float albedo;
    vec3 highlight_color;
    float highlight;
    vec3 rim_color;
    float rim;
    vec3 emission;
    float normal_scale;
    vec2 pattern_axis;
    float pattern_spacing;
    float pattern_shade;
    float pattern_albedo;
    float pattern_tones;
    float softness;
    float saturation;
    float sky;
    float greyscale;
    float highlight_cosine;
    float brighten;
    vec3 padding;
    float rim_width;
} toon;
layout(set = 2, binding = 1) uniform sampler2D normal_map;
layout(set = 2, binding = 2) uniform sampler2D emission_map;
layout(set = 2, binding = 3) uniform sampler2D ramp;
layout(set = 2, binding = 4) uniform sampler2DArray relief_map;
