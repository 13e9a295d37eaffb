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
layout(constant_id = 11) const bool HAS_FACE = false;
layout(constant_id = 12) const bool HAS_FACE_MAP = false;
layout(constant_id = 13) const bool HAS_CONTACT = false;
layout(constant_id = 14) const bool HAS_OCCLUSION_MAP = false;
layout(constant_id = 15) const bool HAS_METALLIC_ROUGHNESS_MAP = false;
layout(constant_id = 16) const bool HAS_METAL = false;
layout(constant_id = 17) const bool IS_GLASS = false;
layout(constant_id = 18) const bool HAS_EXPOSURE = false;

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
    UvTransform metallic_roughness_uv;
    UvTransform occlusion_uv;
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
    vec3 glass_tint;
    float rim_width;
    float glass_shine;
    float glass_opacity;
    float roughness;
    // The roughness at which the highlight is gone.
    float matt_roughness;
    float metallic;
    // The least that counts as metal.
    float metallic_threshold;
    // The roughness at which metal mirrors nothing.
    float dull_roughness;
    float metal_strength;
    float contact_strength;
    float occlusion_strength;
    float face_smoothing;
    // How many mipmap levels coarser than the picture the maps that shape the light are read.
    float detail_bias;
    vec2 padding;
    // On a matt surface, the sine of the least tilt of a normal map that the light heeds.
    float least_tilt;
    // How much brighter a dark model's darkest colours are made.
    float exposure;
} toon;
layout(set = 2, binding = 1) uniform sampler2D normal_map;
layout(set = 2, binding = 2) uniform sampler2D emission_map;
layout(set = 2, binding = 3) uniform sampler2D ramp;
layout(set = 2, binding = 4) uniform sampler2DArray relief_map;
layout(set = 2, binding = 5) uniform sampler2D metallic_roughness_map;
layout(set = 2, binding = 6) uniform sampler2D occlusion_map;
layout(set = 2, binding = 7) uniform sampler2D face_map;
