//! Works each part of a model's analysis out when it is first asked for, and keeps it.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use super::exposure;
use super::face::Face;
use super::rest_pose::{Layout, RestPose};
use crate::asset::material::Material;
use crate::asset::{Asset, TextureImage};
use crate::identity::Identity;
use crate::scene::instance::Instance;

#[derive(Default)]
pub(crate) struct Analysis {
    layout: OnceLock<Layout>,
    face: OnceLock<Option<Face>>,
    dark_tone: OnceLock<f32>,
}

/// An instance, and the analysis that it shares with all that look like it.
pub(crate) struct Model<'a> {
    pub instance: &'a Instance,
    pub analysis: Arc<Analysis>,
}

#[derive(Default)]
pub(crate) struct Analyses(HashMap<Key, Arc<Analysis>>);

/// All that an analysis depends on.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    asset: Identity<Asset>,
    materials: Identity<[Material]>,
    images: Identity<[Arc<TextureImage>]>,
}

impl Analyses {
    /// Forgets the models that no scene holds any more.
    pub fn prune(&mut self) {
        self.0.retain(|key, _| key.asset.is_alive() && key.materials.is_alive() && key.images.is_alive());
    }

    pub fn model<'a>(&mut self, instance: &'a Instance) -> Model<'a> {
        let key = Key {
            asset: Identity::of(&instance.asset),
            materials: Identity::of(&instance.materials),
            images: Identity::of(&instance.images),
        };
        Model { instance, analysis: self.0.entry(key).or_default().clone() }
    }
}

impl Model<'_> {
    pub fn rest(&self) -> RestPose<'_> {
        RestPose {
            instance: self.instance,
            layout: self.analysis.layout.get_or_init(|| Layout::of(&self.instance.asset)),
        }
    }

    pub fn face(&self) -> Option<&Face> {
        self.analysis.face.get_or_init(|| Face::find(&self.rest())).as_ref()
    }

    pub fn dark_tone(&self) -> f32 {
        *self.analysis.dark_tone.get_or_init(|| exposure::dark_tone(&self.rest()))
    }
}
