//! Sorts a pose's objects into those that one instanced draw can serve.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};

use glam::DMat3;

use crate::scene::instance::Visibility;
use crate::scene::pose::{Deformation, Object, Pose, PosedInstance};

/// Objects that differ only in where they are.
pub(super) struct Batch<'a> {
    /// The first object, whose mesh, materials and deformation the others share.
    pub first: &'a Object,
    /// Whether the objects' matrices turn the mesh inside out.
    pub is_mirrored: bool,
    pub objects: Vec<&'a Object>,
}

/// A key that is equal for instances that share their materials and images.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct MaterialsId {
    materials: usize,
    images: usize,
}

impl MaterialsId {
    pub fn of(instance: &PosedInstance) -> Self {
        Self { materials: instance.materials.as_ptr().addr(), images: instance.images.as_ptr().addr() }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key<'a> {
    mesh_address: usize,
    materials: MaterialsId,
    visibility: Visibility,
    is_mirrored: bool,
    deformation: Option<DeformationKey<'a>>,
}

/// Compares by value, so that the members of a crowd in one pose are skinned once.
#[derive(Clone, Copy, PartialEq)]
struct DeformationKey<'a>(&'a Deformation);

impl Eq for DeformationKey<'_> {}

impl Hash for DeformationKey<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write(bytemuck::cast_slice(&self.0.morph_weights));
        state.write(bytemuck::cast_slice(&self.0.joints));
    }
}

/// The batches come in the order of their first objects.
pub(super) fn batches<'a>(pose: &'a Pose) -> Vec<Batch<'a>> {
    let mut batches = Vec::new();
    let mut numbers = HashMap::new();
    let mut last: Option<(Key, usize)> = None;
    for object in &pose.objects {
        let is_mirrored = DMat3::from_mat4(object.object_to_world).determinant() < 0.0;
        let key = Key {
            mesh_address: std::ptr::from_ref(pose.mesh(object)).addr(),
            materials: MaterialsId::of(&pose.instances[object.instance]),
            visibility: object.visibility,
            is_mirrored,
            deformation: object.deformation.as_deref().map(DeformationKey),
        };
        // Like objects mostly come together, which spares most of the hashing.
        let number = match last {
            Some((last_key, number)) if last_key == key => number,
            _ => *numbers.entry(key).or_insert(batches.len()),
        };
        if number == batches.len() {
            batches.push(Batch { first: object, is_mirrored, objects: Vec::new() });
        }
        batches[number].objects.push(object);
        last = Some((key, number));
    }
    batches
}
