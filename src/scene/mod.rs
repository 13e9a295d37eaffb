//! Instances of assets, their poses, the camera and the light.

pub(crate) mod camera;
pub(crate) mod instance;
mod load;
pub(crate) mod pose;
pub(crate) mod viewpoint;

use std::sync::Arc;

use glam::{DMat4, DVec3};

use crate::asset::{Asset, Node, avatar};
use crate::{Error, Result, names};
use instance::{Instance, Visibility};
use pose::{Moment, Pose};

/// Models and their poses. Cloning is cheap: the clones share the geometry, and so does the GPU.
#[derive(Clone)]
pub struct Scene {
    /// Never empty. A parent comes before what is attached to it.
    pub(crate) instances: Vec<Instance>,
    pub(crate) time: f64,
    /// Takes away each clip's travel over the ground.
    pub(crate) in_place: bool,
    /// How a turntable turns the whole scene.
    pub(crate) scene_to_world: DMat4,
}

impl Scene {
    pub(crate) fn new(asset: Asset) -> Self {
        let instances = vec![Instance::new(Arc::new(asset))];
        Self { instances, time: 0.0, in_place: false, scene_to_world: DMat4::IDENTITY }
    }

    /// The first instance's.
    pub(crate) fn asset(&self) -> &Arc<Asset> {
        &self.instances[0].asset
    }

    /// The first instance's, as an index into `animations()`.
    pub(crate) fn clip(&self) -> Option<usize> {
        self.instances[0].clip
    }

    pub(crate) fn with_clip(&self, clip: Option<usize>) -> Self {
        let mut scene = self.clone();
        scene.instances[0].clip = clip;
        scene
    }

    /// The length of the longest chosen clip; 0 if there is none.
    pub(crate) fn clip_seconds(&self) -> f64 {
        self.instances.iter().filter_map(Instance::chosen_clip).map(|clip| clip.duration).fold(0.0, f64::max)
    }

    /// What was wrong with the file but did not stop it from loading, such as a missing texture.
    pub fn warnings(&self) -> &[String] {
        &self.asset().warnings
    }

    /// The name of each clip and its length in seconds.
    pub fn animations(&self) -> impl Iterator<Item = (&str, f64)> {
        self.instances[0].clips().iter().map(|clip| (clip.name.as_str(), clip.duration))
    }

    /// Chooses the clip that poses the model, by name or index.
    pub fn set_animation(&mut self, name: &str) -> Result<()> {
        self.instances[0].clip = Some(names::find("animation", name, self.animations().map(|(name, _)| name))?);
        Ok(())
    }

    /// Sets the time in seconds. A clip holds its first and last poses beyond its ends.
    pub fn set_time(&mut self, seconds: f64) -> Result<()> {
        self.time = finite("the time", seconds)?;
        Ok(())
    }

    /// Hides the nodes whose name or mesh's name matches `pattern` (with `*` and `?`, in any case), and all below them.
    pub fn hide(&mut self, pattern: &str) -> Result<()> {
        let picked = self.pick_nodes(&[pattern])?;
        self.instances[0]
            .visibility
            .iter_mut()
            .zip(picked)
            .filter(|each| each.1)
            .for_each(|each| *each.0 = Visibility::Hidden);
        Ok(())
    }

    /// Hides everything but the nodes that match one of `patterns`, as [`hide`](Self::hide) matches them.
    pub fn show_only(&mut self, patterns: &[&str]) -> Result<()> {
        let picked = self.pick_nodes(patterns)?;
        self.instances[0]
            .visibility
            .iter_mut()
            .zip(picked)
            .filter(|each| !each.1)
            .for_each(|each| *each.0 = Visibility::Hidden);
        Ok(())
    }

