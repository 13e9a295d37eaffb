// The work of one dispatch that looks for ink: a table, each of whose rows is some edges in some places.

// From a to b. The face that runs that way has its third corner at c, and the other face at d.
// An intersection's c and d lie in the planes of the faces that cross.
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
    // The row has an item for each of its edges in each of its places.
    uint first_item;
    uint first_edge;
    uint edge_count;
    uint first_placement;
    uint first_position_word;
    // An index into the picture's pens.
    uint pen;
    // How far past the picture its lines may lie and still reach into it, in pixels.
    float margin;
    vec2 padding;
};

layout(push_constant) uniform EdgeTableSize {
    uint row_count;
    // The items that this dispatch does.
    uint start_item;
    uint end_item;
};
layout(binding = 1) readonly buffer EdgeTable { EdgeRow table[]; };
layout(binding = 2) readonly buffer Points { uint points[]; };
layout(binding = 3) readonly buffer Edges { Edge edges[]; };
layout(binding = 4) readonly buffer Objects { ObjectMatrices placements[]; };

// By binary search.
uint row_of_item(uint item) {
    uint low = 0;
    uint high = row_count;
    while (high - low > 1) {
        uint middle = (low + high) / 2;
        if (table[middle].first_item <= item) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

// One point of an edge or of its faces.
struct Corner {
    // In unit space.
    vec3 position;
    // In the mesh's own space, but at unit space's scale.
    vec3 anchor;
    // In unit space. Only smooth patches have one.
    vec3 normal;
};

// An edge and its two faces' other corners.
struct PlacedEdge {
    Corner a;
    Corner b;
    Corner c;
    Corner d;
    vec3 color;
    uint flags;
};

Corner corner_at(uint word, ObjectMatrices placement) {
    vec3 position = uintBitsToFloat(uvec3(points[word], points[word + 1], points[word + 2]));
    vec3 normal = vec3(unpackSnorm2x16(points[word + 3]), unpackSnorm2x16(points[word + 4]).x);
    vec3 x = placement.rows[0].xyz;
    vec3 y = placement.rows[1].xyz;
    vec3 z = placement.rows[2].xyz;
    vec3 scales = sqrt(x * x + y * y + z * z);
    return Corner(place_point(placement.rows, position), position * scales, place_normal(placement, normal));
}

PlacedEdge edge_of_item(uint row, uint item) {
    uint in_row = item - table[row].first_item;
    uint edge_count = table[row].edge_count;
    uint place = in_row / edge_count;
    Edge edge = edges[table[row].first_edge + in_row - place * edge_count];
    ObjectMatrices placement = placements[table[row].first_placement + place];
    uvec4 words = table[row].first_position_word + uvec4(edge.a, edge.b, edge.c, edge.d) * VERTEX_WORDS;

    PlacedEdge placed;
    placed.a = corner_at(words.x, placement);
    placed.b = corner_at(words.y, placement);
    placed.c = corner_at(words.z, placement);
    placed.d = corner_at(words.w, placement);
    placed.color = unpackUnorm4x8(edge.color_and_flags).rgb;
    placed.flags = bitfieldExtract(edge.color_and_flags, 24, 8);
    return placed;
}
