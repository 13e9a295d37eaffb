// Where one instance of a mesh is.

struct Placement {
    vec4 rows[3];
    // Of the inverse transpose. The first one's w is -1 for a mirror image.
    vec4 normal_rows[3];
};

vec3 place_point(vec4 rows[3], vec3 point) {
    vec4 p = vec4(point, 1.0);
    return vec3(dot(rows[0], p), dot(rows[1], p), dot(rows[2], p));
}

vec3 place_vector(vec4 rows[3], vec3 v) {
    return vec3(dot(rows[0].xyz, v), dot(rows[1].xyz, v), dot(rows[2].xyz, v));
}
