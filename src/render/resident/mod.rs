//! What stays on the device from frame to frame, for any number of assets.

pub(super) mod edge_colors;
pub(super) mod edges;
pub(super) mod identity;
pub(super) mod mesh;
mod relief;
mod rig;
pub(super) mod textures;
mod upload;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use crate::Result;
use crate::asset::Asset;
use crate::gpu::{Frame, Gpu};
use crate::scene::pose::Pose;
use edges::EdgeCache;
use identity::Identity;
use mesh::{GpuMesh, MeshNeeds};
use textures::Textures;

/// Once the device holds this much, a new asset pushes out those that its frame does not use.
const BUDGET_BYTES: u64 = 512 << 20;

/// By mesh index. A mesh has more than one form only where instances give it different materials.
type AssetMeshes = HashMap<usize, Vec<Arc<GpuMesh>>>;

#[derive(Default)]
pub(super) struct Resident {
    assets: HashMap<Identity<Asset>, AssetMeshes>,
    pub edges: EdgeCache,
    pub textures: Textures,
}

impl Resident {
    /// Lets go of what no scene or style holds any more, and if need be of what `pose` does not use.
    pub fn make_room_for(&mut self, gpu: &Gpu, pose: &Pose) {
        if gpu.allocated_bytes() > BUDGET_BYTES {
            let assets: HashSet<_> = pose.instances.iter().map(|instance| Identity::of(instance.asset)).collect();
            if assets.iter().any(|asset| !self.assets.contains_key(asset)) {
                self.assets.retain(|asset, _| assets.contains(asset));
                let images = pose.instances.iter().flat_map(|instance| instance.images);
                self.textures.keep_only(&images.map(Identity::of).collect());
            }
        }
        self.assets.retain(|asset, _| asset.is_alive());
        self.edges.prune();
        self.textures.prune();
    }

    /// One of an asset's meshes, with at least the streams that `needs` asks for.
    pub fn mesh(
        &mut self,
        frame: &mut Frame,
        asset: &Arc<Asset>,
        index: usize,
        mut needs: MeshNeeds,
    ) -> Result<Arc<GpuMesh>> {
        let forms = self.assets.entry(Identity::of(asset)).or_default().entry(index).or_default();
        if let Some(found) = forms.iter().position(|form| form.needs.primitives == needs.primitives) {
            let old = &forms[found].needs;
            needs.uvs |= old.uvs;
            needs.tangents |= old.tangents;
            if needs == *old {
                return Ok(forms[found].clone());
            }
            forms.remove(found);
        }
        let mesh = Arc::new(GpuMesh::upload(frame, &asset.meshes[index], needs)?);
        forms.push(mesh.clone());
        Ok(mesh)
    }
}
