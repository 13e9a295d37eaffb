//! A ground that dwarfs what stands on it. The camera frames that subject, and lets the ground run out of the picture.

use std::collections::HashMap;

use glam::{DVec3, Vec3Swizzles};

use super::pose::{Object, Pose};
use crate::geometry::Bounds;

/// A huge ground is more than this many times as wide as its subject. A diorama's base is far less.
const LEAST_RATIO: f64 = 10.0;
/// A subject is at least this share as high as it is wide. Anything flatter is a detail of a flat model.
const LEAST_ASPECT: f64 = 0.1;
/// A slab with a level top may be this share of its width thick. A floor tile is thicker.
const THICKEST_SLAB: f64 = 0.011;
/// Any other ground is at most this share of its subject's height from its lowest point to its highest.
const MOST_RELIEF: f64 = 0.5;
/// Heights that differ by less than this share of the subject's are level.
const LEVEL: f64 = 0.05;
/// A ground covers at least this share of the rectangle round it. A square that is turned by 45 degrees covers half.
const LEAST_COVER: f64 = 0.4;
/// In a format for printing, what is thicker than this share of its width is the part's own plate.
const THINNEST_PLATE: f64 = 1e-4;

pub(crate) struct HugeGround {
    /// The subject cannot show below this height, even in a dip of the ground.
    floor: f64,
    /// What is lower than this belongs to the ground.
    ceiling: f64,
    /// A mesh may be both ground and subject. This maps its instance and node to the subject's points, in object space.
    merged: HashMap<(usize, usize), Vec<DVec3>>,
}

impl HugeGround {
    /// It goes by shape alone, so the ground may be one face, a grid, a slab, many tiles or part of the subject's mesh.
    pub fn find(pose: &Pose) -> Option<Self> {
        let mut whole = Bounds::EMPTY;
        let mut peak = DVec3::NEG_INFINITY;
        pose.visit_outline(|point| {
            whole.include(point);
            if point.y > peak.y {
                peak = point;
            }
        });
        if !Self::may_be_in(whole) {
            return None;
        }

        // The peak is the subject's, so whatever lies further from it than a subject is wide must be ground.
        let width = least_width(whole);
        let reach = width / LEAST_RATIO;
        let is_far = |point: DVec3| (point - peak).xz().abs().max_element() > reach;
        let level = pose.bounds_where(is_far).max.y;
        let height = peak.y - level;

        let thickness = level - whole.min.y;
        let is_for_printing = pose.instances.iter().all(|instance| matches!(instance.asset.format, "STL" | "3MF"));
        if is_for_printing && thickness > THINNEST_PLATE * width {
            return None;
        }

        let level_top = pose.bounds_where(|point| is_far(point) && point.y >= level - LEVEL * height);
        let is_slab = thickness <= THICKEST_SLAB * width && least_width(level_top) >= width / 2.0;
        if height <= 0.0 || !is_slab && thickness > MOST_RELIEF * height {
            return None;
        }

        let floor = level - thickness.min(MOST_RELIEF * height);
        let mut ground = Self { floor, ceiling: level + LEVEL * height, merged: HashMap::new() };
        let area = ground.separate(pose, reach);
        let mut subject = Bounds::EMPTY;
        visit_subject(pose, Some(&ground), |point| subject.include(point));
        let size = subject.max - subject.min;

        let is_dwarfed = size.max_element() < reach;
        let stands_up = height >= LEAST_ASPECT * size.xz().max_element();
        let is_solid = area >= LEAST_COVER * (whole.max - whole.min).xz().element_product();
        (is_dwarfed && stands_up && is_solid).then_some(ground)
    }

    /// Whether a scene of these bounds is flat enough to be worth the search.
    pub fn may_be_in(bounds: Bounds) -> bool {
        bounds.max.y - bounds.min.y < (1.0 + MOST_RELIEF) * least_width(bounds) / LEAST_RATIO
    }

    /// Fills in `merged` for the objects that are wider than `reach`. Returns the area of the ground, seen from above.
    fn separate(&mut self, pose: &Pose, reach: f64) -> f64 {
        let mut area = 0.0;
        for object in &pose.objects {
            let bounds = bounds_of(pose, object);
            let is_merged = bounds.max.y > self.ceiling && (bounds.max - bounds.min).max_element() > reach;
            let world_to_object = object.object_to_world.inverse();
            for corners @ [a, b, c] in pose.triangles_of(object) {
                if corners.iter().all(|corner| corner.y <= self.ceiling) {
                    area += (b - a).cross(c - a).y.abs() / 2.0;
                } else if is_merged {
                    let points = self.merged.entry((object.instance, object.node)).or_default();
                    points.extend(corners.map(|corner| world_to_object.transform_point3(corner)));
                }
            }
        }
        area
    }
}

/// Visits points whose convex hull is that of what stands on the ground; without a ground, that of the whole scene.
pub(crate) fn visit_subject(pose: &Pose, ground: Option<&HugeGround>, mut visit: impl FnMut(DVec3)) {
    let Some(ground) = ground else { return pose.visit_outline(visit) };
    let mut visit_above_ground = |point: DVec3| visit(point.with_y(point.y.max(ground.floor)));
    for object in &pose.objects {
        if let Some(points) = ground.merged.get(&(object.instance, object.node)) {
            for &point in points {
                visit_above_ground(object.object_to_world.transform_point3(point));
            }
        } else if bounds_of(pose, object).max.y > ground.ceiling {
            pose.visit_outline_of(object, &mut visit_above_ground);
        }
    }
}

fn least_width(bounds: Bounds) -> f64 {
    (bounds.max - bounds.min).xz().min_element()
}

