// What holds for a whole frame. "World" is the scene moved and scaled into the unit sphere.

#include "common.glsl"

layout(set = 0, binding = 0) uniform Globals {
    mat4 world_to_clip;
    mat4 world_to_shadow;
    // A position with w = 1, or with w = 0 the direction towards it.
    vec4 eye;
    vec4 light;
    vec4 light_color;
    // Right, up, and back towards the viewer.
    vec4 camera_axes[3];
    vec4 fill_directions[3];
    vec4 fill_colors[3];
    // Where in a pixel its first four samples lie.
    vec4 sample_x;
    vec4 sample_y;
    vec2 size;
    // At depth d, moving one pixel's width along the view changes the depth by x * d + y.
    vec2 depth_step;
    // One pixel's width in the world, at a clip w of 1.
    float pixel_width;
    float samples;
    float shadow_size;
    // The same for a texel of the shadow map.
    float shadow_texel;
    float world_scale;
    float seconds;
    // As `depth_step`, for a texel of the shadow map.
    vec2 shadow_depth_step;
} globals;

vec3 to_eye(vec3 position) {
    return globals.eye.xyz - position * globals.eye.w;
}

// In the shadow map's clip space, but with x and y in texels.
vec4 shadow_place(vec4 point_or_vector) {
    vec4 clip = globals.world_to_shadow * point_or_vector;
    return vec4((clip.xy + clip.w) * (0.5 * globals.shadow_size), clip.zw);
}

vec3 to_light(vec3 position) {
    return HAS(HAS_POINT_LIGHT) ? unit(globals.light.xyz - position) : globals.light.xyz;
}
