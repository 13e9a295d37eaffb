#version 450
// Walks each candidate piece of line over the depth buffer, and appends those of which something is to be drawn.

#include "include/globals.glsl"
#include "include/line_piece.glsl"
#include "include/target.glsl"

layout(local_size_x = GROUP_SIZE) in;

layout(binding = 1) uniform Target depth;
layout(binding = 2) readonly buffer Candidates { LinePiece candidates[]; };
layout(binding = 3) buffer Counts { LineCounts counts; };
layout(binding = 4) writeonly buffer Found { LinePiece found[]; };

// What the depth buffer holds around one place on a line.
struct Surroundings {
    // The share of it that lies behind the line.
    float open;
    bool has_background;
    // To the surface that is nearest the line's depth, in pixels' widths.
    float gap;
};

vec4 four_samples(ivec2 pixel) {
#ifdef MULTISAMPLED
    pixel = inside_picture(pixel);
    ivec4 index = ivec4(0, 1, 2, 3) & (int(globals.samples) - 1);
    return vec4(
        texelFetch(depth, pixel, index.x).x,
        texelFetch(depth, pixel, index.y).x,
        texelFetch(depth, pixel, index.z).x,
        texelFetch(depth, pixel, index.w).x);
#else
    if (!HAS(HAS_SAMPLE_GRID)) return first_sample(depth, pixel).xxxx;
    return textureGather(depth, (vec2(inside_picture(pixel)) + 0.5) / globals.size).wzxy;
#endif
}

Surroundings look_around(vec3 place, float depth_tolerance) {
    // A tent filter, a little wider than a pixel so that the weights never sum to 0.
    const float FILTER_RADIUS = 1.001;
    ivec2 corner = ivec2(floor(place.xy - 0.5));
    Surroundings around = Surroundings(0.0, false, HUGE);
    float total = 0.0;
    for (int index = 0; index < 4; index++) {
        ivec2 pixel = corner + ivec2(index & 1, index >> 1);
        vec2 offset = vec2(pixel) - place.xy;
        vec4 weights = sat(FILTER_RADIUS - abs(offset.x + globals.sample_x));
        weights *= sat(FILTER_RADIUS - abs(offset.y + globals.sample_y));

        vec4 depths = four_samples(pixel);
        vec4 in_front = (depths - place.z) / depth_step(place.z);
        vec4 is_background = step(depths, vec4(0.0));
        around.open += dot(weights, sat(depth_tolerance + 0.5 - in_front));
        around.has_background = around.has_background || dot(weights, is_background) > 0.0;
        around.gap = min(around.gap, least(abs(in_front) + HUGE * is_background));
        total += dot(weights, vec4(1.0));
    }
    around.open /= total;
    return around;
}

// Whether the drawn surface goes on in the face's own plane past an open edge, as at a T-junction or between tiles.
bool continues_past(LinePiece piece, vec3 middle, vec2 outwards) {
    const float PROBE_PIXELS = 1.2;
    // As a share of what one pixel's move could change the depth by.
    const float SAME_PLANE = 0.02;
    vec3 plane = cross(piece.to - piece.from, piece.inside - piece.from);
    vec2 slope = -plane.xy * sign(plane.z) / max(abs(plane.z), EPSILON * EPSILON);

    vec2 probe = floor(middle.xy + outwards * PROBE_PIXELS);
    float expected = middle.z + dot(slope, probe + first_sample_position() - middle.xy);
    float drawn = first_sample(depth, ivec2(probe)).x;
    return drawn > 0.0 && abs(drawn - expected) < SAME_PLANE * (depth_step(drawn) + length(slope));
}