    /// Sets every morph target called `name`, whatever the clip says.
    pub fn set_morph(&mut self, name: &str, weight: f32) -> Result<()> {
        finite("a morph's weight", weight.into())?;
        let model = self.asset().clone();
        let meshes =
            model.nodes.iter().enumerate().filter_map(|(index, node)| Some((index, &model.meshes[node.mesh?])));
        let targets: Vec<(usize, usize, &str)> = meshes
            .flat_map(|(node, mesh)| {
                mesh.morph_names.iter().enumerate().map(move |(target, name)| (node, target, name.as_str()))
            })
            .collect();
        let found = targets[names::find("morph", name, targets.iter().map(|target| target.2))?].2;
        self.instances[0].morphs.extend(
            targets.iter().filter(|target| target.2 == found).map(|&(node, target, _)| ((node, target), weight)),
        );
        Ok(())
    }

    /// Sets a VRM expression, such as `happy` or `blink`, to a weight from 0 to 1.
    pub fn set_expression(&mut self, name: &str, weight: f32) -> Result<()> {
        if !(0.0..=1.0).contains(&weight) {
            return Err(Error::usage(format!("an expression's weight must be from 0 to 1, not {weight}")));
        }
        let expressions = &self.avatar("an expression")?.expressions;
        let by_alias =
            expressions.iter().position(|known| known.aliases.iter().any(|alias| alias.eq_ignore_ascii_case(name)));
        let by_name = names::find("expression", name, expressions.iter().map(|known| known.name.as_str()));
        let found = by_name.or_else(|error| by_alias.ok_or(error))?;
        self.instances[0].expressions[found] = weight;
        Ok(())
    }

    /// Lowers a VRM avatar's arms from the T-pose.
    pub fn relax(&mut self) -> Result<()> {
        self.avatar("the relaxed pose")?;
        self.instances[0].relaxed = true;
        Ok(())
    }

    /// Frees the keys of every clip but the chosen one, or the first if none is. A character may have dozens.
    pub(crate) fn forget_other_clips(&mut self) {
        let kept = self.clip().unwrap_or(0);
        let clips = Arc::get_mut(&mut self.instances[0].asset).into_iter().flat_map(|model| &mut model.clips);
        clips.enumerate().filter(|(index, _)| *index != kept).for_each(|(_, clip)| clip.channels = Vec::new());
    }

    pub(crate) fn pose(&self) -> Pose<'_> {
        Pose::of(
            &self.instances,
            Moment { time: self.time, in_place: self.in_place, scene_to_world: self.scene_to_world },
        )
    }

    /// The scene turned about the vertical through `centre`, anticlockwise seen from above.
    pub(crate) fn turned(&self, centre: DVec3, degrees: f64) -> Self {
        let turn = DMat4::from_translation(centre)
            * DMat4::from_rotation_y(degrees.to_radians())
            * DMat4::from_translation(-centre);
        Self { scene_to_world: turn * self.scene_to_world, ..self.clone() }
    }

    fn avatar(&self, wanted: &str) -> Result<&avatar::Avatar> {
        let missing =
            || Error::usage(format!("{wanted} needs a VRM avatar, and this model is {}", self.asset().format));
        self.asset().avatar.as_ref().ok_or_else(missing)
    }

    fn pick_nodes(&self, patterns: &[&str]) -> Result<Vec<bool>> {
        let model = self.asset().clone();
        let mut picked = vec![false; model.nodes.len()];
        for pattern in patterns {
            let is_named = |node: &Node| {
                names::matches(pattern, &node.name)
                    || node.mesh.is_some_and(|mesh| names::matches(pattern, &model.meshes[mesh].name))
            };
            if !model.nodes.iter().any(is_named) {
                return Err(names::unknown("node", pattern, model.nodes.iter().map(|node| node.name.as_str())));
            }
            picked.iter_mut().zip(&model.nodes).for_each(|(picked, node)| *picked |= is_named(node));
        }
        Ok(model.with_descendants(picked))
    }
}

impl std::fmt::Debug for Scene {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Scene({:?})", self.asset().name)
    }
}

pub(crate) fn finite(what: &str, number: f64) -> Result<f64> {
    if number.is_finite() {
        Ok(number)
    } else {
        Err(Error::usage(format!("{what} must be a finite number, not {number}")))
    }
}
