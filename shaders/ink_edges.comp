#version 450
// Finds the edges and the smooth contours that may deserve a line, and appends them in short pieces.

#include "include/globals.glsl"
#include "include/ink.glsl"
#include "include/line_piece.glsl"
#include "include/object_matrices.glsl"
#include "include/edge_table.glsl"

layout(local_size_x = GROUP_SIZE) in;

layout(binding = 5) buffer Counts { LineCounts counts; };
layout(binding = 6) writeonly buffer Candidates { LinePiece candidates[]; };

const uint NO_LINE = ~0u;
// In unit space.
const float JUST_INSIDE = 1e-3;
// Far less than the nearest near plane.
const float LEAST_W = 1e-12;

// In unit space.
struct Line {
    uint kind;
    Corner from;
    Corner to;
    vec3 inside;
    vec3 normal;
    float depth_tolerance;
    uint flags;
};

// In pixels' widths. In a valley, every sample around the line is nearer than it, and the more so the steeper the faces.
float depth_tolerance(vec2 view_cosines, bool is_silhouette) {
    const float ON_FLAT_FACES = 0.3;
    // Samples lie about half a pixel from the line.
    const float SAMPLE_DISTANCE = 0.5;
    const float STEEPEST_COSINE = 0.15;
    // Beside a silhouette the surface is always steep, yet the line is in no valley.
    const float STEEPEST_AT_SILHOUETTE = 1.5;
    vec2 cosines = max(abs(view_cosines), STEEPEST_COSINE);
    vec2 slopes = sqrt(sat(1.0 - cosines * cosines)) / cosines;
    float slope = is_silhouette ? min(min(slopes.x, slopes.y), STEEPEST_AT_SILHOUETTE) : max(slopes.x, slopes.y);
    return ON_FLAT_FACES + SAMPLE_DISTANCE * slope;
}

// Zero for a face with no area. Rounding seldom leaves its cross product at exactly that.
vec3 face_normal(vec3 one_side, vec3 other_side) {
    const float LEAST_SINE = 1e-6;
    vec3 normal = cross(one_side, other_side);
    float least_squared = LEAST_SINE * LEAST_SINE * dot(one_side, one_side) * dot(other_side, other_side);
    return dot(normal, normal) > least_squared ? unit(normal) : vec3(0.0);
}

bool is_face(vec3 normal) {
    return dot(normal, normal) > 0.5;
}

