#version 450
// Finds the edges that deserve a line, and appends them as strokes.

#include "include/globals.glsl"
#include "include/ink.glsl"
#include "include/placement.glsl"
#include "include/target.glsl"
#include "include/edge_table.glsl"

layout(local_size_x = GROUP_SIZE) in;

layout(binding = 1) uniform Target depth;
// It begins with the arguments of the draw.
layout(binding = 6) buffer Strokes {
    uint vertex_count;
    uint other_arguments[7];
    Stroke strokes[];
};

const uint VERTICES_PER_STROKE = 6;

bool has(uint flags, uint flag) {
    return (flags & flag) != 0;
}

// Why an edge is drawn. It may be several of these, or none.
struct EdgeKind {
    // A silhouette or a border, which has the full width.
    bool is_outer;
    bool is_crease;
    bool is_between_materials;
    bool is_silhouette;
    // Of the angle between each face's normal and the view.
    vec2 view_cosines;
};

EdgeKind classify(PlacedEdge edge, uint row) {
    // A face that is exactly edge-on must count as turned away, whatever the rounding.
    const float EDGE_ON_COSINE = 1e-5;
    uint wanted = table[row].wanted;
    float winding = table[row].winding;
    bool is_open = has(edge.flags, EDGE_OPEN);

    // The second normal is taken as if both faces were wound alike, so a wrongly wound face draws no line.
    vec3 along = edge.b - edge.a;
    vec3 first = unit(cross(along, edge.c - edge.a)) * winding;
    vec3 second = is_open ? first : unit(cross(edge.d - edge.a, along)) * winding;
    vec3 view = unit(to_eye(edge.a));
    vec2 cosines = vec2(dot(first, view), dot(second, view));
    bool is_silhouette = (cosines.x > EDGE_ON_COSINE) != (cosines.y > EDGE_ON_COSINE);

    bool is_solid = has(wanted, INK_SEEN_FROM_OUTSIDE) && has(edge.flags, EDGE_OF_SOLID);
    bool shows_backs = has(wanted, INK_DOUBLE_SIDED) && !is_solid;
    bool faces_away = !shows_backs && max(cosines.x, cosines.y) <= 0.0;
    // A solid hides the silhouettes in its own valleys.
    bool is_in_valley = is_silhouette && is_solid && dot(first, edge.d - edge.a) > 0.0;
    if (faces_away || is_in_valley) return EdgeKind(false, false, false, false, cosines);

    float crease_cosine = has(edge.flags, EDGE_HARD) ? table[row].crease_cosine : table[row].fold_cosine;
    bool has_two_faces = !is_open && first != vec3(0.0) && second != vec3(0.0);

    EdgeKind kind;
    kind.is_outer = is_open ? has(wanted, INK_BORDERS) : is_silhouette && has(wanted, INK_SILHOUETTES);
    kind.is_crease = has_two_faces && !has(edge.flags, EDGE_NOISE) && dot(first, second) < crease_cosine;
    kind.is_between_materials = has(edge.flags, EDGE_BETWEEN_MATERIALS) && has(wanted, INK_MATERIAL_BORDERS);
    kind.is_silhouette = is_silhouette;
    kind.view_cosines = cosines;
    return kind;
}

// Cuts a segment to the near plane and to `margin` pixels beyond the picture. False if nothing is left.
bool clip(inout vec4 a, inout vec4 b, float margin) {
    vec2 reach = 1.0 + 2.0 * margin / globals.size;
    vec4 planes[5] = {
        vec4(0, 0, -1, 1),
        vec4(1, 0, 0, reach.x),
        vec4(-1, 0, 0, reach.x),
        vec4(0, 1, 0, reach.y),
        vec4(0, -1, 0, reach.y),
    };
    float from = 0.0;
    float to = 1.0;
    for (int plane = 0; plane < planes.length(); plane++) {
        float at_a = dot(planes[plane], a);
        float at_b = dot(planes[plane], b);
        if (at_a < 0.0 && at_b < 0.0) {
            to = -1.0;
        } else if (at_a < 0.0) {
            from = max(from, at_a / (at_a - at_b));
        } else if (at_b < 0.0) {
            to = min(to, at_a / (at_a - at_b));
        }
    }
    vec4 start = mix(a, b, from);
    b = mix(a, b, to);
    a = start;
    return from <= to;
}

