#version 450
// Finds the edges that deserve a line, and appends them as strokes.

#include "include/globals.glsl"
#include "include/ink.glsl"
#include "include/picture.glsl"
#include "include/placement.glsl"

layout(local_size_x = GROUP_SIZE) in;

// From a to b. The face that runs that way has its third corner at c, and the other face at d.
struct Edge {
    uint a;
    uint b;
    uint c;
    uint d;
    // The surface's displayed colour, and the EDGE_ flags.
    uint look;
};

layout(push_constant) uniform EdgeJob {
    Pen pen;
    uint count;
    uint position_words;
    uint wanted;
    float crease_cosine;
    // The style's `color`, which the edges' own colours lack.
    vec3 recolor;
    float fold_cosine;
};
layout(binding = 1) uniform Picture depth;
layout(binding = 2) readonly buffer Positions { float positions[]; };
layout(binding = 3) readonly buffer Edges { Edge edges[]; };
layout(binding = 4) readonly buffer Placements { Placement placements[]; };
// It begins with the arguments of the draw.
layout(binding = 5) buffer Strokes {
    uint vertex_count;
    uint other_arguments[7];
    Stroke strokes[];
};

vec3 corner(vec4 rows[3], uint vertex) {
    uint at = vertex * position_words;
    return place_point(rows, vec3(positions[at], positions[at + 1], positions[at + 2]));
}

bool wants(uint kind) {
    return (wanted & kind) != 0;
}

// Cuts the segment to the near plane and to a little beyond the picture. False if nothing is left.
bool clip(inout vec4 a, inout vec4 b) {
    vec2 reach = 1.0 + 2.0 * (max(pen.half_width, pen.inner_half_width) + 1.0) / globals.size;
    vec4 planes[5] = {
        vec4(0, 0, -1, 1), vec4(1, 0, 0, reach.x), vec4(-1, 0, 0, reach.x), vec4(0, 1, 0, reach.y), vec4(0, -1, 0, reach.y)
    };
    float from = 0.0, to = 1.0;
    for (int plane = 0; plane < 5; plane++) {
        float at_a = dot(planes[plane], a), at_b = dot(planes[plane], b);
        if (at_a < 0.0 && at_b < 0.0) to = -1.0;
        else if (at_a < 0.0) from = max(from, at_a / (at_a - at_b));
        else if (at_b < 0.0) to = min(to, at_a / (at_a - at_b));
    }
    vec4 start = mix(a, b, from);
    b = mix(a, b, to);
    a = start;
    return from <= to;
}

vec3 to_pixels(vec4 clip) {
    return vec3((clip.xy / clip.w * 0.5 + 0.5) * globals.size, clip.z / clip.w);
}

// How much an edge among tiny faces matters, from 0 to 1, by how the drawn surface bends a few pixels to either side.
// Noise in a scan makes silhouettes and creases everywhere, but no bend at that scale.
float significance(vec3 middle, float behind, vec2 across, bool is_crease) {
    float pixel = depth_step(middle.z);
    if (behind == 0.0) return 1.0;
    float reach = 2.0 + pen.half_width;
    vec2 sides = vec2(greatest(depths_around(depth, middle.xy + across * reach)), greatest(depths_around(depth, middle.xy - across * reach)));
    vec2 slopes = (sides - middle.z) / (pixel * reach);
    // What lies just past a true silhouette is further back than the surface's own slope would put it.
    float drop = (middle.z - behind) / (pixel * reach) - 0.75 * max(max(slopes.x, slopes.y), 0.0);
    float bend = abs(atan(slopes.x) + atan(slopes.y));
    return max(smoothstep(1.0, 3.0, drop), is_crease && drop > -1.0 ? step(0.7, bend) : 0.0);
}

// Whether the drawn surface goes on in the face's own plane past an open edge, as at a T-junction or between tiles.
bool continues_past(vec3 middle, vec2 across, vec3 on_face[3]) {
    vec3 plane = cross(on_face[1] - on_face[0], on_face[2] - on_face[0]);
    vec2 slope = -plane.xy * sign(plane.z) / max(abs(plane.z), 1e-12);
    vec2 probe = floor(middle.xy - across * (dot(across, on_face[2].xy - middle.xy) < 0.0 ? -1.2 : 1.2));
    float expected = middle.z + dot(slope, probe + vec2(globals.sample_x.x, globals.sample_y.x) - middle.xy);
    float found = first_sample(depth, ivec2(probe)).x;
    return found > 0.0 && abs(found - expected) < 0.02 * (depth_step(found) + length(slope));
}

