// What holds for a whole frame. Shaders work in unit space: the world moved and scaled to fit the unit sphere.

#include "common.glsl"

layout(set = 0, binding = 0) uniform Globals {
    mat4 unit_to_clip;
    mat4 unit_to_shadow;
    // Homogeneous: a position, or the direction towards something infinitely far.
    vec4 eye;
    vec4 light;
    vec3 light_color;
    float seconds;
    vec3 camera_right;
    // One pixel's width in unit space, at a clip w of 1.
    float pixel_width;
    vec3 camera_up;
    float samples;
    vec3 camera_back;
    float world_to_unit_scale;
    // Where in a pixel its first four samples lie.
    vec4 sample_x;
    vec4 sample_y;
    vec2 size;
    // At depth d, moving one pixel's width along the view changes the depth by x * d + y.
    vec2 depth_step;
    // As `depth_step`, `size` and `pixel_width`, for the shadow map.
    vec2 shadow_depth_step;
    vec2 shadow_size;
    // `size` is that of the tile that is drawn. These place it in the whole picture.
    vec2 tile_corner;
    float picture_height;
    float shadow_texel_width;
} globals;

// Not normalised.
vec3 to_eye(vec3 position) {
    return globals.eye.xyz - position * globals.eye.w;
}

vec3 to_light(vec3 position) {
    return HAS(HAS_POINT_LIGHT) ? unit(globals.light.xyz - position) : globals.light.xyz;
}

// A point or a vector in the shadow map's clip space, but with x and y in texels.
vec4 to_shadow_map(vec4 homogeneous) {
    vec4 clip = globals.unit_to_shadow * homogeneous;
    return vec4((clip.xy + clip.w) * (0.5 * globals.shadow_size), clip.zw);
}
