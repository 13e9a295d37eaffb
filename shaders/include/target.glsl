// Reading the colour or depth target. A shader that includes this is compiled for both kinds of image.

#ifdef MULTISAMPLED
#define Target sampler2DMS
#else
#define Target sampler2D
#endif

ivec2 inside_picture(ivec2 pixel) {
    return clamp(pixel, ivec2(0), ivec2(globals.size) - 1);
}

const int GRID_SIDE = HAS(HAS_SAMPLE_GRID) ? 2 : 1;

vec4 sample_of(Target target, ivec2 pixel, int index) {
#ifdef MULTISAMPLED
    return texelFetch(target, pixel, index);
#else
    return texelFetch(target, pixel * GRID_SIDE + ivec2(index & 1, index >> 1), 0);
#endif
}

vec4 first_sample(Target target, ivec2 pixel) {
    return sample_of(target, inside_picture(pixel), 0);
}

vec2 first_sample_position() {
    return vec2(globals.sample_x.x, globals.sample_y.x);
}

// The change of depth that equals one pixel's width. Depth is 1 nearest and 0 where nothing was drawn.
float depth_step(float depth) {
    return globals.depth_step.x * depth + globals.depth_step.y;
}

// The first sample's depth in each of the four pixels around a place in the picture.
vec4 depths_around(Target depth, vec2 place) {
    ivec2 corner = ivec2(floor(place - first_sample_position()));
    return vec4(
        first_sample(depth, corner).x,
        first_sample(depth, corner + ivec2(1, 0)).x,
        first_sample(depth, corner + ivec2(0, 1)).x,
        first_sample(depth, corner + ivec2(1, 1)).x);
}
