//! Finding a model's face, and the smooth shape that it is shaded as.
//!
//! Most models have one material for everything, so names are not enough. The skin's colour is read where cheeks and
//! chin must be; the face is what the head carries of that colour, with the small pieces that lie on it.

use glam::{DMat3, DMat4, DVec3, Vec3};

use super::head::{Head, HeadTriangle, Island};
use super::rest_pose::RestPose;
use crate::asset::body_part::BodyPart;
use crate::geometry::Bounds;
use crate::geometry::mesh::Primitive;

/// Where the skin's colour is read, in heights of the head: across from its middle, and up from the chin.
const CHEEKS_ACROSS: [f32; 6] = [-0.15, -0.09, -0.03, 0.03, 0.09, 0.15];
const CHEEKS_UP: [f32; 5] = [0.1, 0.16, 0.22, 0.28, 0.34];
/// Displayed colours this near to each other are the same skin.
const SKIN_TOLERANCE: f32 = 0.16;
/// An island holds skin if that is this share of the island, or of all the skin. Otherwise it only shares the colour.
const LEAST_SKIN_SHARE: f32 = 0.25;
/// A head that is flat (within 2 degrees) over this share of its cheeks is a box, and stays one.
const FLAT_SHARE: f32 = 0.7;
const FLAT_COSINE: f32 = 0.9994;
/// A feature, such as an eye or a brow, is no larger than this share of the face's width.
const LARGEST_FEATURE: f64 = 0.5;
/// It stands out from the face by no more than this share of the face's width.
const FURTHEST_FEATURE: f64 = 0.08;
/// The proxy is taller than the face, so that the shade sweeps sideways and light from above leaves the chin lit.
const PROXY_STRETCH: f64 = 2.0;

pub(crate) struct Face {
    head: Head,
    /// The skin's colour, as displayed.
    skin_color: Vec3,
    /// The area of all the triangles that have the skin's colour.
    skin_area: f32,
    /// The box around the skin, in the head's space.
    bounds: Bounds,
}

/// An ellipsoid whose normals stand in for a surface's own. It is given in a mesh's space.
#[derive(Clone, Copy)]
pub(crate) struct Proxy {
    pub centre: DVec3,
    /// The ellipsoid's radii: to the figure's left, up and forwards.
    pub axes: DMat3,
    /// The joint that it moves with.
    pub joint: Option<usize>,
}

impl Face {
    pub(super) fn find(model: &RestPose) -> Option<Self> {
        let head = Head::of(model)?;
        let mut islands = Vec::new();
        for (index, mesh) in model.instance.asset.meshes.iter().enumerate() {
            for primitive in &mesh.primitives {
                islands.extend(head.part(model, index, primitive).islands);
            }
        }
        islands.retain(|island| island.named != Some(BodyPart::Hair));

        let is_named = islands.iter().any(|island| island.named == Some(BodyPart::Face));
        if !is_named && !model.instance.is_humanoid() {
            return None;
        }
        let cheeks = cheeks(&islands);
        if is_flat(&cheeks) {
            return None;
        }

        let mut face = Self { head, skin_color: commonest_color(&cheeks)?, skin_area: 0.0, bounds: Bounds::EMPTY };
        face.skin_area = islands.iter().map(|island| face.skin_area_of(island)).sum();
        let with_skin = islands.iter().filter(|island| face.has_skin(island));
        face.bounds =
            bounds_of(with_skin.flat_map(|island| &island.triangles).filter(|triangle| face.is_skin(triangle)));
        (face.width() > 0.0).then_some(face)
    }

    fn width(&self) -> f64 {
        self.bounds.max.x - self.bounds.min.x
    }

    fn is_skin(&self, triangle: &HeadTriangle) -> bool {
        triangle.color.distance(self.skin_color) < SKIN_TOLERANCE
    }

    fn skin_area_of(&self, island: &Island) -> f32 {
        island.triangles.iter().filter(|triangle| self.is_skin(triangle)).map(|triangle| triangle.area().length()).sum()
    }

    fn has_skin(&self, island: &Island) -> bool {
        let whole_area: f32 = island.triangles.iter().map(|triangle| triangle.area().length()).sum();
        self.skin_area_of(island) > LEAST_SKIN_SHARE * whole_area.min(self.skin_area)
    }

    /// Whether a box lies on the front of the face.
    fn holds(&self, bounds: Bounds) -> bool {
        let slack = FURTHEST_FEATURE * self.width();
        let is_within =
            bounds.min.cmpge(self.bounds.min - slack).all() && bounds.max.cmple(self.bounds.max + slack).all();
        is_within && bounds.centre().z > self.centre().z
    }

