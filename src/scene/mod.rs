//! Instances of assets, their poses, the camera and the light.

mod animation;
pub(crate) mod camera;
mod check;
mod clips;
mod compose;
mod file;
mod fit;
pub(crate) mod ground;
mod head_shape;
mod humanoid;
pub(crate) mod instance;
mod load;
mod mesh;
pub(crate) mod model_request;
mod morphs;
mod node_tree;
mod nodes;
mod pick;
mod placement;
mod portrait;
pub(crate) mod pose;
mod qualified_name;
#[cfg(test)]
mod tests;
mod textures;
pub(crate) mod viewpoint;

use std::collections::HashSet;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use glam::{DMat4, DVec3};

use crate::asset::material::Material;
use crate::asset::{Asset, Lens};
pub(crate) use file::{is_scene_file, is_toml, list_sources, read_scene_text};
use instance::Instance;
pub use mesh::TriangleMesh;
pub(crate) use node_tree::NodeTree;
pub use placement::Placement;
use pose::{Moment, Pose};
use viewpoint::Viewpoint;

/// Models and their poses. Cloning is cheap: the clones share the geometry, and so does the GPU.
///
/// Where a method takes the name of a node, material, morph or clip, `MODEL/NAME` means that of one model only.
#[derive(Clone)]
pub struct Scene {
    /// There is at least one. A parent comes before what is attached to it.
    pub(crate) instances: Vec<Instance>,
    /// The clip that was chosen for the whole scene, as an index into `animations()`.
    pub(crate) chosen_clip: Option<usize>,
    pub(crate) time: f64,
    /// In a frame of a film, this is the seconds since the film began. It runs on while `time` holds or loops.
    pub(crate) film_time: Option<f64>,
    /// This takes away each clip's travel over the ground.
    pub(crate) in_place: bool,
    /// The clips stop at their ends, so springs start from rest instead of as a loop would leave them.
    pub(crate) plays_once: bool,
    /// How a turntable turns the whole scene.
    pub(crate) scene_to_world: DMat4,
    pub(crate) origin: Arc<Origin>,
}

/// Where a scene came from.
#[derive(Clone)]
pub(crate) struct Origin {
    /// The name of the model's file or of the scene file.
    pub name: String,
    pub format: &'static str,
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
    /// Each file that was read or looked for. One may be listed more than once.
    pub sources: Vec<PathBuf>,
    /// The instances of the model, or of each `[[model]]` of the scene file, and then of each scene that was added.
    pub parts: Vec<Range<usize>>,
}

impl Scene {
    pub(crate) fn new(asset: Asset) -> Self {
        let origin = Origin {
            name: asset.name.clone(),
            format: asset.format,
            warnings: asset.warnings.clone(),
            notes: asset.notes.clone(),
            sources: asset.sources.clone(),
            parts: std::iter::once(0..1).collect(),
        };
        Self::of_instances(vec![Instance::new(Arc::new(asset))], origin)
    }

    fn of_instances(instances: Vec<Instance>, origin: Origin) -> Self {
        Self {
            instances,
            chosen_clip: None,
            time: 0.0,
            film_time: None,
            in_place: false,
            plays_once: false,
            scene_to_world: DMat4::IDENTITY,
            origin: Arc::new(origin),
        }
    }

    /// What was wrong with the files but did not stop them from loading, such as a missing texture.
    pub fn warnings(&self) -> &[String] {
        &self.origin.warnings
    }

    /// The least and the greatest corner of the box round all that is visible, as posed. `None` if nothing is.
    ///
    /// ```
    /// let cube = acetate::Scene::load("builtin:cube")?;
    /// let [least, greatest] = cube.bounds().unwrap();
    /// let height = greatest[1] - least[1];
    /// # assert!(height > 0.0);
    /// # acetate::Result::Ok(())
    /// ```
    pub fn bounds(&self) -> Option<[[f64; 3]; 2]> {
        let bounds = self.pose().bounds_where(|_| true);
        if bounds.is_empty() { None } else { Some([bounds.min.to_array(), bounds.max.to_array()]) }
    }

    /// The name of the model's file or of the scene file.
    pub(crate) fn name(&self) -> &str {
        &self.origin.name
    }

    /// What loading chose on the user's behalf.
    pub(crate) fn notes(&self) -> &[String] {
        &self.origin.notes
    }

    /// Each file that was read or looked for, once.
    pub(crate) fn sources(&self) -> Vec<PathBuf> {
        let mut seen = HashSet::new();
        self.origin.sources.iter().filter(|path| seen.insert(*path)).cloned().collect()
    }

    /// The first instance's asset.
    #[cfg(test)]
    pub(crate) fn asset(&self) -> &Arc<Asset> {
        &self.instances[0].asset
    }

    /// An asset that several instances share comes once.
    pub(crate) fn assets(&self) -> impl Iterator<Item = &Asset> {
        let mut seen = HashSet::new();
        let all = self.instances.iter().map(|instance| &*instance.asset);
        all.filter(move |asset| seen.insert(std::ptr::from_ref(*asset)))
    }

    /// The materials of every instance. Those that instances share come once.
    pub(crate) fn materials(&self) -> impl Iterator<Item = &Material> {
        let mut seen = HashSet::new();
        let lists = self.instances.iter().map(|instance| &*instance.materials);
        lists.filter(move |list| seen.insert(list.as_ptr())).flatten()
    }

    /// There is no camera here, so a character that is to look at it looks ahead.
    pub(crate) fn pose(&self) -> Pose<'_> {
        Pose::of(&self.instances, self.moment())
    }

    pub(crate) fn pose_seen_from(&self, viewpoint: &Viewpoint) -> Pose<'_> {
        /// An orthographic camera is this many times as far off as its picture is high.
        const FAR_OFF: f64 = 1e4;
        let behind_eye = match viewpoint.lens {
            Lens::Perspective { .. } => 0.0,
            Lens::Orthographic { half_height } => half_height * FAR_OFF,
        };
        let camera = viewpoint.eye + viewpoint.view_to_world.z_axis * behind_eye;
        Pose::of(&self.instances, Moment { camera: Some(camera), ..self.moment() })
    }

    fn moment(&self) -> Moment {
        Moment {
            time: self.time,
            longest_clip: self.clip_seconds(),
            in_place: self.in_place,
            plays_once: self.plays_once,
            scene_to_world: self.scene_to_world,
            camera: None,
        }
    }

    /// The scene turned about the vertical through `centre`, anticlockwise seen from above.
    pub(crate) fn turned(&self, centre: DVec3, degrees: f64) -> Self {
        let turn = DMat4::from_translation(centre)
            * DMat4::from_rotation_y(degrees.to_radians())
            * DMat4::from_translation(-centre);
        Self { scene_to_world: turn * self.scene_to_world, ..self.clone() }
    }
}

impl std::fmt::Debug for Scene {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Scene({:?})", self.name())
    }
}
