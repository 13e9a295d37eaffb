// The targets of the surfaces' pass. Each holds premultiplied display values.

layout(location = 0) out vec4 out_color;

#ifdef NORMALS
layout(location = 1) out vec4 out_normal;
layout(location = 2) out vec4 out_nearness;
#define FIRST_LAYER 3
#else
#define FIRST_LAYER 1
#endif

#ifdef LAYERS
layout(location = FIRST_LAYER) out vec4 out_flats;
layout(location = FIRST_LAYER + 1) out vec4 out_shade;
layout(location = FIRST_LAYER + 2) out vec4 out_shadow;
layout(location = FIRST_LAYER + 3) out vec4 out_light;
layout(location = FIRST_LAYER + 4) out vec4 out_tone;
#endif

// Every target that is there must be written.
void clear_other_outputs() {
#ifdef NORMALS
    out_normal = vec4(0.0);
    out_nearness = vec4(0.0);
#endif
#ifdef LAYERS
    out_flats = vec4(0.0);
    out_shade = vec4(0.0);
    out_shadow = vec4(0.0);
    out_light = vec4(0.0);
    out_tone = vec4(0.0);
#endif
}
