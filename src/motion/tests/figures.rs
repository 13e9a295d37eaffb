//! Skeletons of each naming family, posed by arithmetic of their own.

use glam::{DMat4, DQuat, DVec3};

use crate::asset::clip::{Channel, Clip, Interpolation, Property};
use crate::asset::{Asset, Node, Transform};

/// Each line is a chain that hangs on its first name. `name=bone` is that bone; `name~a~b` is no bone, and lies midway
/// between two. A line with `%` stands for both sides, where `%` is the family's word for the side and `#` is VRM's.
pub(super) struct Family {
    pub sides: [&'static str; 2],
    pub chains: &'static str,
}

pub(super) const MIXAMO: Family = Family {
    sides: ["Left", "Right"],
    chains: "- rig:Hips=hips rig:Spine=spine rig:Spine1=chest rig:Spine2=upperChest rig:Neck=neck rig:Head=head rig:HeadTop_End~crown
        rig:Spine2 rig:%Shoulder=#Shoulder rig:%Arm=#UpperArm rig:%ForeArm=#LowerArm rig:%Hand=#Hand
        rig:%Hand rig:%HandIndex1=#IndexProximal rig:%HandIndex2=#IndexIntermediate rig:%HandIndex3=#IndexDistal
        rig:%Hand rig:%HandPinky1=#LittleProximal rig:%HandPinky2=#LittleIntermediate
        rig:%Hand rig:%HandThumb1=#ThumbMetacarpal rig:%HandThumb2=#ThumbProximal rig:%HandThumb3=#ThumbDistal
        rig:Hips rig:%UpLeg=#UpperLeg rig:%Leg=#LowerLeg rig:%Foot=#Foot rig:%ToeBase=#Toes",
};

/// With its controls, on which the limbs hang.
pub(super) const RIGIFY: Family = Family {
    sides: ["L", "R"],
    chains: "- root~floor DEF-spine=hips DEF-spine.001=spine DEF-spine.002=chest DEF-spine.003=upperChest DEF-spine.004=neck DEF-spine.005~neck~head DEF-spine.006=head
        root torso~hips hips~hips
        torso head~head
        torso ORG-shoulder.%~#Shoulder DEF-shoulder.%=#Shoulder
        ORG-shoulder.% DEF-upper_arm.%=#UpperArm DEF-upper_arm.%.001~#UpperArm~#LowerArm DEF-forearm.%=#LowerArm DEF-forearm.%.001~#LowerArm~#Hand DEF-hand.%=#Hand
        DEF-hand.% DEF-palm.01.%~#Hand~#IndexProximal DEF-f_index.01.%=#IndexProximal DEF-f_index.02.%=#IndexIntermediate
        torso ORG-thigh.%~#UpperLeg ORG-shin.%~#LowerLeg
        torso DEF-thigh.%=#UpperLeg DEF-thigh.%.001~#UpperLeg~#LowerLeg DEF-shin.%=#LowerLeg DEF-foot.%=#Foot DEF-toe.%=#Toes",
};

pub(super) const KAYKIT: Family = Family {
    sides: ["l", "r"],
    chains: "- root~floor hips=hips spine=spine chest=chest head=head
        chest upperarm.%=#UpperArm lowerarm.%=#LowerArm wrist.%~#Hand hand.%=#Hand handslot.%~#IndexProximal
        hips upperleg.%=#UpperLeg lowerleg.%=#LowerLeg foot.%=#Foot toes.%=#Toes
        root kneeIK.%~#LowerLeg
        root handIK.%~#Hand",
};

pub(super) const UNREAL: Family = Family {
    sides: ["l", "r"],
    chains: "- root~floor pelvis=hips spine_01=spine spine_02~spine~chest spine_03=chest spine_04~chest~upperChest spine_05=upperChest neck_01=neck neck_02~neck~head head=head
        spine_05 clavicle_%=#Shoulder upperarm_%=#UpperArm lowerarm_%=#LowerArm hand_%=#Hand
        lowerarm_% lowerarm_twist_01_%~#LowerArm~#Hand
        hand_% index_metacarpal_%~#Hand~#IndexProximal index_01_%=#IndexProximal index_02_%=#IndexIntermediate
        pelvis thigh_%=#UpperLeg calf_%=#LowerLeg foot_%=#Foot ball_%=#Toes
        root ik_foot_%~#Foot",
};

pub(super) const VROID: Family = Family {
    sides: ["L", "R"],
    chains: "- Root~floor J_Bip_C_Hips=hips J_Bip_C_Spine=spine J_Bip_C_Chest=chest J_Bip_C_UpperChest=upperChest J_Bip_C_Neck=neck J_Bip_C_Head=head
        J_Bip_C_UpperChest J_Bip_%_Shoulder=#Shoulder J_Bip_%_UpperArm=#UpperArm J_Bip_%_LowerArm=#LowerArm J_Bip_%_Hand=#Hand
        J_Bip_%_Hand J_Bip_%_Little1=#LittleProximal J_Bip_%_Little2=#LittleIntermediate
        J_Bip_C_Hips J_Bip_%_UpperLeg=#UpperLeg J_Bip_%_LowerLeg=#LowerLeg J_Bip_%_Foot=#Foot J_Bip_%_ToeBase=#Toes
        J_Bip_%_UpperLeg J_Sec_%_SkirtLowerLeg~#LowerLeg",
};

/// The thighs hang on the spine, and the clavicles on the neck. A `+` is a space.
pub(super) const BIPED: Family = Family {
    sides: ["L", "R"],
    chains: "- Bip01~hips Bip01+Pelvis=hips Bip01+Spine=spine Bip01+Spine1=chest Bip01+Neck=neck Bip01+Head=head Bip01+HeadNub~crown
        Bip01+Neck Bip01+%+Clavicle=#Shoulder Bip01+%+UpperArm=#UpperArm Bip01+%+Forearm=#LowerArm Bip01+%+Hand=#Hand
        Bip01+%+Hand Bip01+%+Finger0=#ThumbProximal Bip01+%+Finger01=#ThumbDistal
        Bip01+%+Hand Bip01+%+Finger1=#IndexProximal Bip01+%+Finger11=#IndexIntermediate
        Bip01+Spine Bip01+%+Thigh=#UpperLeg Bip01+%+Calf=#LowerLeg Bip01+%+Foot=#Foot Bip01+%+Toe0=#Toes",
};

pub(super) const CMU: Family = Family {
    sides: ["Left", "Right"],
    chains: "- Hips=hips LowerBack=spine Spine=chest Spine1=upperChest Neck=neck Neck1~neck~head Head=head
        Spine1 %Shoulder=#Shoulder %Arm=#UpperArm %ForeArm=#LowerArm %Hand=#Hand %FingerBase~#Hand %HandIndex1~#IndexProximal
        %Hand %Thumb~#Hand
        Hips %HipJoint~hips %UpLeg=#UpperLeg %Leg=#LowerLeg %Foot=#Foot %ToeBase=#Toes",
};

/// The feet are IK controls, and the legs hang beside the hips.
pub(super) const IK_FEET: Family = Family {
    sides: ["L", "R"],
    chains: "- Bone~floor Body=hips Hips~hips Abdomen=spine Torso=chest Neck=neck Head=head
        Torso Shoulder.%=#Shoulder UpperArm.%=#UpperArm LowerArm.%=#LowerArm Palm.%=#Hand
        Body UpperLeg.%=#UpperLeg LowerLeg.%=#LowerLeg LowerLeg.%_end~#Foot
        Bone Foot.%=#Foot",
};

pub(super) const UNNAMED: Family = Family {
    sides: ["1", "2"],
    chains: "- b00=hips b01=spine b02=chest b03=neck b04=head
        b02 b%0=#Shoulder b%1=#UpperArm b%2=#LowerArm b%3=#Hand
        b00 b%4=#UpperLeg b%5=#LowerLeg b%6=#Foot b%7=#Toes",
};

pub(super) const FAMILIES: [&Family; 9] =
    [&MIXAMO, &RIGIFY, &KAYKIT, &UNREAL, &VROID, &BIPED, &CMU, &IK_FEET, &UNNAMED];

pub(super) const ANKLE_HEIGHT: f64 = 0.1;

/// How one figure differs from another.
#[derive(Clone, Copy)]
pub(super) struct Build {
    pub leg_length: f64,
    /// From the middle to each hip joint.
    pub half_hips: f64,
    /// How far the arms hang below the horizontal at rest, in degrees.
    pub arm_drop: f64,
    /// Gives each bone other axes. At 0 they are the world's.
    pub roll: f64,
    /// The file's units in a metre.
    pub unit: f64,
}

/// As a `roll`, it points each bone's X at its first child.
pub(super) const ALONG_BONES: f64 = f64::INFINITY;

pub(super) const PLAIN: Build = Build { leg_length: 0.8, half_hips: 0.1, arm_drop: 0.0, roll: 0.0, unit: 1.0 };

/// A pose: how bones are turned from the T-pose relative to their parents, and how far the hips are moved.
#[derive(Clone, Default)]
pub(super) struct Stance {
    pub turns: Vec<(&'static str, DQuat)>,
    pub shift: DVec3,
}

struct Joint {
    name: String,
    parent: Option<usize>,
    bone: Option<String>,
    in_t_pose: DVec3,
}

pub(super) struct Figure {
    joints: Vec<Joint>,
    build: Build,
}

impl Figure {
    pub fn new(family: &Family, build: Build) -> Self {
        let mut figure = Self { joints: Vec::new(), build };
        for line in family.chains.lines() {
            let sides = if line.contains('%') { 2 } else { 1 };
            for (word, side) in family.sides.into_iter().zip(["left", "right"]).take(sides) {
                figure.add_chain(&line.replace('%', word).replace('#', side));
            }
        }
        figure
    }