// The line along the edge itself.
Line edge_line(PlacedEdge edge, uint row, uint wanted) {
    // A face that is exactly edge-on must count as turned away, whatever the rounding.
    const float EDGE_ON_COSINE = 1e-5;
    bool is_open = has(edge.flags, EDGE_OPEN);
    bool is_smooth = has(edge.flags, EDGE_SMOOTH);

    // The second normal is taken as if both faces were wound alike, so a wrongly wound face draws no line.
    vec3 start = edge.a.position;
    vec3 along = edge.b.position - start;
    float winding = table[row].winding;
    vec3 first = face_normal(along, edge.c.position - start) * winding;
    vec3 second = is_open ? first : face_normal(edge.d.position - start, along) * winding;
    vec3 view = unit(to_eye(start));
    vec2 cosines = vec2(dot(first, view), dot(second, view));
    bool is_silhouette = (cosines.x > EDGE_ON_COSINE) != (cosines.y > EDGE_ON_COSINE);

    bool is_solid = has(wanted, INK_SEEN_FROM_OUTSIDE) && has(edge.flags, EDGE_OF_SOLID);
    bool shows_backs = has(wanted, INK_DOUBLE_SIDED) && !is_solid;
    bool faces_away = !shows_backs && max(cosines.x, cosines.y) <= 0.0;
    // A solid hides the silhouettes in its own valleys.
    bool is_in_valley = is_silhouette && is_solid && dot(first, edge.d.position - start) > 0.0;
    bool is_out_of_sight = faces_away || is_in_valley;

    bool is_hard = has(edge.flags, EDGE_HARD);
    float crease_cosine = is_hard ? table[row].crease_cosine : table[row].fold_cosine;
    bool has_two_faces = !is_open && is_face(first) && is_face(second);
    bool is_noise = has(edge.flags, EDGE_NOISE);
    bool is_on_smooth_face = has(edge.flags, EDGE_ON_FACE) && !has(wanted, INK_FACE_CREASES);
    bool is_crease = has_two_faces && !is_noise && !is_on_smooth_face && dot(first, second) < crease_cosine;
    bool is_between_materials = has(edge.flags, EDGE_BETWEEN_MATERIALS) && has(wanted, INK_MATERIAL_BORDERS);
    bool has_contours = is_smooth && has(wanted, INK_SMOOTH_CONTOURS);

    // Each kind overrules those before it.
    uint kind = NO_LINE;
    if (is_between_materials) kind = LINE_MATERIAL_BORDER;
    if (is_crease) kind = LINE_CREASE;
    if (is_open && !is_smooth && has(wanted, INK_BORDERS)) kind = LINE_BORDER;
    bool is_outline = is_silhouette && has(wanted, INK_SILHOUETTES);
    bool is_fallback = is_outline && has_contours && kind == NO_LINE;
    if (is_outline && (is_fallback || !has_contours)) kind = LINE_SILHOUETTE;
    if (is_out_of_sight && !has(wanted, INK_HIDDEN)) kind = NO_LINE;

    Line line;
    line.kind = kind;
    line.from = edge.a;
    line.to = edge.b;
    line.inside = edge.c.position;
    line.normal = unit(first + second) * (is_open && cosines.x < 0.0 ? -1.0 : 1.0);
    line.depth_tolerance = depth_tolerance(cosines, is_silhouette);
    line.flags = when(is_out_of_sight, PIECE_OUT_OF_SIGHT)
        | when(is_fallback, PIECE_FALLBACK)
        | when(is_crease && is_hard, PIECE_HARD_CREASE)
        | when(!is_between_materials, PIECE_MAY_BE_NOISE);

    if (has(wanted, INK_INTERSECTIONS)) {
        line.kind = LINE_INTERSECTION;
        line.normal = unit(first * sign(cosines.x) + second * sign(cosines.y));
        line.depth_tolerance = depth_tolerance(cosines, false);
        line.flags = 0;
    }
    return line;
}

// n.v, which is 0 on a smooth contour.
float facing(Corner corner) {
    // More than the rounding of a stored normal, so that a side that is exactly edge-on counts as turned away.
    const float EDGE_ON_COSINE = 2e-4;
    return dot(corner.normal, unit(to_eye(corner.position))) - EDGE_ON_COSINE;
}

// Where the contour crosses an edge. That lies inside the outline of the flat triangles, so it is moved out to it.
Corner contour_between(Corner front, Corner back) {
    float front_facing = facing(front);
    float share = front_facing / max(front_facing - facing(back), TINY);
    Corner crossing;
    crossing.position = mix(front.position, back.position, share);
    crossing.anchor = mix(front.anchor, back.anchor, share);
    crossing.normal = unit(mix(front.normal, back.normal, share));

    float rise = dot(back.position - front.position, crossing.normal);
    crossing.position += crossing.normal * max(-rise * share, rise * (1.0 - share));
    return crossing;
}

Corner pick(bool condition, Corner if_so, Corner if_not) {
    if (condition) return if_so;
    return if_not;
}

bool wants_contours(PlacedEdge edge, uint wanted) {
    return has(edge.flags, EDGE_SMOOTH) && has(wanted, INK_SMOOTH_CONTOURS) && has(wanted, INK_SILHOUETTES);
}

