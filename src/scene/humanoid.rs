//! What can be done with a character: its skeleton map, its arms, its gaze and its springs.

use glam::DVec3;

use super::instance::{Instance, LookAt};
use super::{Scene, check};
use crate::motion::Bone;
use crate::{Error, Result, names};

impl Scene {
    /// Each humanoid bone's VRM name, such as `leftHand`, and the name of its node, in the first model that is one.
    pub fn skeleton(&self) -> Vec<(String, &str)> {
        self.instances.iter().map(Instance::skeleton).find(|bones| !bones.is_empty()).unwrap_or_default()
    }

    /// Corrects the skeleton map: says which node a humanoid bone is, or with `None` that no node is.
    ///
    /// Do this before adding clips that would fit only with it.
    pub fn set_bone(&mut self, bone: &str, node: Option<&str>) -> Result<()> {
        let bone = Bone::named(bone)?;
        let Some(node) = node else {
            for instance in &mut self.instances {
                instance.animator.correct_map(&instance.asset, bone, None)?;
            }
            return Ok(());
        };
        let found = self.find_node(node)?;
        let instance = &mut self.instances[found.instance];
        instance.animator.correct_map(&instance.asset, bone, Some(found.node))
    }

    /// Lowers each humanoid's arms from the T-pose.
    pub fn relax(&mut self) -> Result<()> {
        if !self.instances.iter().any(Instance::is_humanoid) {
            return Err(self.lacks("the relaxed pose needs a humanoid"));
        }
        for instance in &mut self.instances {
            instance.relaxed = instance.is_humanoid();
        }
        Ok(())
    }

    /// Turns VRM spring bones on, as they are at first, or off.
    pub fn set_springs(&mut self, are_on: bool) {
        for instance in &mut self.instances {
            instance.springs = are_on;
        }
    }

    /// Makes each character look at the camera: with its eyes if it is an avatar that can, and else with its head.
    pub fn look_at_camera(&mut self) -> Result<()> {
        self.look_at(LookAt::Camera)
    }

    /// As [`look_at_camera`](Self::look_at_camera), but at a point in the world.
    pub fn look_at_point(&mut self, point: [f64; 3]) -> Result<()> {
        self.look_at(LookAt::Point(DVec3::from_array(point)))
    }

    /// Leaves each character's gaze to its clip again.
    pub fn look_ahead(&mut self) {
        for instance in &mut self.instances {
            instance.look_at = None;
        }
    }

    pub(crate) fn look_at(&mut self, target: LookAt) -> Result<()> {
        if let LookAt::Point(point) = target {
            for coordinate in point.to_array() {
                check::finite("the point to look at", coordinate)?;
            }
        }
        if !self.instances.iter().any(|instance| instance.bone(Bone::Head).is_some()) {
            return Err(self.lacks("looking at something needs a head bone"));
        }
        for instance in &mut self.instances {
            instance.look_at = Some(target);
        }
        Ok(())
    }

    fn lacks(&self, need: &str) -> Error {
        Error::usage(format!("{need}, and none was found in {}", names::printable(self.name())))
    }
}
