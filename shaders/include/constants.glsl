// Shared with Rust: build.rs turns each line of the form below into a constant.

// Features of any surface pipeline.
const uint HAS_UVS = 1 << 0;
const uint HAS_BASE_TEXTURE = 1 << 1;
const uint HAS_VERTEX_COLORS = 1 << 2;
const uint HAS_TANGENTS = 1 << 3;
const uint IS_SMOOTHED = 1 << 4;
const uint IS_BLENDED = 1 << 5;
const uint IS_DOUBLE_SIDED = 1 << 6;
const uint IS_POINTS = 1 << 7;
const uint HAS_GLOW = 1 << 8;
const uint HAS_POINT_LIGHT = 1 << 9;
const uint HAS_SHADOW = 1 << 10;
const uint HAS_NORMAL_MAP = 1 << 11;
const uint HAS_EMISSION_MAP = 1 << 12;
const uint HAS_RELIEF = 1 << 13;
const uint RELIEF_CONE = 1 << 14;
const uint RELIEF_HORIZON = 1 << 15;
const uint RELIEF_OFF = RELIEF_CONE | RELIEF_HORIZON;

// From bit 16 up, each shader has its own.
const uint CEL_SPECULAR = 1 << 16;
const uint CEL_EDGE_COLOR = 1 << 17;
const uint CEL_COLORED_AMBIENT = 1 << 18;
// The number of shades, where it is under 8.
const uint CEL_SHADES_SHIFT = 19;
// Half the shininess, where that is a whole number above 0.
const uint CEL_HALF_SHININESS_SHIFT = 22;

const uint TOON_RAMP = 1 << 16;
const uint TOON_FILL_LIGHTS = 1 << 17;
const uint TOON_ACCENTS = 1 << 18;
const uint TOON_HALFTONE = 1 << 19;
const uint TOON_HATCHING = 1 << 20;
const uint TOON_PAINT = 1 << 21;
const uint TOON_EMISSION = 1 << 22;
const uint TOON_TINT = 1 << 23;
const uint TOON_THRESHOLDS_SHIFT = 24;
// The first band that is light, which shadow takes away.
const uint TOON_FIRST_LIT_SHIFT = 27;

const uint MTOON_OUTLINE = 1 << 16;
const uint MTOON_SHADE_MAP = 1 << 17;
const uint MTOON_SHIFT_MAP = 1 << 18;
const uint MTOON_MATCAP = 1 << 19;
const uint MTOON_RIM_MAP = 1 << 20;
const uint MTOON_WIDTH_MAP = 1 << 21;
const uint MTOON_ANIMATION_MAP = 1 << 22;

const uint DATA_DEPTH = 1 << 16;

const uint FINISH_INK = 1 << 16;
const uint FINISH_PALETTE = 1 << 17;
const uint FINISH_SAMPLES_SHIFT = 18;

// What an edge is, in the top byte of its `look`.
const uint EDGE_HARD = 1 << 24;
const uint EDGE_OPEN = 1 << 25;
const uint EDGE_BETWEEN_MATERIALS = 1 << 26;
const uint EDGE_NOISE = 1 << 27;
const uint EDGE_PARTLY_CUT = 1 << 28;
const uint EDGE_OF_SOLID = 1 << 29;

// What a material asks of the ink.
const uint INK_SILHOUETTES = 1 << 0;
const uint INK_BORDERS = 1 << 1;
const uint INK_MATERIAL_BORDERS = 1 << 2;
const uint INK_DOUBLE_SIDED = 1 << 3;
const uint INK_SEEN_FROM_OUTSIDE = 1 << 4;

const uint GROUP_SIZE = 128;
// The most threads along one axis of a dispatch.
const uint ROW_THREADS = 1 << 21;
// A position, and a normal with its bulge as four 16-bit numbers.
const uint VERTEX_WORDS = 5;
