// Reading the scene's colour or depth. A shader that includes this is compiled for both kinds of image.

#ifdef MULTISAMPLED
#define Picture sampler2DMS
#else
#define Picture sampler2D
#endif

vec4 first_sample(Picture picture, ivec2 pixel) {
    return texelFetch(picture, clamp(pixel, ivec2(0), ivec2(globals.size) - 1), 0);
}

// The change of depth that equals one pixel's width. Depth is 1 nearest and 0 where nothing was drawn.
float depth_step(float depth) {
    return globals.depth_step.x * depth + globals.depth_step.y;
}

// The depths of the four samples around a place in the picture.
vec4 depths_around(Picture depth, vec2 place) {
    ivec2 corner = ivec2(floor(place - vec2(globals.sample_x.x, globals.sample_y.x)));
    return vec4(first_sample(depth, corner).x, first_sample(depth, corner + ivec2(1, 0)).x,
                first_sample(depth, corner + ivec2(0, 1)).x, first_sample(depth, corner + 1).x);
}

float least(vec4 v) {
    return min(min(v.x, v.y), min(v.z, v.w));
}

float greatest(vec4 v) {
    return max(max(v.x, v.y), max(v.z, v.w));
}
