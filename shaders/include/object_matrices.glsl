// Where one object is in unit space.

struct ObjectMatrices {
    // Of the affine matrix.
    vec4 rows[3];
    // The rows of the matrix for normals.
    vec3 normal_x;
    // -1 for a mirror image.
    float handedness;
    vec3 normal_y;
    // What a vertex's chord height of 1 comes to.
    float chord_scale;
    vec3 normal_z;
    float padding;
};

vec3 place_point(vec4 rows[3], vec3 point) {
    vec4 p = vec4(point, 1.0);
    return vec3(dot(rows[0], p), dot(rows[1], p), dot(rows[2], p));
}

vec3 place_vector(vec4 rows[3], vec3 v) {
    return vec3(dot(rows[0].xyz, v), dot(rows[1].xyz, v), dot(rows[2].xyz, v));
}

vec3 place_normal(ObjectMatrices placement, vec3 n) {
    return unit(vec3(dot(placement.normal_x, n), dot(placement.normal_y, n), dot(placement.normal_z, n)));
}