// How much a line among tiny faces matters, from 0 to 1, by how the drawn surface bends a few pixels to either side.
// Noise in a scan makes silhouettes and creases everywhere, but no bend at that scale.
float significance(LinePiece piece, vec3 middle, vec2 across) {
    const float PROBE_PIXELS = 2.0;
    // What lies just past a true silhouette is further back than most of the surface's own slope would put it.
    const float SLOPE_SHARE = 0.75;
    // As slopes.
    const float FAINTEST_DROP = 0.5;
    const float FULL_DROP = 2.5;
    const float BURIED_DROP = -1.0;
    // In radians.
    const float LEAST_BEND = 0.55;
    float behind = least(depths_around(depth, middle.xy));
    if (behind == 0.0) return 1.0;

    float reach = PROBE_PIXELS + piece.half_width;
    float run = depth_step(middle.z) * reach;
    float left = greatest(depths_around(depth, middle.xy + across * reach));
    float right = greatest(depths_around(depth, middle.xy - across * reach));
    vec2 slopes = (vec2(left, right) - middle.z) / run;

    float drop = (middle.z - behind) / run - SLOPE_SHARE * max(max(slopes.x, slopes.y), 0.0);
    float bend = abs(atan(slopes.x) + atan(slopes.y));
    float as_silhouette = smoothstep(FAINTEST_DROP, FULL_DROP, drop);
    float as_crease = has(piece.flags, PIECE_HARD_CREASE) && drop > BURIED_DROP ? step(LEAST_BEND, bend) : 0.0;
    return max(as_silhouette, as_crease);
}

// Sets the piece's bits for each of its steps. The walk is beside the line by `shift`.
void walk(inout LinePiece piece, vec3 shift) {
    // About half of the samples around a silhouette see past it, so this lies well below a half.
    const float SHOWN_SHARE = 0.15;
    // A partly cut line needs some surface within this many pixels' widths of its depth, and more where it is steep.
    const float SURFACE_GAP = 2.0;
    const float SURFACE_GAP_PER_TOLERANCE = 4.0;
    float least_open = globals.samples > 1.0 ? SHOWN_SHARE : 0.0;
    float widest_gap = SURFACE_GAP + SURFACE_GAP_PER_TOLERANCE * piece.depth_tolerance;

    for (uint index = 0; index < piece.steps; index++) {
        vec3 place = mix(piece.from, piece.to, (float(index) + 0.5) / float(piece.steps)) + shift;
        Surroundings around = look_around(place, piece.depth_tolerance);
        bool is_there = !has(piece.flags, PIECE_PARTLY_CUT) || around.gap <= widest_gap;
        bool is_open = around.open > least_open && !has(piece.flags, PIECE_OUT_OF_SIGHT);
        bool is_covered = !is_open && around.gap < HUGE * 0.5;

        uint bit = 1u << index;
        piece.shown |= when(is_there && is_open, bit);
        piece.hidden |= when(is_there && is_covered && has(piece.flags, PIECE_WANTS_HIDDEN), bit);
        piece.outer |= when(around.has_background, bit);
    }
}

void main() {
    // A smooth contour may lie this many pixels inside the triangles that are drawn.
    const float CONTOUR_SLACK = 0.6;
    uint thread = gl_GlobalInvocationID.x;
    if (thread >= min(counts.candidates, candidates.length())) return;
    LinePiece piece = candidates[thread];

    vec2 span = piece.to.xy - piece.from.xy;
    vec3 middle = (piece.from + piece.to) * 0.5;
    vec2 across = unit(vec2(-span.y, span.x + EPSILON));
    vec2 outwards = dot(across, piece.inside.xy - middle.xy) < 0.0 ? across : -across;
    vec3 shift = vec3(0.0);
    if (has(piece.flags, PIECE_SMOOTH)) {
        outwards = unit(middle.xy - piece.inside.xy);
        shift.xy = outwards * CONTOUR_SLACK;
    }
    if (piece.kind == LINE_BORDER && continues_past(piece, middle, outwards)) return;

    piece.steps = clamp(uint(ceil(length(span))), 1, PIECE_STEPS);
    walk(piece, shift);
    if (has(piece.flags, PIECE_MAY_BE_NOISE | PIECE_FALLBACK)) {
        piece.significance = significance(piece, middle + shift, outwards);
    }
    if (has(piece.flags, PIECE_FALLBACK)) {
        piece.hidden = 0;
        if (piece.significance < 1.0) piece.shown &= piece.outer;
    }
    // A smooth contour may yet prove its worth by its length.
    if (piece.significance == 0.0 && !has(piece.flags, PIECE_SMOOTH)) piece.shown = 0;
    if ((piece.shown | piece.hidden) == 0) return;

    uint slot = atomicAdd(counts.found, 1);
    if (slot < found.length()) found[slot] = piece;
}
