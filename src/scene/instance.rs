//! One use of an asset in a scene.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{DMat4, DVec3};

use crate::asset::Asset;
use crate::asset::TextureImage;
use crate::asset::clip::Clip;
use crate::asset::material::Material;
use crate::motion::{Animator, Bone, ClipId, PlayableClip};
use crate::names;
use crate::paths::model_name;

/// Clones share the asset, the materials and the images, and the renderer draws them together.
#[derive(Clone)]
pub(crate) struct Instance {
    /// The default is the file's stem. Inside a nested scene file the name is a path, such as `camp/hero`.
    pub name: String,
    pub asset: Arc<Asset>,
    /// A model without a parent node is placed in the scene's space.
    pub model_to_parent: DMat4,
    pub parent: Option<Parent>,
    pub animator: Animator,
    pub clip: Option<ClipId>,
    /// The model plays this when it lacks the clip that is chosen for the whole scene.
    pub default_clip: Option<ClipId>,
    /// The time in its clip, in place of the scene's.
    pub own_time: Option<f64>,
    /// Each node has an entry here.
    pub visibility: Vec<Visibility>,
    /// This flags each node that shows although its author hid it. It is empty if none does.
    pub revealed: Vec<bool>,
    /// The key is a node and a morph target. These weights win over the clip's.
    pub morphs: BTreeMap<(usize, usize), f32>,
    /// Each of the avatar's expressions has a weight here.
    pub expressions: Vec<f32>,
    pub relaxed: bool,
    pub springs: bool,
    pub look_at: Option<LookAt>,
    /// These are the asset's materials, with any textures swapped.
    pub materials: Arc<[Material]>,
    /// The textures of `materials` index these images.
    pub images: Arc<[Arc<TextureImage>]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LookAt {
    Camera,
    /// The point is in the world.
    Point(DVec3),
}

/// A node of an earlier instance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Parent {
    pub instance: usize,
    pub node: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Visibility {
    Shown,
    Hidden,
    /// It hides what is behind it and casts its shadow, but leaves the background where it is.
    Holdout,
    /// It only casts its shadow.
    ShadowOnly,
}

impl Instance {
    pub fn new(asset: Arc<Asset>) -> Self {
        let expression_count = asset.avatar.as_ref().map_or(0, |avatar| avatar.expressions.len());
        Self {
            name: model_name(&asset.name).to_owned(),
            model_to_parent: DMat4::IDENTITY,
            parent: None,
            animator: Animator::new(&asset),
            clip: None,
            default_clip: None,
            own_time: None,
            visibility: vec![Visibility::Shown; asset.nodes.len()],
            revealed: Vec::new(),
            morphs: BTreeMap::new(),
            expressions: vec![0.0; expression_count],
            relaxed: false,
            springs: true,
            look_at: None,
            materials: asset.materials.as_slice().into(),
            images: asset.images.as_slice().into(),
            asset,
        }
    }

    /// The clips that the model can play: its own, and those that were added.
    pub fn clips(&self) -> &[PlayableClip] {
        self.animator.clips()
    }

    pub fn chosen_clip(&self) -> Option<&PlayableClip> {
        self.clip.map(|clip| self.animator.clip(&self.asset, clip))
    }

    /// The material and visibility keys of the chosen clip. The later wins.
    pub fn appearance_keys(&self) -> impl Iterator<Item = &Clip> {
        self.clip.into_iter().flat_map(|clip| self.animator.appearance_keys(&self.asset, clip))
    }

    pub fn is_humanoid(&self) -> bool {
        self.animator.is_humanoid(&self.asset)
    }

    /// The index of the node that is this humanoid bone.
    pub fn bone(&self, bone: Bone) -> Option<usize> {
        self.animator.skeleton_map(&self.asset).node(bone)
    }

    /// Each bone's name and its node's. Empty for no humanoid.
    pub fn skeleton(&self) -> Vec<(String, &str)> {
        if !self.is_humanoid() {
            return Vec::new();
        }
        let named = |bone: Bone| Some((bone.name(), self.asset.nodes[self.bone(bone)?].name.as_str()));
        Bone::all().into_iter().filter_map(named).collect()
    }

    /// Whether a pattern matches its name, or the name of a scene file that it came in.
    pub fn is_called(&self, pattern: &str) -> bool {
        names::matches(pattern, &self.name) || self.name.split('/').any(|part| names::matches(pattern, part))
    }
}