// The smooth contour across one of the edge's faces (Hertzmann and Zorin 2000). A face has two edges that the contour
// crosses, and it falls to the one that the face's winding runs along from front to back.
Line contour_line(PlacedEdge edge, uint wanted) {
    bool is_a_front = facing(edge.a) > 0.0;
    bool is_crossed = is_a_front != (facing(edge.b) > 0.0);
    bool has_face = is_a_front || !has(edge.flags, EDGE_OPEN);

    Corner front = pick(is_a_front, edge.a, edge.b);
    Corner back = pick(is_a_front, edge.b, edge.a);
    Corner third = pick(is_a_front, edge.c, edge.d);
    bool is_third_front = facing(third) > 0.0;

    Line line;
    line.kind = wants_contours(edge, wanted) && is_crossed && has_face ? LINE_SILHOUETTE : NO_LINE;
    line.from = contour_between(front, back);
    line.to = contour_between(pick(is_third_front, third, front), pick(is_third_front, back, third));
    line.normal = unit(line.from.normal + line.to.normal);
    line.inside = (line.from.position + line.to.position) * 0.5 - line.normal * JUST_INSIDE;
    line.depth_tolerance = depth_tolerance(vec2(0.0), true);
    line.flags = PIECE_SMOOTH | PIECE_MAY_BE_NOISE;
    return line;
}

// Where a contour ends on its patch's rim, the rim's own silhouette goes on from a corner. This joins the two.
Line contour_to_corner(PlacedEdge edge, Line contour, uint wanted) {
    bool is_a_front = facing(edge.a) > 0.0;
    bool is_crossed = is_a_front != (facing(edge.b) > 0.0);
    Line line = contour;
    line.kind = wants_contours(edge, wanted) && is_crossed ? LINE_SILHOUETTE : NO_LINE;
    line.to = pick(dot(edge.a.position - edge.b.position, contour.from.normal) > 0.0, edge.a, edge.b);
    line.normal = contour.from.normal;
    line.inside = (line.from.position + line.to.position) * 0.5 - line.normal * JUST_INSIDE;
    return line;
}

// The shares of a segment between which it lies past the near plane, and within `margin` pixels of the picture.
vec2 part_in_view(vec4 a, vec4 b, float margin) {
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
    return vec2(from, to);
}

// Pixels, and depth.
vec3 to_screen(vec4 clip) {
    // Only the point inside a face can lie beside the eye, as the line itself has been clipped.
    float w = abs(clip.w) > LEAST_W ? clip.w : LEAST_W;
    return vec3((clip.xy / w * 0.5 + 0.5) * globals.size, clip.z / w);
}

// Whether the faces are hardly wider than the line. `pixel_width` is in unit space.
bool has_tiny_faces(PlacedEdge edge, float pixel_width, float half_width) {
    const float TINY_PIXELS = 2.0;
    const float TINY_HALF_WIDTHS = 3.0;
    vec3 a = edge.a.position;
    float size = max(distance(a, edge.b.position), max(distance(a, edge.c.position), distance(a, edge.d.position)));
    return size / pixel_width < TINY_PIXELS + TINY_HALF_WIDTHS * half_width;
}

// All but the ends.
LinePiece piece_of(Line line, PlacedEdge edge, uint row, float pixel_width) {
    InkStyle ink = table[row].ink;
    uint wanted = table[row].wanted;
    bool is_outline = line.kind == LINE_SILHOUETTE || line.kind == LINE_BORDER;
    bool was_tiny = has(wanted, INK_MERGED_FACES) && !has(edge.flags, EDGE_HARD | EDGE_OPEN);
    bool may_be_noise = has(line.flags, PIECE_SMOOTH) || was_tiny || has_tiny_faces(edge, pixel_width, ink.half_width);
    may_be_noise = may_be_noise && has(wanted, INK_SIMPLIFIED);

    LinePiece piece;
    piece.pen = table[row].pen;
    piece.color = packUnorm4x8(ink_color(ink, edge.color * table[row].tint_color));
    piece.kind = line.kind;
    piece.flags = (line.flags & ~when(!may_be_noise, PIECE_MAY_BE_NOISE))
        | when(has(edge.flags, EDGE_PARTLY_CUT), PIECE_PARTLY_CUT)
        | when(has(wanted, INK_HIDDEN), PIECE_WANTS_HIDDEN);
    piece.inside = to_screen(globals.unit_to_clip * vec4(line.inside, 1.0));
    piece.depth_tolerance = line.depth_tolerance;
    piece.half_width = is_outline ? ink.half_width : ink.inner_half_width;
    piece.light_cosine = dot(line.normal, unit(globals.light.xyz - line.from.position * globals.light.w));
    piece.steps = 0;
    piece.significance = 1.0;
    piece.shown = 0;
    piece.hidden = 0;
    piece.outer = 0;
    piece.padding = 0;
    return piece;
}

