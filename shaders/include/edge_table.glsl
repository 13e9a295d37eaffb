// The work of one dispatch that looks for ink: a table, each of whose rows is some edges in some places.

// From a to b. The face that runs that way has its third corner at c, and the other face at d.
struct Edge {
    uint a;
    uint b;
    uint c;
    uint d;
    // Three bytes of the surface's displayed colour, and one of EDGE_ flags.
    uint color_and_flags;
};

struct EdgeRow {
    InkStyle ink;
    // The style's `color`, which the edges' own colours lack.
    vec3 tint_color;
    // -1 where the faces are wound clockwise.
    float winding;
    float crease_cosine;
    float fold_cosine;
    // INK_ flags.
    uint wanted;
    // The row has a thread for each of its edges in each of its places.
    uint first_thread;
    uint first_edge;
    uint edge_count;
    uint first_placement;
    uint first_position_word;
    uvec3 padding;
    uint position_words;
};

layout(push_constant) uniform EdgeTableSize {
    uint row_count;
    uint thread_count;
};
layout(binding = 2) readonly buffer EdgeTable { EdgeRow table[]; };
layout(binding = 3) readonly buffer Positions { float positions[]; };
layout(binding = 4) readonly buffer Edges { Edge edges[]; };
layout(binding = 5) readonly buffer Placements { Placement placements[]; };

// By binary search.
uint row_of_thread(uint thread) {
    uint low = 0;
    uint high = row_count;
    while (high - low > 1) {
        uint middle = (low + high) / 2;
        if (table[middle].first_thread <= thread) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

// An edge and its two faces' other corners, in unit space.
struct PlacedEdge {
    vec3 a;
    vec3 b;
    vec3 c;
    vec3 d;
    vec3 color;
    uint flags;
};

vec3 position_at(uint word) {
    return vec3(positions[word], positions[word + 1], positions[word + 2]);
}

PlacedEdge edge_of_thread(uint row, uint thread) {
    uint in_row = thread - table[row].first_thread;
    uint edge_count = table[row].edge_count;
    uint place = in_row / edge_count;
    Edge edge = edges[table[row].first_edge + in_row - place * edge_count];
    vec4 rows[3] = placements[table[row].first_placement + place].rows;
    uvec4 words = table[row].first_position_word + uvec4(edge.a, edge.b, edge.c, edge.d) * table[row].position_words;

    PlacedEdge placed;
    placed.a = place_point(rows, position_at(words.x));
    placed.b = place_point(rows, position_at(words.y));
    placed.c = place_point(rows, position_at(words.z));
    placed.d = place_point(rows, position_at(words.w));
    placed.color = unpackUnorm4x8(edge.color_and_flags).rgb;
    placed.flags = bitfieldExtract(edge.color_and_flags, 24, 8);
    return placed;
}