// Pixels, and depth.
vec3 to_screen(vec4 clip) {
    return vec3((clip.xy / clip.w * 0.5 + 0.5) * globals.size, clip.z / clip.w);
}

// An edge on the screen.
struct Segment {
    vec3 from;
    vec3 to;
    vec3 middle;
    // A unit vector.
    vec2 across;
    // The furthest depth that is drawn around the middle.
    float behind;
};

Segment segment_between(vec3 from, vec3 to) {
    vec3 middle = (from + to) * 0.5;
    vec2 across = unit(vec2(from.y - to.y, to.x - from.x + EPSILON));
    return Segment(from, to, middle, across, least(depths_around(depth, middle.xy)));
}

// In pixels' widths. In a valley, every sample around the line is nearer than it, and the more so the steeper the faces.
float depth_tolerance(EdgeKind kind) {
    const float ON_FLAT_FACES = 0.3;
    // Samples lie about half a pixel from the line.
    const float SAMPLE_DISTANCE = 0.5;
    const float STEEPEST_COSINE = 0.15;
    // Beside a silhouette the surface is always steep, yet the line is in no valley.
    const float STEEPEST_AT_SILHOUETTE = 1.5;
    vec2 cosines = max(abs(kind.view_cosines), STEEPEST_COSINE);
    vec2 slopes = sqrt(sat(1.0 - cosines * cosines)) / cosines;
    float slope = kind.is_silhouette ? min(min(slopes.x, slopes.y), STEEPEST_AT_SILHOUETTE) : max(slopes.x, slopes.y);
    return ON_FLAT_FACES + SAMPLE_DISTANCE * slope;
}

// Most strokes are hidden. Dropping one that is short enough to judge by three points costs less than drawing it.
bool is_short_and_hidden(Segment segment, float tolerance, float half_width) {
    const float SHORT_PIXELS = 4.0;
    float nearest = max(segment.from.z, segment.to.z) + (tolerance + 1.0) * depth_step(segment.middle.z);
    float behind_from = least(depths_around(depth, segment.from.xy));
    float behind_to = least(depths_around(depth, segment.to.xy));
    bool is_short = distance(segment.from.xy, segment.to.xy) < SHORT_PIXELS + half_width;
    return is_short && min(segment.behind, min(behind_from, behind_to)) > nearest;
}

// Whether the drawn surface goes on in the face's own plane past an open edge, as at a T-junction or between tiles.
bool continues_past(Segment segment, vec3 third_corner) {
    const float PROBE_PIXELS = 1.2;
    // As a share of what one pixel's move could change the depth by.
    const float SAME_PLANE = 0.02;
    vec3 plane = cross(segment.to - segment.from, third_corner - segment.from);
    vec2 slope = -plane.xy * sign(plane.z) / max(abs(plane.z), EPSILON * EPSILON);

    bool face_is_behind = dot(segment.across, third_corner.xy - segment.middle.xy) < 0.0;
    vec2 outwards = face_is_behind ? segment.across : -segment.across;
    vec2 probe = floor(segment.middle.xy + outwards * PROBE_PIXELS);
    float expected = segment.middle.z + dot(slope, probe + first_sample_position() - segment.middle.xy);
    float found = first_sample(depth, ivec2(probe)).x;
    return found > 0.0 && abs(found - expected) < SAME_PLANE * (depth_step(found) + length(slope));
}

// Whether the faces are hardly wider than the line. `pixel_width` is in unit space.
bool has_tiny_faces(PlacedEdge edge, float pixel_width, float half_width) {
    const float TINY_PIXELS = 2.0;
    const float TINY_HALF_WIDTHS = 3.0;
    float size = max(distance(edge.a, edge.b), max(distance(edge.a, edge.c), distance(edge.a, edge.d)));
    return size / pixel_width < TINY_PIXELS + TINY_HALF_WIDTHS * half_width;
}