    fn add_chain(&mut self, chain: &str) {
        let mut items = chain.split_whitespace().map(|item| item.replace('+', " "));
        let top = items.next().unwrap();
        let mut parent = self.joints.iter().position(|joint| joint.name == top);
        for item in items {
            let parts: Vec<&str> = item.split(['=', '~']).collect();
            let places = &parts[1..];
            let in_t_pose = places.iter().map(|place| self.place(place)).sum::<DVec3>() / places.len() as f64;
            let bone = item.contains('=').then(|| places[0].to_owned());
            self.joints.push(Joint { name: parts[0].to_owned(), parent, bone, in_t_pose });
            parent = Some(self.joints.len() - 1);
        }
    }

    fn place(&self, name: &str) -> DVec3 {
        let leg = self.build.leg_length;
        let hip = ANKLE_HEIGHT + leg;
        let (x, y, z) = match name.trim_start_matches("left").trim_start_matches("right") {
            "floor" => (0.0, 0.0, 0.0),
            "hips" => (0.0, hip + 0.05, 0.0),
            "spine" => (0.0, hip + 0.15, 0.0),
            "chest" => (0.0, hip + 0.3, 0.0),
            "upperChest" => (0.0, hip + 0.4, 0.0),
            "neck" => (0.0, hip + 0.55, 0.0),
            "head" => (0.0, hip + 0.65, 0.0),
            "crown" => (0.0, hip + 0.85, 0.0),
            "Shoulder" => (0.05, hip + 0.5, 0.0),
            "UpperArm" => (0.2, hip + 0.5, 0.0),
            "LowerArm" => (0.5, hip + 0.5, 0.0),
            "Hand" => (0.75, hip + 0.5, 0.0),
            "IndexProximal" => (0.85, hip + 0.5, 0.02),
            "IndexIntermediate" => (0.89, hip + 0.5, 0.02),
            "IndexDistal" => (0.92, hip + 0.5, 0.02),
            "LittleProximal" => (0.85, hip + 0.5, -0.03),
            "LittleIntermediate" => (0.88, hip + 0.5, -0.03),
            "ThumbMetacarpal" => (0.78, hip + 0.49, 0.03),
            "ThumbProximal" => (0.81, hip + 0.48, 0.06),
            "ThumbDistal" => (0.83, hip + 0.47, 0.08),
            "UpperLeg" => (self.build.half_hips, hip, 0.0),
            "LowerLeg" => (self.build.half_hips, hip - leg / 2.0, 0.0),
            "Foot" => (self.build.half_hips, ANKLE_HEIGHT, 0.0),
            "Toes" => (self.build.half_hips, 0.02, 0.12),
            other => panic!("no place for {other}"),
        };
        DVec3::new(if name.starts_with("right") { -x } else { x }, y, z)
    }

