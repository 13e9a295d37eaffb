// A straight piece of a line, short enough for one thread to walk.

// What the walk along a piece of line must know.
const uint PIECE_PARTLY_CUT = 1 << 3;
const uint PIECE_OUT_OF_SIGHT = 1 << 4;
const uint PIECE_WANTS_HIDDEN = 1 << 5;
// The most steps along a piece. Each is at most a pixel long, and has a bit in a word.
const uint PIECE_STEPS = 32;

struct LinePiece {
    // Pixels, and depth.
    vec3 from;
    uint pen;
    vec3 to;
    // The ink's, as four bytes.
    uint color;
    vec3 from_anchor;
    // One of the LINE_ kinds.
    uint kind;
    vec3 to_anchor;
    // PIECE_ flags.
    uint flags;
    // A point in its face, as `from` is. A smooth contour's lies just inside the surface.
    vec3 inside;
    // How many pixels' widths it may lie behind what is drawn and still show.
    float depth_tolerance;
    float half_width;
    // The cosine between the surface's normal and the light.
    float light_cosine;
    // The walk fills in the rest. It takes this many even steps.
    uint steps;
    float significance;
    // A bit for each step: in sight, behind a surface, and beside the background.
    uint shown;
    uint hidden;
    uint outer;
    uint padding;
};

// What the two dispatches count. It begins with the second one's arguments.
struct LineCounts {
    uvec3 walk_groups;
    uint candidates;
    uvec3 padding;
    uint found;
};

bool has(uint flags, uint flag) {
    return (flags & flag) != 0;
}

uint when(bool condition, uint flag) {
    return condition ? flag : 0;
}
