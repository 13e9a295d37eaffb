// Shared with Rust: build.rs turns each `const uint` here into a constant.

// The features of a pipeline that draws a surface.
const uint HAS_UVS = 1 << 0;
const uint HAS_BASE_TEXTURE = 1 << 1;
const uint HAS_VERTEX_COLORS = 1 << 2;
const uint HAS_TANGENTS = 1 << 3;
const uint IS_ANTIALIASED = 1 << 4;
const uint IS_BLENDED = 1 << 5;
const uint IS_DOUBLE_SIDED = 1 << 6;
const uint IS_POINTS = 1 << 7;
const uint HAS_GLOW = 1 << 8;
const uint HAS_POINT_LIGHT = 1 << 9;
const uint HAS_SHADOW = 1 << 10;
const uint HAS_NORMAL_MAP = 1 << 11;
const uint HAS_EMISSION_MAP = 1 << 12;
// A self-shadow map, and how it is read. With none of the three modes it only gives normals.
const uint HAS_RELIEF = 1 << 13;
const uint RELIEF_APERTURE = 1 << 14;
const uint RELIEF_CONE = 1 << 15;
const uint RELIEF_HORIZON = 1 << 16;
// For a pipeline that reads the surfaces' targets: each pixel's four samples are two by two texels.
const uint HAS_SAMPLE_GRID = 1 << 17;
// Vertex colours are interpolated as displayed, not in linear light.
const uint HAS_DISPLAY_GRADIENTS = 1 << 18;
// The fragment shader is given the model's own normal and its position, and then perhaps its normal map.
const uint HAS_MESH_NORMALS = 1 << 19;
const uint HAS_MESH_NORMAL_MAP = 1 << 20;

// What an edge is.
const uint EDGE_HARD = 1 << 0;
const uint EDGE_OPEN = 1 << 1;
const uint EDGE_BETWEEN_MATERIALS = 1 << 2;
const uint EDGE_NOISE = 1 << 3;
const uint EDGE_PARTLY_CUT = 1 << 4;
const uint EDGE_OF_SOLID = 1 << 5;
const uint EDGE_SMOOTH = 1 << 6;
const uint EDGE_ON_FACE = 1 << 7;

// What a material asks of the ink.
const uint INK_SILHOUETTES = 1 << 0;
const uint INK_BORDERS = 1 << 1;
const uint INK_MATERIAL_BORDERS = 1 << 2;
const uint INK_DOUBLE_SIDED = 1 << 3;
const uint INK_SEEN_FROM_OUTSIDE = 1 << 4;
const uint INK_SMOOTH_CONTOURS = 1 << 5;
const uint INK_HIDDEN = 1 << 6;
const uint INK_SIMPLIFIED = 1 << 7;
// The row's edges are intersections.
const uint INK_INTERSECTIONS = 1 << 8;
const uint INK_FACE_CREASES = 1 << 9;
// The row's faces were merged from tiny ones.
const uint INK_MERGED_FACES = 1 << 10;

// Why a line is drawn.
const uint LINE_SILHOUETTE = 0;
const uint LINE_BORDER = 1;
const uint LINE_CREASE = 2;
const uint LINE_MATERIAL_BORDER = 3;
const uint LINE_INTERSECTION = 4;

// A piece of line lies on faces so small that it may be a scan's noise. line_piece.glsl has its other flags.
const uint PIECE_MAY_BE_NOISE = 1 << 2;
// It is part of a smooth contour.
const uint PIECE_SMOOTH = 1 << 0;
// It lies on a hard edge that bends enough for a crease.
const uint PIECE_HARD_CREASE = 1 << 1;
// It is a silhouette edge of a smooth patch, which is drawn only where the contour has missed the outline.
const uint PIECE_FALLBACK = 1 << 6;

// The workgroup size that every device allows.
const uint GROUP_SIZE = 128;
// How many edges one thread looks at for ink. Each has two bits in a word.
const uint EDGES_A_THREAD = 16;
// The most threads that are put along one axis of a dispatch. Longer work goes on in further rows.
const uint ROW_THREADS = 1 << 21;
// A position, then a normal and a chord height as four 16-bit numbers.
const uint VERTEX_WORDS = 5;
