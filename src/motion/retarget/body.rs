//! A humanoid measured against the T-pose, which is what two of them have in common.
//!
//! In the T-pose the arms lie along X with the palms down, and the legs hang straight. Everything here is in
//! body space.

use std::collections::BTreeMap;

use glam::{DMat4, DQuat, DVec3};

use crate::asset::Asset;
use crate::motion::hierarchy::Hierarchy;
use crate::motion::humanoid::{Bone, Finger, Side, SkeletonMap};
use crate::motion::sample::{arc, origin, rotation};
use crate::motion::skeleton::Skeleton;

/// An elbow that is bent by more degrees than this shows which way it hinges.
const CLEAR_BEND: f64 = 20.0;
/// Knuckles slope and spread by up to this many degrees in a hand that is held flat.
const HAND_TOLERANCE: f64 = 20.0;
/// A real clavicle is at least this share of the width between the arms.
const SHORTEST_CLAVICLE: f64 = 0.2;
/// Where a left thumb points in the T-pose.
const THUMB_DIRECTION: DVec3 = DVec3::new(1.0, -0.3, 0.8);

#[derive(Clone, Copy)]
pub(super) struct BonePose {
    /// The turn is measured from the T-pose.
    pub turn: DQuat,
    pub position: DVec3,
}

pub(super) type BodyPose = BTreeMap<Bone, BonePose>;

pub(super) struct Body {
    pub map: SkeletonMap,
    pub file_to_body: DMat4,
    /// These are the matrices of all the nodes in the reference pose.
    pub node_to_body: Vec<DMat4>,
    /// Takes each bone from the reference pose to the T-pose.
    to_t_pose: BTreeMap<Bone, DQuat>,
    /// Where each bone of a limb ends, in the reference pose.
    tips: BTreeMap<Bone, DVec3>,
}

impl Body {
    /// Returns `None` if the asset is no humanoid.
    pub fn of(asset: &Asset, skeleton: &Skeleton) -> Option<Self> {
        let file_to_body = skeleton.file_to_body?;
        let mut body = Self {
            map: skeleton.map.clone(),
            file_to_body,
            node_to_body: skeleton.reference.node_to_space(&asset.nodes, file_to_body),
            to_t_pose: BTreeMap::new(),
            tips: BTreeMap::new(),
        };
        let tree = Hierarchy::of(&asset.nodes);
        for (bone, node) in skeleton.map.iter() {
            if let Some(tip) = body.next_joint(bone).or_else(|| body.loose_end(asset, &tree, bone, node)) {
                body.tips.insert(bone, tip);
            }
        }
        for (bone, _) in skeleton.map.iter() {
            body.straighten(bone);
        }
        Some(body)
    }

    /// Where a bone's joint is in the reference pose.
    pub fn position(&self, bone: Bone) -> Option<DVec3> {
        self.map.node(bone).map(|node| origin(self.node_to_body[node]))
    }

    /// The way from a bone's joint to its end, in the reference pose.
    pub fn span(&self, bone: Bone) -> Option<DVec3> {
        Some(*self.tips.get(&bone)? - self.position(bone)?)
    }

    pub fn to_t_pose(&self, bone: Bone) -> DQuat {
        self.to_t_pose.get(&bone).copied().unwrap_or_default()
    }

    /// Reads the bones off the nodes.
    pub fn measure(&self, node_to_file: &[DMat4]) -> BodyPose {
        let measure = |(bone, node): (Bone, usize)| {
            let node_to_body = self.file_to_body * node_to_file[node];
            let from_reference = rotation(node_to_body) * rotation(self.node_to_body[node]).inverse();
            (bone, BonePose { turn: from_reference * self.to_t_pose[&bone].inverse(), position: origin(node_to_body) })
        };
        let mut pose = self.map.iter().map(measure).collect();
        self.turn_hips_with_legs(&mut pose);
        self.damp_short_clavicles(&mut pose);
        pose
    }

    /// Cartoon rigs slide the legs to and fro under still hips. Another rig gets that stride by turning its hips.
    fn turn_hips_with_legs(&self, pose: &mut BodyPose) {
        let [left, right] = Side::BOTH.map(Bone::UpperLeg);
        let built = self.position(left).unwrap_or_default() - self.position(right).unwrap_or_default();
        let posed = pose[&left].position - pose[&right].position;
        if let Some(hips) = pose.get_mut(&Bone::Hips) {
            hips.turn = arc(hips.turn * built, posed) * hips.turn;
        }
    }

    /// A robot's `Shoulder` is a ball joint, which swings as far as an arm but hardly moves it. That is no shrug.
    fn damp_short_clavicles(&self, pose: &mut BodyPose) {
        for side in Side::BOTH {
            let shoulder = Bone::Shoulder(side);
            let (Some(root), Some(chest)) = (self.position(shoulder), self.map.parent(shoulder)) else { continue };
            let [arm, other_arm] =
                [side, side.opposite()].map(|side| self.position(Bone::UpperArm(side)).unwrap_or_default());
            let share = root.distance(arm) / (arm.distance(other_arm) * SHORTEST_CLAVICLE);
            let chest_turn = pose[&chest].turn;
            if let Some(shoulder) = pose.get_mut(&shoulder).filter(|_| share < 1.0) {
                shoulder.turn = chest_turn.slerp(shoulder.turn, share * share);
            }
        }
    }

