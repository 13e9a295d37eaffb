//! All that a frame may draw, with what it needs on the device.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use glam::{DMat4, DVec3};

use super::batches::{self, Batch, MaterialsId};
use super::detail;
use super::job::Job;
use super::materials::{BoundMaterial, with_filter};
use super::object_matrices::ObjectMatrices;
use super::resident::Resident;
use super::resident::edges::{EdgeRequest, GpuEdges};
use super::resident::face_proxy::FaceProxy;
use super::resident::mesh::{Appearance, GpuMesh, MOST_CHORD_HEIGHT, MeshNeeds, Smoothing};
use super::resident::mesh_shading::{MeshShading, ShadingRequest};
use super::styles::StyleContext;
use super::texture_levels::UnreadLevels;
use super::unit_space::UnitShot;
use crate::Result;
use crate::analysis::{Analyses, Model};
use crate::geometry::mesh::{Mesh, Topology};
use crate::geometry::prepared::Tessellation;
use crate::geometry::{Bounds, denoise};
use crate::gpu::{Binding, BindingSet, Recording, Tuning};
use crate::scene::instance::Visibility;
use crate::scene::pose::{Deformation, Object, Pose};
use crate::style::settings::Detail;

pub(super) struct DrawList<'a> {
    pub materials: Vec<BoundMaterial<'a>>,
    pub batches: Vec<DrawBatch<'a>>,
    /// Fills a texture binding that a pipeline's features leave unread.
    pub blank: Binding,
}

/// Objects that share a mesh, its deformation and its materials.
pub(super) struct DrawBatch<'a> {
    pub source: &'a Mesh,
    pub mesh: Arc<GpuMesh>,
    /// The mesh's UVs and colours, as its morphs leave them.
    pub appearance: Appearance,
    /// For each primitive, an index into the list's materials.
    pub materials: Vec<usize>,
    pub visibility: Visibility,
    pub deformation: Option<&'a Deformation>,
    /// The objects' matrices and the joints together turn the mesh inside out.
    pub is_clockwise: bool,
    pub objects: Vec<&'a Object>,
    /// Each object's matrices, in the order of `objects`.
    pub placements: Vec<ObjectMatrices>,
    /// The box around the deformed mesh, in the space of its vertices.
    pub bounds: Bounds,
    /// Where its materials ask for a face or for contact shading, and it has either.
    pub shading: Option<Arc<MeshShading>>,
    /// The contact volume as set 3, if a material reads it.
    pub contact_set: Option<BindingSet>,
    /// The mesh's edges, if any of its materials has strokes.
    pub edges: Option<Arc<GpuEdges>>,
}

impl<'a> DrawList<'a> {
    pub fn has_only_triangles(&self) -> bool {
        let mut primitives = self.batches.iter().flat_map(|batch| &batch.source.primitives);
        primitives.all(|primitive| primitive.topology == Topology::Triangles)
    }

    /// Uploads whatever is not on the device yet.
    pub fn new(
        recording: &mut Recording,
        tuning: &Tuning,
        resident: &mut Resident,
        analyses: &mut Analyses,
        job: &'a Job,
        pose: &'a Pose,
        unit: &UnitShot,
    ) -> Result<Self> {
        let mut list = Self { materials: Vec::new(), batches: Vec::new(), blank: resident.textures.blank(recording) };
        let mut material_numbers = HashMap::new();
        let mut contact_sets = HashMap::new();
        let mut edge_requests = Vec::new();
        let mut batches_with_edges = Vec::new();

        let batches = batches::batches(pose);
        let unread_levels = match job.style.settings.detail {
            Detail::Auto => UnreadLevels::of(job, unit, pose, &batches),
            Detail::Full => UnreadLevels::default(),
        };
        for batch in batches {
            let object = batch.first;
            let instance = &pose.instances[object.instance];
            let source = pose.mesh(object);
            let model = analyses.model(&job.scene.instances[object.instance]);

            let mut materials = Vec::new();
            for primitive in &source.primitives {
                let entry = material_numbers.entry((MaterialsId::of(instance), primitive.material));
                if let Entry::Vacant(_) = entry {
                    let material = &instance.materials[primitive.material];
                    let settings = job.style.resolve(material);
                    let mut context = StyleContext {
                        recording,
                        tuning,
                        textures: &mut resident.textures,
                        unread_levels: &unread_levels,
                        job,
                        model: &model,
                        material: &with_filter(material, settings.surface.filter),
                        images: instance.images,
                        settings: &settings,
                    };
                    list.materials.push(BoundMaterial::new(&mut context, material, &settings)?);
                }
                materials.push(*entry.or_insert(list.materials.len() - 1));
            }

            let bound = || materials.iter().map(|&number| &list.materials[number]);
            let may_merge = bound().all(|material| material.settings.detail == Detail::Auto);
            let tessellation = detail::tessellation(job, unit, &batch, source, may_merge);
            let needs = mesh_needs(&model, object.mesh, tessellation, bound());
            let mesh = resident.mesh(recording, instance.asset, object.mesh, needs);
            let shading = resident.shading.get(recording, &model, object.mesh, &mesh, shading_request(job, bound()));
            let mut contact_set = None;
            if bound().any(|material| material.program.reads_mesh_shading) {
                contact_set =
                    Some(resident.shading.bind_contact_volume(recording, shading.as_deref(), &mut contact_sets));
            }
            if object.visibility == Visibility::Shown && bound().any(BoundMaterial::has_strokes) {
                edge_requests.push(EdgeRequest {
                    instance: &job.scene.instances[object.instance],
                    source,
                    mesh: mesh.clone(),
                    faces: shading.clone().filter(|shading| shading.faces.iter().any(Option::is_some)),
                });
                batches_with_edges.push(list.batches.len());
            }
            let morph_weights = object.deformation.as_ref().map_or(&[][..], |deformation| &deformation.morph_weights);
            let appearance = mesh.morphed_appearance(recording, source, morph_weights);
            list.batches.push(DrawBatch {
                shading,
                contact_set,
                ..DrawBatch::new(batch, source, mesh, appearance, materials, unit)
            });
        }

        for (batch, edges) in batches_with_edges.into_iter().zip(resident.edges.get(recording, &edge_requests)?) {
            list.batches[batch].edges = Some(edges);
        }
        Ok(list)
    }

