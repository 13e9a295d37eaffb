//! What lies under a place in a picture.

use glam::{DVec2, DVec3};

use super::pose::{Object, Pose};
use super::viewpoint::Viewpoint;
use crate::asset::Lens;
use crate::asset::material::Material;
use crate::geometry::mesh::Primitive;

impl Pose<'_> {
    /// The nearest triangle's material. `place` is right and up from the picture's centre, in halves of its height.
    pub fn material_at(&self, viewpoint: &Viewpoint, place: DVec2) -> Option<&Material> {
        let ray = PickRay::through(viewpoint, place);
        let mut nearest = None;
        let mut least_distance = f64::INFINITY;
        for object in &self.objects {
            for primitive in &self.mesh(object).primitives {
                let material = &self.instances[object.instance].materials[primitive.material];
                let distance = ray.distance_to(object, primitive);
                if distance < least_distance && !material.is_outline_shell {
                    least_distance = distance;
                    nearest = Some(material);
                }
            }
        }
        nearest
    }
}

struct PickRay {
    origin: DVec3,
    direction: DVec3,
}

impl PickRay {
    fn through(viewpoint: &Viewpoint, place: DVec2) -> Self {
        let Viewpoint { eye, view_to_world, lens } = *viewpoint;
        match lens {
            Lens::Perspective { tan_half_fov } => {
                Self { origin: eye, direction: view_to_world * (place * tan_half_fov).extend(-1.0) }
            }
            Lens::Orthographic { half_height } => Self {
                origin: eye + view_to_world * (place * half_height).extend(0.0),
                direction: -view_to_world.z_axis,
            },
        }
    }

    /// The distance is infinite where the ray misses.
    fn distance_to(&self, object: &Object, primitive: &Primitive) -> f64 {
        let positions: Vec<DVec3> =
            (0..primitive.positions.len()).map(|vertex| object.position(primitive, vertex)).collect();
        let hit = |triangle: &[u32; 3]| self.hit(triangle.map(|corner| positions[corner as usize]));
        primitive.triangles().iter().filter_map(hit).fold(f64::INFINITY, f64::min)
    }

    /// Möller and Trumbore's test, from either side. A triangle that is edge-on gives no number, and so no hit.
    fn hit(&self, [a, b, c]: [DVec3; 3]) -> Option<f64> {
        let from_a = self.origin - a;
        let across = self.direction.cross(c - a);
        let along = from_a.cross(b - a);
        let determinant = (b - a).dot(across);

        let towards_b = from_a.dot(across) / determinant;
        let towards_c = self.direction.dot(along) / determinant;
        let distance = (c - a).dot(along) / determinant;
        let is_inside = towards_b >= 0.0 && towards_c >= 0.0 && towards_b + towards_c <= 1.0;
        (is_inside && distance > 0.0).then_some(distance)
    }
}