    /// Hangs the bones on each other, with the hips where the reference pose has them.
    ///
    /// A bone for which `turn_of` has nothing moves with its parent. The nodes' own parents play no part, so a foot
    /// that hangs on an IK control stays on its leg.
    pub fn assemble(&self, turn_of: impl Fn(Bone) -> Option<DQuat>) -> BodyPose {
        let mut pose = BodyPose::new();
        for (bone, node) in self.map.iter() {
            let carried = self.map.parent(bone).map_or(DMat4::IDENTITY, |parent| self.motion(parent, pose[&parent]));
            let with_parent = || DQuat::from_mat4(&carried) * self.to_t_pose[&bone].inverse();
            let position = carried.transform_point3(origin(self.node_to_body[node]));
            pose.insert(bone, BonePose { turn: turn_of(bone).unwrap_or_else(with_parent).normalize(), position });
        }
        pose
    }

    /// Takes whatever is fixed to a bone from the reference pose to `pose`.
    pub fn motion(&self, bone: Bone, pose: BonePose) -> DMat4 {
        let joint = self.position(bone).unwrap_or_default();
        DMat4::from_rotation_translation(pose.turn * self.to_t_pose[&bone], pose.position)
            * DMat4::from_translation(-joint)
    }

    fn next_joint(&self, bone: Bone) -> Option<DVec3> {
        match bone {
            Bone::UpperArm(side) => self.position(Bone::LowerArm(side)),
            Bone::LowerArm(side) => self.position(Bone::Hand(side)),
            Bone::Hand(side) => {
                let knuckles = self.knuckles(side);
                (!knuckles.is_empty()).then(|| knuckles.iter().sum::<DVec3>() / knuckles.len() as f64)
            }
            Bone::Finger(side, finger, joint) => {
                (joint + 1..Finger::JOINTS).find_map(|next| self.position(Bone::Finger(side, finger, next)))
            }
            Bone::UpperLeg(side) => self.position(Bone::LowerLeg(side)),
            Bone::LowerLeg(side) => self.position(Bone::Foot(side)),
            _ => None,
        }
    }

    /// The end of the last bone of a limb: its end marker, or else the far side of its own mesh.
    fn loose_end(&self, asset: &Asset, tree: &Hierarchy, bone: Bone, node: usize) -> Option<DVec3> {
        use Bone::{LowerArm, LowerLeg, UpperArm, UpperLeg};
        if !matches!(bone, UpperArm(_) | LowerArm(_) | Bone::Finger(..) | UpperLeg(_) | LowerLeg(_)) {
            return None;
        }
        if let Some(&marker) = tree.children(node).iter().find(|&&child| asset.nodes[child].mesh.is_none()) {
            return Some(origin(self.node_to_body[marker]));
        }
        let centre = asset.meshes[asset.nodes[node].mesh?].extent().bounds.centre();
        Some(self.node_to_body[node].transform_point3(2.0 * centre))
    }

    /// The knuckles' positions run from the index finger to the little finger.
    fn knuckles(&self, side: Side) -> Vec<DVec3> {
        Finger::WITHOUT_THUMB.into_iter().filter_map(|finger| self.position(Bone::Finger(side, finger, 0))).collect()
    }

    /// Finds a bone's turn to the T-pose, given its parent's. The trunk and the feet keep the stance they
    /// were built in.
    fn straighten(&mut self, bone: Bone) {
        let inherited = self.map.parent(bone).map_or(DQuat::IDENTITY, |parent| self.to_t_pose[&parent]);
        let aimed = |direction: DVec3| match self.span(bone) {
            Some(span) => arc(inherited * span, direction) * inherited,
            None => inherited,
        };
        let turn = match bone {
            Bone::UpperArm(side) => self.with_elbow_backwards(side, aimed(outwards(side))),
            Bone::Finger(side, Finger::Thumb, _) => aimed(THUMB_DIRECTION.with_x(side.sign())),
            Bone::LowerArm(side) | Bone::Finger(side, ..) => aimed(outwards(side)),
            Bone::Hand(side) => {
                let is_in_line = aimed(outwards(side)).angle_between(inherited) < HAND_TOLERANCE.to_radians();
                self.with_palm_down(side, if is_in_line { inherited } else { aimed(outwards(side)) })
            }
            Bone::UpperLeg(_) | Bone::LowerLeg(_) => aimed(DVec3::NEG_Y),
            _ => DQuat::IDENTITY,
        };
        self.to_t_pose.insert(bone, turn);
    }

    /// Rolls an upper arm so that its elbow bends the forearm forwards.
    fn with_elbow_backwards(&self, side: Side, turn: DQuat) -> DQuat {
        let Some(forearm) = self.span(Bone::LowerArm(side)) else { return turn };
        let forearm = turn * forearm;
        if forearm.normalize_or(outwards(side)).dot(outwards(side)) > CLEAR_BEND.to_radians().cos() {
            return turn;
        }
        roll_to_front(forearm) * turn
    }

    fn with_palm_down(&self, side: Side, turn: DQuat) -> DQuat {
        let [first, .., last] = self.knuckles(side)[..] else { return turn };
        let roll = roll_to_front(turn * (first - last));
        if roll.angle_between(DQuat::IDENTITY) < HAND_TOLERANCE.to_radians() { turn } else { roll * turn }
    }
}

/// Where an arm points in the T-pose.
pub(super) fn outwards(side: Side) -> DVec3 {
    DVec3::X * side.sign()
}

/// The turn about X that brings a direction into the horizontal, on the side of +Z.
fn roll_to_front(direction: DVec3) -> DQuat {
    DQuat::from_rotation_x(direction.y.atan2(direction.z))
}
