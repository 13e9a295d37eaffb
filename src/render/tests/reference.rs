//! A ray caster that shares nothing with the renderer, for the expected pictures.

use glam::{DMat3, DMat4, DVec2, DVec3};

use crate::geometry::mesh::Primitive;
use crate::{Light, View};

/// A vertex in world space, as the techniques name its vectors.
#[derive(Clone, Copy)]
pub struct Vertex {
    pub n: DVec3,
    pub to_eye: DVec3,
    pub e: DVec3,
    pub l: DVec3,
    pub uv: DVec2,
    pub tangent: DVec3,
}

/// Where a ray met a triangle.
pub struct Hit([(Vertex, f64); 3]);

impl Hit {
    /// A per-vertex value, interpolated.
    pub fn vector(&self, value: impl Fn(&Vertex) -> DVec3) -> DVec3 {
        self.0.iter().map(|(vertex, weight)| value(vertex) * *weight).sum()
    }

    pub fn number(&self, value: impl Fn(&Vertex) -> f64) -> f64 {
        self.vector(|vertex| DVec3::splat(value(vertex))).x
    }
}

/// What each pixel's centre sees, row by row. The view needs an exact camera and light.
pub fn cast(primitive: &Primitive, matrix: DMat4, view: &View) -> Vec<Option<Hit>> {
    let (eye, target) = (DVec3::from(view.camera.position.unwrap()), DVec3::from(view.camera.target.unwrap()));
    let forward = (target - eye).normalize();
    let right = forward.cross(DVec3::Y).normalize();
    let normal_matrix = DMat3::from_mat4(matrix).inverse().transpose();
    let points: Vec<DVec3> =
        primitive.positions.iter().map(|position| matrix.transform_point3(position.as_dvec3())).collect();
    let vertex = |index: usize| {
        let to_eye = if view.camera.orthographic { -forward } else { eye - points[index] };
        let to_light = match view.light {
            Light::Position(position) => DVec3::from(position) - points[index],
            Light::Direction(direction) => direction.into(),
            Light::Key => unreachable!(),
        };
        Vertex {
            n: (normal_matrix * primitive.normals[index].as_dvec3()).normalize(),
            to_eye,
            e: to_eye.normalize(),
            l: to_light.normalize(),
            uv: primitive.uvs[0][index].as_dvec2(),
            tangent: matrix.transform_vector3(DVec3::X).normalize(),
        }
    };
    let ray = |x: u32, y: u32| {
        let from_centre = DVec2::new(
            f64::from(x) + 0.5 - f64::from(view.width) / 2.0,
            f64::from(view.height) / 2.0 - f64::from(y) - 0.5,
        );
        let offset = (right * from_centre.x + right.cross(forward) * from_centre.y) / f64::from(view.height)
            * 2.0
            * (view.camera.fov / 2.0).to_radians().tan();
        if view.camera.orthographic { (eye + offset * eye.distance(target), forward) } else { (eye, forward + offset) }
    };
    let triangles: Vec<_> = primitive.triangles().iter().map(|corners| corners.map(|corner| corner as usize)).collect();
    let balls: Vec<_> = triangles
        .iter()
        .map(|&[a, b, c]| (points[a], points[a].distance(points[b]).max(points[a].distance(points[c]))))
        .collect();
    let mut hits = Vec::new();
    for y in 0..view.height {
        // Only the triangles near the plane of this row's rays can be hit.
        let (origin, direction) = ray(0, y);
        let row_normal = direction.cross(right).normalize();
        let near: Vec<_> = triangles
            .iter()
            .zip(&balls)
            .filter(|(_, ball)| (ball.0 - origin).dot(row_normal).abs() <= ball.1)
            .collect();
        hits.extend((0..view.width).map(|x| {
            let (origin, direction) = ray(x, y);
            let meet = |&(&[a, b, c], _): &(&[usize; 3], _)| {
                let [u, v, distance] = (DMat3::from_cols(points[b] - points[a], points[c] - points[a], -direction)
                    .inverse()
                    * (origin - points[a]))
                    .to_array();
                (u >= 0.0 && v >= 0.0 && u + v <= 1.0).then_some((distance, [(a, 1.0 - u - v), (b, u), (c, v)]))
            };
            let nearest = near.iter().filter_map(meet).min_by(|a, b| a.0.total_cmp(&b.0))?;
            Some(Hit(nearest.1.map(|(index, weight)| (vertex(index), weight))))
        }));
    }
    hits
}