    /// Lists those of an island's triangles that are part of the face.
    fn triangles_in<'a>(&self, island: &'a Island) -> Vec<&'a HeadTriangle> {
        let bounds = bounds_of(&island.triangles);
        let is_feature = self.holds(bounds) && (bounds.max - bounds.min).max_element() < LARGEST_FEATURE * self.width();
        match island.named {
            Some(BodyPart::Hair) => Vec::new(),
            Some(BodyPart::Eye) => island.triangles.iter().collect(),
            _ if is_feature => island.triangles.iter().collect(),
            // What is not skin here is an eye or a mouth that is painted on it, or else hair.
            _ if self.has_skin(island) => {
                let is_face = |triangle: &&HeadTriangle| self.is_skin(triangle) || self.holds(bounds_of([*triangle]));
                island.triangles.iter().filter(is_face).collect()
            }
            _ => Vec::new(),
        }
    }

    /// A face that is only a mask has no back, so its centre is taken to lie half its width behind its front.
    fn centre(&self) -> DVec3 {
        let centre = self.bounds.centre();
        centre.with_z(centre.z.min(self.bounds.max.z - self.width() / 2.0))
    }

    /// For each vertex, how much it belongs to the face. It fades out down the neck. Empty if none does.
    pub fn weights(&self, model: &RestPose, mesh: usize, primitive: &Primitive) -> Vec<f32> {
        let part = self.head.part(model, mesh, primitive);
        let mut weights = Vec::new();
        for triangle in part.islands.iter().flat_map(|island| self.triangles_in(island)) {
            weights.resize(primitive.positions.len(), 0.0);
            for vertex in triangle.vertices {
                weights[vertex as usize] = (2.0 * part.holds[vertex as usize]).min(1.0);
            }
        }
        weights
    }

    pub fn proxy(&self, model: &RestPose, mesh: usize) -> Proxy {
        let height = self.width().max(self.bounds.max.y - self.bounds.min.y);
        let radii = DVec3::new(self.width(), PROXY_STRETCH * height, self.width()) / 2.0;
        Proxy::new(self.head.mesh_to_head(model, mesh), self.centre(), radii, self.head.joint(model, mesh))
    }
}

impl Proxy {
    /// `centre` and `radii` are in the space that `from_mesh` leads to.
    fn new(from_mesh: DMat4, centre: DVec3, radii: DVec3, joint: Option<usize>) -> Self {
        let to_mesh = Some(from_mesh.inverse()).filter(DMat4::is_finite).unwrap_or_default();
        Self {
            centre: to_mesh.transform_point3(centre),
            axes: DMat3::from_mat4(to_mesh) * DMat3::from_diagonal(radii),
            joint,
        }
    }

    /// Whether a line runs level across the lower middle of the front.
    pub fn is_along_mouth(&self, ends: [Vec3; 2]) -> bool {
        /// In radii of the proxy: the mouth's half width, the heights that it lies between, and its greatest slope.
        const HALF_WIDTH: f64 = 0.55;
        const HEIGHTS: std::ops::Range<f64> = -0.4..-0.12;
        const STEEPEST: f64 = 0.4;
        let to_proxy = self.axes.inverse();
        let [from, to] = ends.map(|end| to_proxy * (end.as_dvec3() - self.centre));
        let is_near = |end: DVec3| end.x.abs() < HALF_WIDTH && HEIGHTS.contains(&end.y) && end.z > 0.0;
        is_near(from) && is_near(to) && (to.y - from.y).abs() < STEEPEST * (to.x - from.x).abs()
    }

    /// A ball round a whole primitive, which moves with the joint that holds most of it.
    pub fn around(model: &RestPose, mesh: usize, primitive: &Primitive) -> Self {
        let mut holds: Vec<f32> = Vec::new();
        for (joint, weight) in primitive.drawn_vertices().flat_map(|vertex| primitive.influences(vertex)) {
            holds.resize(holds.len().max(usize::from(joint) + 1), 0.0);
            holds[usize::from(joint)] += weight;
        }
        let joint = (0..holds.len()).max_by(|&a, &b| holds[a].total_cmp(&holds[b]));

        let mesh_to_model = model.mesh_to_model(mesh, joint);
        let place = |vertex: usize| mesh_to_model.transform_point3(primitive.positions[vertex].as_dvec3());
        let bounds = Bounds::of(primitive.drawn_vertices().map(place)).or_unit();
        Self::new(mesh_to_model, bounds.centre(), DVec3::splat(bounds.radius()), joint)
    }
}

fn bounds_of<'a>(triangles: impl IntoIterator<Item = &'a HeadTriangle>) -> Bounds {
    Bounds::of(triangles.into_iter().flat_map(|triangle| triangle.corners).map(|corner| corner.as_dvec3()))
}

/// The triangles that are seen from the front at a grid of places on the lower face.
fn cheeks(islands: &[Island]) -> Vec<&HeadTriangle> {
    let triangles: Vec<&HeadTriangle> = islands.iter().flat_map(|island| &island.triangles).collect();

    // Hair may hang below the chin, but not down the middle in front.
    let mut profile = Bounds::EMPTY;
    for triangle in &triangles {
        let [a, b, c] = triangle.corners;
        if a.min(b).min(c).x <= 0.0 && a.max(b).max(c).x >= 0.0 {
            for corner in triangle.corners.into_iter().filter(|corner| corner.z >= 0.0) {
                profile.include(corner.as_dvec3());
            }
        }
    }
    let chin = profile.min.y as f32;
    let height = profile.max.y as f32 - chin;

    let mut seen = Vec::new();
    for across in CHEEKS_ACROSS {
        for up in CHEEKS_UP {
            let depth = |triangle: &HeadTriangle| triangle.depth_at(across * height, chin + up * height);
            let hits = triangles.iter().filter_map(|&triangle| Some((depth(triangle)?, triangle)));
            seen.extend(hits.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, triangle)| triangle));
        }
    }
    seen
}

fn is_flat(cheeks: &[&HeadTriangle]) -> bool {
    let normals: Vec<Vec3> = cheeks.iter().map(|triangle| triangle.area().normalize_or_zero()).collect();
    let alike = |normal: &Vec3| normals.iter().filter(|other| other.dot(*normal) > FLAT_COSINE).count();
    normals.iter().any(|normal| alike(normal) as f32 > FLAT_SHARE * normals.len() as f32)
}

fn commonest_color(cheeks: &[&HeadTriangle]) -> Option<Vec3> {
    let alike =
        |color: &Vec3| cheeks.iter().filter(|other| other.color.distance(*color) < SKIN_TOLERANCE / 2.0).count();
    cheeks.iter().map(|triangle| triangle.color).max_by_key(alike)
}