    pub fn triangle_count(&self) -> u64 {
        self.batches.iter().map(|batch| (batch.source.triangle_count() * batch.placements.len()) as u64).sum()
    }
}

/// `materials` has one for each primitive.
fn mesh_needs<'a>(
    model: &Model,
    mesh: usize,
    tessellation: Tessellation,
    materials: impl Iterator<Item = &'a BoundMaterial<'a>> + Clone,
) -> MeshNeeds {
    let may_be_noisy = model.instance.asset.meshes[mesh].triangle_count() >= denoise::FEWEST_TRIANGLES;
    let model_radius = if may_be_noisy { model.rest().radius_in(mesh) } else { 0.0 };
    MeshNeeds {
        uvs: materials.clone().any(BoundMaterial::needs_uvs),
        tangents: materials.clone().any(BoundMaterial::needs_tangents),
        primitives: materials.clone().map(BoundMaterial::primitive_needs).collect(),
        smoothing: Smoothing {
            tessellation,
            bump_radii: materials.map(|material| material.program.shading.bump_radius * model_radius).collect(),
        },
    }
}

fn shading_request<'a>(job: &Job, materials: impl Iterator<Item = &'a BoundMaterial<'a>> + Clone) -> ShadingRequest {
    let has_contact = materials.clone().any(|material| material.program.shading.contact);
    ShadingRequest {
        faces: materials.map(|material| material.program.shading.face).collect(),
        contact_reach: if has_contact { job.style.settings.contact.reach } else { 0.0 },
    }
}

impl<'a> DrawBatch<'a> {
    fn new(
        batch: Batch<'a>,
        source: &'a Mesh,
        mesh: Arc<GpuMesh>,
        appearance: Appearance,
        materials: Vec<usize>,
        unit: &UnitShot,
    ) -> Self {
        let deformation = if mesh.rig.is_some() { batch.first.deformation.as_deref() } else { None };
        let root_joint = root_joint(deformation);
        let rest = source.extent().bounds;
        // The pose pass puts the origin back.
        let (origin, bounds) = match deformation {
            Some(deformation) => (DVec3::ZERO, deformed_bounds(rest, deformation, &mesh.prepared.morph_reaches)),
            None => (mesh.prepared.origin.as_dvec3(), rest),
        };

        let chord_scale = f64::from(MOST_CHORD_HEIGHT) * rest.radius() * root_joint.x_axis.length();
        let mut placements = Vec::with_capacity(batch.objects.len());
        for object in &batch.objects {
            let mut vertex_to_unit = unit.world_to_unit * object.object_to_world;
            vertex_to_unit.w_axis = vertex_to_unit * origin.extend(1.0);
            placements.push(ObjectMatrices::new(vertex_to_unit, chord_scale));
        }

        Self {
            source,
            mesh,
            appearance,
            materials,
            visibility: batch.first.visibility,
            deformation,
            is_clockwise: batch.is_mirrored != (root_joint.determinant() < 0.0),
            objects: batch.objects,
            placements,
            bounds: Bounds { min: bounds.min - origin, max: bounds.max - origin },
            shading: None,
            contact_set: None,
            edges: None,
        }
    }

    /// The proxy is all zeros for a primitive without a face.
    pub fn face_proxy(&self, primitive: usize) -> FaceProxy {
        match self.shading.as_ref().and_then(|shading| shading.faces[primitive].as_ref()) {
            Some(face) => FaceProxy::posed(&face.proxy, self.deformation, self.mesh.prepared.origin.as_dvec3()),
            None => FaceProxy::default(),
        }
    }

    /// About where a point of the rest shape goes in object space.
    pub fn approximately_deformed(&self, point: DVec3) -> DVec3 {
        root_joint(self.deformation).transform_point3(point)
    }

    /// Whether some joints turn their part of the mesh inside out and others do not.
    pub fn has_mixed_winding(&self) -> bool {
        let Some(deformation) = self.deformation else { return false };
        let mirrors = |joint: &DMat4| joint.determinant() < 0.0;
        deformation.joints.iter().any(mirrors) && !deformation.joints.iter().all(mirrors)
    }
}

/// The first joint's matrix stands for the whole skin's, where an estimate will do.
fn root_joint(deformation: Option<&Deformation>) -> DMat4 {
    deformation.and_then(|deformation| deformation.joints.first()).copied().unwrap_or(DMat4::IDENTITY)
}

/// A skinned vertex lies between the places that its joints would each take it to.
fn deformed_bounds(rest: Bounds, deformation: &Deformation, morph_reaches: &[f32]) -> Bounds {
    let reach: f32 =
        deformation.morph_weights.iter().zip(morph_reaches).map(|(weight, reach)| weight.abs() * reach).sum();
    let morphed = Bounds { min: rest.min - f64::from(reach), max: rest.max + f64::from(reach) };
    let mut bounds = morphed;
    for joint in &deformation.joints {
        for corner in morphed.corners() {
            bounds.include(joint.transform_point3(corner));
        }
    }
    bounds
}