void main() {
    if (gl_GlobalInvocationID.x >= count) return;
    Edge edge = edges[gl_GlobalInvocationID.x];
    vec4 rows[3] = placements[gl_WorkGroupID.y].rows;
    float handedness = placements[gl_WorkGroupID.y].normal_rows[0].w;
    vec3 a = corner(rows, edge.a), b = corner(rows, edge.b), c = corner(rows, edge.c), d = corner(rows, edge.d);

    // The second normal is taken as if both faces were wound alike, so a wrongly wound face draws no line.
    bool is_open = (edge.look & EDGE_OPEN) != 0, is_hard = (edge.look & EDGE_HARD) != 0;
    vec3 first = unit(cross(b - a, c - a)) * handedness;
    vec3 second = is_open ? first : unit(cross(d - a, b - a)) * handedness;
    vec3 view = unit(to_eye(a));
    vec2 facing = vec2(dot(first, view), dot(second, view));
    bool is_solid = wants(INK_SEEN_FROM_OUTSIDE) && (edge.look & EDGE_OF_SOLID) != 0;
    if ((is_solid || !wants(INK_DOUBLE_SIDED)) && max(facing.x, facing.y) <= 0.0) return;

    // A face that is exactly edge-on must count as turned away, whatever the rounding.
    bool is_silhouette = (facing.x > 1e-5) != (facing.y > 1e-5);
    // A solid hides the silhouettes in its own valleys.
    if (is_silhouette && is_solid && dot(first, d - a) > 0.0) return;
    bool is_crease = (edge.look & (EDGE_OPEN | EDGE_NOISE)) == 0 && dot(first, second) < (is_hard ? crease_cosine : fold_cosine) && first != vec3(0) && second != vec3(0);
    bool is_outer = is_open ? wants(INK_BORDERS) : is_silhouette && wants(INK_SILHOUETTES);
    bool is_between = (edge.look & EDGE_BETWEEN_MATERIALS) != 0 && wants(INK_MATERIAL_BORDERS);
    if (!is_outer && !is_crease && !is_between) return;

    vec4 clip_a = globals.world_to_clip * vec4(a, 1.0), clip_b = globals.world_to_clip * vec4(b, 1.0);
    if (!clip(clip_a, clip_b)) return;
    vec3 from = to_pixels(clip_a), to = to_pixels(clip_b), middle = (from + to) * 0.5;

    // In a valley, every sample around the line is nearer than the line is, and the more so the steeper the faces.
    vec2 cosines = max(abs(facing), 0.15);
    vec2 slopes = sqrt(sat(1.0 - cosines * cosines)) / cosines;
    float allowance = 0.3 + 0.5 * (is_silhouette ? min(min(slopes.x, slopes.y), 1.5) : max(slopes.x, slopes.y));

    // Most strokes are hidden. One that is short enough to judge by three points is dropped here, which costs less than drawing it.
    float behind = least(depths_around(depth, middle.xy)), span = distance(from.xy, to.xy);
    float nearest_end = max(from.z, to.z) + (allowance + 1.0) * depth_step(middle.z);
    float behind_ends = min(least(depths_around(depth, from.xy)), least(depths_around(depth, to.xy)));
    if (span < 4.0 + pen.half_width && min(behind, behind_ends) > nearest_end) return;

    vec2 across = unit(vec3(from.y - to.y, to.x - from.x + 1e-6, 0.0)).xy;
    if (is_open && continues_past(middle, across, vec3[](from, to, to_pixels(globals.world_to_clip * vec4(c, 1.0))))) return;

    float half_width = is_outer ? pen.half_width : pen.inner_half_width;
    float face_size = max(distance(a, b), max(distance(a, c), distance(a, d))) / (globals.pixel_width * clip_a.w);
    if (!is_between && face_size < 2.0 + 3.0 * pen.half_width) {
        half_width *= significance(middle, behind, across, is_crease && is_hard);
        if (half_width < 0.15 * pen.half_width) return;
    }
    if (half_width <= 0.0) return;

    uint slot = atomicAdd(vertex_count, 6) / 6;
    if (slot >= strokes.length()) return;
    uint color = packUnorm4x8(pen_color(pen, unpackUnorm4x8(edge.look).rgb * recolor));
    uint shape = packHalf2x16(vec2((edge.look & EDGE_PARTLY_CUT) != 0 ? -half_width : half_width, allowance));
    strokes[slot] = Stroke(vec4(from.xy, to.xy), vec2(from.z, to.z), color, shape);
}