    /// Each bone's name and node.
    pub fn bones(&self) -> impl Iterator<Item = (&str, usize)> {
        self.joints.iter().enumerate().filter_map(|(node, joint)| Some((joint.bone.as_deref()?, node)))
    }

    /// By its own name or its bone's.
    pub fn node(&self, name: &str) -> usize {
        let by_bone = self.bones().find(|&(bone, _)| bone == name).map(|(_, node)| node);
        by_bone.or_else(|| self.joints.iter().position(|joint| joint.name == name)).expect(name)
    }

    /// A node's axes in the T-pose.
    pub fn axes(&self, node: usize) -> DQuat {
        if self.build.roll == ALONG_BONES {
            let child = self.joints.iter().find(|joint| joint.parent == Some(node));
            let span = child.map_or(DVec3::X, |child| child.in_t_pose - self.joints[node].in_t_pose);
            return DQuat::from_rotation_arc(DVec3::X, span.normalize());
        }
        let angle = self.build.roll * (node + 1) as f64;
        DQuat::from_rotation_x(angle) * DQuat::from_rotation_y(2.0 * angle) * DQuat::from_rotation_z(3.0 * angle)
    }

    /// Each node's turn from the T-pose, and its place in metres.
    pub fn posed(&self, stance: &Stance) -> Vec<(DQuat, DVec3)> {
        let mut posed: Vec<(DQuat, DVec3)> = Vec::new();
        for joint in &self.joints {
            let (mut turn, mut position) = (DQuat::IDENTITY, joint.in_t_pose);
            if let Some(parent) = joint.parent {
                turn = posed[parent].0;
                position = posed[parent].1 + turn * (joint.in_t_pose - self.joints[parent].in_t_pose);
            }
            if joint.bone.as_deref() == Some("hips") {
                position += stance.shift;
            }
            for (_, own) in stance.turns.iter().filter(|(bone, _)| joint.bone.as_deref() == Some(bone)) {
                turn *= *own;
            }
            posed.push((turn, position));
        }
        posed
    }