void append(Line line, PlacedEdge edge, uint row) {
    vec4 whole_from = globals.unit_to_clip * vec4(line.from.position, 1.0);
    vec4 whole_to = globals.unit_to_clip * vec4(line.to.position, 1.0);
    vec2 part = part_in_view(whole_from, whole_to, table[row].margin);
    vec4 clip_from = mix(whole_from, whole_to, part.x);
    vec4 clip_to = mix(whole_from, whole_to, part.y);
    if (part.x >= part.y || min(clip_from.w, clip_to.w) <= LEAST_W) return;

    vec3 from = to_screen(clip_from);
    vec3 to = to_screen(clip_to);
    float pixels = distance(from.xy, to.xy);
    if (pixels <= 0.0 || pixels >= HUGE) return;

    uint count = uint(ceil(pixels / float(PIECE_STEPS)));
    uint first = atomicAdd(counts.candidates, count);
    uint end = min(first + count, candidates.length());
    atomicMax(counts.walk_groups.x, (end + GROUP_SIZE - 1) / GROUP_SIZE);

    LinePiece piece = piece_of(line, edge, row, globals.pixel_width * clip_from.w);
    piece.to = from;
    piece.to_anchor = mix(line.from.anchor, line.to.anchor, part.x);
    for (uint slot = first; slot < end; slot++) {
        float on_screen = float(slot + 1 - first) / float(count);
        float in_space = on_screen * clip_from.w / mix(clip_to.w, clip_from.w, on_screen);
        piece.from = piece.to;
        piece.from_anchor = piece.to_anchor;
        piece.to = mix(from, to, on_screen);
        piece.to_anchor = mix(line.from.anchor, line.to.anchor, mix(part.x, part.y, in_space));
        candidates[slot] = piece;
    }
}

// An edge may give a line of its own, and a part of a smooth contour.
struct Lines {
    Line own;
    Line contour;
};

Lines lines_of(PlacedEdge edge, uint row) {
    uint wanted = table[row].wanted;
    Lines lines = Lines(edge_line(edge, row, wanted), contour_line(edge, wanted));
    bool is_rim = has(edge.flags, EDGE_SMOOTH) && has(edge.flags, EDGE_OPEN);
    if (is_rim) lines.own = contour_to_corner(edge, lines.contour, wanted);
    return lines;
}

// Few edges are lines, and threads that run together all wait while any one appends. So each looks at several edges
// first, and then they append their few lines side by side.
void main() {
    uint first_item = start_item + gl_WorkGroupID.x * GROUP_SIZE * EDGES_A_THREAD + gl_LocalInvocationID.x;
    uint end = min(first_item + GROUP_SIZE * EDGES_A_THREAD, end_item);

    uint wanted_lines = 0;
    uint own_bit = 1;
    for (uint item = first_item; item < end; item += GROUP_SIZE) {
        uint row = row_of_item(item);
        Lines lines = lines_of(edge_of_item(row, item), row);
        wanted_lines |= when(lines.own.kind != NO_LINE, own_bit) | when(lines.contour.kind != NO_LINE, own_bit << 1);
        own_bit <<= 2;
    }

    while (wanted_lines != 0) {
        uint bit = findLSB(wanted_lines);
        wanted_lines &= wanted_lines - 1;
        uint item = first_item + bit / 2 * GROUP_SIZE;
        uint row = row_of_item(item);
        PlacedEdge edge = edge_of_item(row, item);
        Lines lines = lines_of(edge, row);
        Line line = lines.own;
        if (bit % 2 == 1) line = lines.contour;
        // The two loops may be compiled to round differently.
        if (line.kind != NO_LINE) append(line, edge, row);
    }
}
