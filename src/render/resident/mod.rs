//! What stays on the device from frame to frame, for any number of assets.

pub(super) mod edge_colors;
pub(super) mod edges;
pub(super) mod face_proxy;
pub(super) mod mesh;
pub(super) mod mesh_shading;
mod relief;
mod rig;
pub(super) mod textures;
mod upload;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use crate::asset::Asset;
use crate::gpu::Recording;
use crate::identity::Identity;
use crate::scene::pose::Pose;
use edges::EdgeCache;
use mesh::{GpuMesh, MeshNeeds};
use mesh_shading::ShadingCache;
use textures::Textures;

/// Once the device holds this much, a new asset pushes out those that its frame does not use.
const BUDGET_BYTES: u64 = 512 << 20;

/// A mesh keeps this many forms that no frame is using, so that styles can take turns.
const MOST_IDLE_FORMS: usize = 3;

/// By mesh index. A mesh has more than one form where instances or styles ask different things of it.
type AssetMeshes = HashMap<usize, Vec<Arc<GpuMesh>>>;

#[derive(Default)]
pub(super) struct Resident {
    assets: HashMap<Identity<Asset>, AssetMeshes>,
    pub shading: ShadingCache,
    pub edges: EdgeCache,
    pub textures: Textures,
}

impl Resident {
    /// Lets go of what no scene or style holds any more, and if need be of what `pose` does not use.
    pub fn make_room_for(&mut self, allocated_bytes: u64, pose: &Pose) {
        if allocated_bytes > BUDGET_BYTES {
            let assets: HashSet<_> = pose.instances.iter().map(|instance| Identity::of(instance.asset)).collect();
            if assets.iter().any(|asset| !self.assets.contains_key(asset)) {
                self.assets.retain(|asset, _| assets.contains(asset));
                let images = pose.instances.iter().flat_map(|instance| instance.images);
                self.textures.keep_only(&images.map(Identity::of).collect());
            }
        }
        self.assets.retain(|asset, _| asset.is_alive());
        self.shading.prune();
        self.edges.prune();
        self.textures.prune();
    }

    /// One of an asset's meshes, with at least the streams that `needs` asks for.
    pub fn mesh(
        &mut self,
        recording: &mut Recording,
        asset: &Arc<Asset>,
        index: usize,
        mut needs: MeshNeeds,
    ) -> Arc<GpuMesh> {
        let forms = self.assets.entry(Identity::of(asset)).or_default().entry(index).or_default();
        let is_alike =
            |form: &Arc<GpuMesh>| form.needs.primitives == needs.primitives && form.needs.smoothing == needs.smoothing;
        if let Some(found) = forms.iter().position(is_alike) {
            let old = &forms[found].needs;
            needs.uvs |= old.uvs;
            needs.tangents |= old.tangents;
            if needs == *old {
                return forms[found].clone();
            }
            forms.remove(found);
        }
        if forms.len() >= MOST_IDLE_FORMS
            && let Some(idle) = forms.iter().position(|form| Arc::strong_count(form) == 1)
        {
            forms.remove(idle);
        }
        let mesh = Arc::new(GpuMesh::upload(recording, &asset.meshes[index], needs));
        forms.push(mesh.clone());
        mesh
    }
}