    fn transforms(&self, stance: &Stance) -> Vec<Transform> {
        let posed = self.posed(stance);
        let in_file = |node: usize| (posed[node].0 * self.axes(node), posed[node].1 * self.build.unit);
        let local = |(node, joint): (usize, &Joint)| {
            let (rotation, position) = in_file(node);
            let (parent_rotation, parent_position) = joint.parent.map_or((DQuat::IDENTITY, DVec3::ZERO), in_file);
            let to_parent = parent_rotation.inverse();
            Transform {
                translation: to_parent * (position - parent_position),
                rotation: to_parent * rotation,
                scale: DVec3::ONE,
            }
        };
        self.joints.iter().enumerate().map(local).collect()
    }

    /// With one clip, which passes through `stances` a second apart, if there are any.
    pub fn asset(&self, stances: &[Stance]) -> Asset {
        let drop = self.build.arm_drop.to_radians();
        let turns =
            vec![("leftUpperArm", DQuat::from_rotation_z(-drop)), ("rightUpperArm", DQuat::from_rotation_z(drop))];
        let rest = self.transforms(&Stance { turns, shift: DVec3::ZERO });
        let node = |(joint, rest): (&Joint, Transform)| Node {
            name: joint.name.clone(),
            parent: joint.parent,
            rest,
            ..Node::default()
        };
        Asset {
            name: "figure".into(),
            file_to_world: DMat4::IDENTITY,
            nodes: self.joints.iter().zip(rest).map(node).collect(),
            clips: if stances.is_empty() { Vec::new() } else { vec![self.clip(stances)] },
            ..Asset::default()
        }
    }

    pub fn clip(&self, stances: &[Stance]) -> Clip {
        let keys: Vec<Vec<Transform>> = stances.iter().map(|stance| self.transforms(stance)).collect();
        let mut clip = Clip { name: "mixamo.com".into(), duration: (stances.len() - 1) as f64, ..Clip::default() };
        for node in 0..self.joints.len() {
            let translations = keys.iter().flat_map(|key| key[node].translation.as_vec3().to_array()).collect();
            let rotations = keys.iter().flat_map(|key| key[node].rotation.as_quat().to_array()).collect();
            for (property, values) in [(Property::Translation, translations), (Property::Rotation, rotations)] {
                let times = (0..stances.len()).map(|key| key as f32).collect();
                clip.channels.push(Channel { node, property, interpolation: Interpolation::Linear, times, values });
            }
        }
        clip
    }
}
