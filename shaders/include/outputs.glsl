// The targets of the surfaces' pass. Each holds premultiplied display values.

layout(location = 0) out vec4 out_color;

// The others are there only in variants of the shader, as a software driver pays for each. Each follows the last.
#ifdef NORMALS
layout(location = 1) out vec4 out_normal;
#ifdef NEARNESS
layout(location = 2) out vec4 out_nearness;
#define FIRST_LAYER 3
#else
#define FIRST_LAYER 2
#endif
#else
#define FIRST_LAYER 1
#endif

#ifdef LAYERS
layout(location = FIRST_LAYER) out vec4 out_flats;
layout(location = FIRST_LAYER + 1) out vec4 out_shade;
layout(location = FIRST_LAYER + 2) out vec4 out_shadow;
layout(location = FIRST_LAYER + 3) out vec4 out_light;
#endif
#ifdef TONE
layout(location = FIRST_LAYER + 4) out vec4 out_tone;
#endif

// For what is no surface. Every target that is there must be written.
void clear_normal_and_nearness() {
#ifdef NORMALS
    out_normal = vec4(0.0);
#endif
#ifdef NEARNESS
    out_nearness = vec4(0.0);
#endif
}