// How much an edge among tiny faces matters, from 0 to 1, by how the drawn surface bends a few pixels to either side.
// Noise in a scan makes silhouettes and creases everywhere, but no bend at that scale.
float significance(Segment segment, float half_width, bool is_hard_crease) {
    const float PROBE_PIXELS = 2.0;
    // What lies just past a true silhouette is further back than most of the surface's own slope would put it.
    const float SLOPE_SHARE = 0.75;
    // As slopes.
    const float FAINTEST_DROP = 1.0;
    const float FULL_DROP = 3.0;
    const float BURIED_DROP = -1.0;
    // In radians.
    const float LEAST_BEND = 0.7;
    if (segment.behind == 0.0) return 1.0;

    vec3 middle = segment.middle;
    float reach = PROBE_PIXELS + half_width;
    float run = depth_step(middle.z) * reach;
    float left = greatest(depths_around(depth, middle.xy + segment.across * reach));
    float right = greatest(depths_around(depth, middle.xy - segment.across * reach));
    vec2 slopes = (vec2(left, right) - middle.z) / run;

    float drop = (middle.z - segment.behind) / run - SLOPE_SHARE * max(max(slopes.x, slopes.y), 0.0);
    float bend = abs(atan(slopes.x) + atan(slopes.y));
    float as_silhouette = smoothstep(FAINTEST_DROP, FULL_DROP, drop);
    float as_crease = is_hard_crease && drop > BURIED_DROP ? step(LEAST_BEND, bend) : 0.0;
    return max(as_silhouette, as_crease);
}

void append(Segment segment, vec4 color, StrokeShape shape) {
    uint slot = atomicAdd(vertex_count, VERTICES_PER_STROKE) / VERTICES_PER_STROKE;
    if (slot >= strokes.length()) return;
    vec2 depths = vec2(segment.from.z, segment.to.z);
    strokes[slot] = Stroke(segment.from.xy, segment.to.xy, depths, packUnorm4x8(color), pack_shape(shape));
}

void main() {
    // As a share of the full width.
    const float THINNEST = 0.15;

    uint thread = gl_GlobalInvocationID.y * ROW_THREADS + gl_GlobalInvocationID.x;
    if (thread >= thread_count) return;
    uint row = row_of_thread(thread);
    PlacedEdge edge = edge_of_thread(row, thread);
    EdgeKind kind = classify(edge, row);
    if (!kind.is_outer && !kind.is_crease && !kind.is_between_materials) return;

    InkStyle ink = table[row].ink;
    vec4 clip_a = globals.unit_to_clip * vec4(edge.a, 1.0);
    vec4 clip_b = globals.unit_to_clip * vec4(edge.b, 1.0);
    if (!clip(clip_a, clip_b, max(ink.half_width, ink.inner_half_width) + 1.0)) return;
    Segment segment = segment_between(to_screen(clip_a), to_screen(clip_b));

    float tolerance = depth_tolerance(kind);
    if (is_short_and_hidden(segment, tolerance, ink.half_width)) return;
    if (has(edge.flags, EDGE_OPEN)) {
        vec3 third_corner = to_screen(globals.unit_to_clip * vec4(edge.c, 1.0));
        if (continues_past(segment, third_corner)) return;
    }

    float half_width = kind.is_outer ? ink.half_width : ink.inner_half_width;
    if (!kind.is_between_materials && has_tiny_faces(edge, globals.pixel_width * clip_a.w, ink.half_width)) {
        half_width *= significance(segment, ink.half_width, kind.is_crease && has(edge.flags, EDGE_HARD));
        if (half_width < THINNEST * ink.half_width) return;
    }
    if (half_width <= 0.0) return;

    vec4 color = ink_color(ink, edge.color * table[row].tint_color);
    append(segment, color, StrokeShape(half_width, tolerance, has(edge.flags, EDGE_PARTLY_CUT)));
}