fn bounds_of(pose: &Pose, object: &Object) -> Bounds {
    let mut bounds = Bounds::EMPTY;
    pose.visit_outline_of(object, |point| bounds.include(point));
    bounds
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Placement, Scene, TriangleMesh};

    /// A box, by the middle of its underside and its size.
    type Block = ([f32; 3], [f32; 3]);

    const HOUSE: Block = ([0.0; 3], [4.0, 3.0, 2.0]);

    fn mesh(blocks: &[Block]) -> Scene {
        const FACES: [[u32; 4]; 6] =
            [[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]];
        let mut mesh = TriangleMesh::default();
        for &(base, size) in blocks {
            let [base, size] = [base, size].map(|vector| glam::Vec3::from(vector).as_dvec3());
            let min = base - size.with_y(0.0) / 2.0;
            let first = mesh.positions.len() as u32;
            mesh.positions.extend(Bounds { min, max: min + size }.corners().map(|corner| corner.as_vec3().to_array()));
            for [a, b, c, d] in FACES.map(|face| face.map(|corner| first + corner)) {
                mesh.triangles.extend([[a, b, c], [a, c, d]]);
            }
        }
        Scene::from_mesh(&mesh).unwrap()
    }

    /// The size of what is framed on a huge ground. It is the same whether the blocks are one mesh or one each.
    fn subject_size(blocks: &[Block]) -> Option<[f64; 3]> {
        let mut apart = mesh(&blocks[..1]);
        for block in blocks[1..].chunks(1) {
            apart.add(&mesh(block), &Placement::default()).unwrap();
        }
        let [merged, apart] = [mesh(blocks), apart].map(|scene| {
            let pose = scene.pose();
            let mut bounds = Bounds::EMPTY;
            visit_subject(&pose, Some(&HugeGround::find(&pose)?), |point| bounds.include(point));
            Some((bounds.max - bounds.min).round().to_array())
        });
        assert_eq!(merged, apart);
        merged
    }

    fn slab(width: f32, thickness: f32) -> Block {
        ([0.0, -thickness, 0.0], [width, thickness, width])
    }

    /// Tiles 20 wide, whose tops differ in height by up to `relief`.
    fn tiles(relief: f32) -> Vec<Block> {
        let tile = |index: u8| {
            let [x, z] = [index % 9, index / 9].map(|step| 20.0 * (f32::from(step) - 4.0));
            ([x, -relief * f32::from(index % 7) / 6.0, z], [20.0, 0.0, 20.0])
        };
        (0..81).map(tile).collect()
    }

    #[test]
    fn a_house_is_found_on_any_huge_ground() {
        let at_the_corner = ([498.0, 0.0, 499.0], [1000.0, 0.0, 1000.0]);
        let grounds = [
            vec![slab(1000.0, 0.0)],
            vec![slab(50.0, 0.0)],
            vec![slab(1000.0, 10.0)],
            vec![at_the_corner],
            tiles(0.0),
            tiles(0.5),
        ];
        for ground in grounds {
            assert_eq!(subject_size(&[&ground[..], &[HOUSE]].concat()), Some([4.0, 3.0, 2.0]), "{:?}", ground[0]);
        }

        let in_a_dip = ([0.0, -1.0, 0.0], [4.0, 6.0, 2.0]);
        assert_eq!(subject_size(&[tiles(1.0), vec![in_a_dip]].concat()), Some([4.0, 6.0, 2.0]));

        let shed = ([10.0, 0.0, 0.0], [2.0, 1.0, 2.0]);
        assert_eq!(subject_size(&[slab(1000.0, 0.0), HOUSE, shed]), Some([13.0, 3.0, 2.0]));
    }

    #[test]
    fn a_printed_part_keeps_its_plate() {
        let has_ground_as_stl = |plate: Block| {
            let blocks = mesh(&[plate, HOUSE]);
            let pose = blocks.pose();
            let mut text = "solid part\n".to_owned();
            for corners in pose.triangles_of(&pose.objects[0]) {
                let vertices = corners.map(|corner| format!("vertex {} {} {}\n", corner.x, -corner.z, corner.y));
                text += &format!("facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n", vertices.concat());
            }
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("part.stl");
            std::fs::write(&path, text + "endsolid part\n").unwrap();
            HugeGround::find(&Scene::load(&path).unwrap().pose()).is_some()
        };
        assert!(!has_ground_as_stl(slab(200.0, 1.0)));
        assert!(has_ground_as_stl(slab(200.0, 0.0)));
    }

    #[test]
    fn a_flat_model_has_no_ground() {
        let far_house = ([300.0, 0.0, 0.0], HOUSE.1);
        let rug = ([0.0; 3], [8.0, 0.1, 8.0]);
        let cross = [([0.0; 3], [100.0, 0.0, 1.0]), ([0.0; 3], [1.0, 0.0, 100.0]), HOUSE];
        for (what, blocks) in [
            ("a bare plane", vec![slab(1000.0, 0.0)]),
            ("a diorama", vec![slab(20.0, 0.2), HOUSE]),
            ("a floor tile with a pebble", vec![slab(100.0, 5.0), HOUSE]),
            ("a terrain", tiles(8.0)),
            ("a terrain with a house", [tiles(8.0), vec![HOUSE]].concat()),
            ("houses far apart", vec![slab(1000.0, 0.0), HOUSE, far_house]),
            ("a floor with a rug", vec![slab(100.0, 0.0), rug]),
            ("a rotor", cross.to_vec()),
        ] {
            assert_eq!(subject_size(&blocks), None, "{what}");
        }
    }
}
