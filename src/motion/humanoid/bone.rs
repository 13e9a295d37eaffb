//! The bones of a humanoid, as VRM 1.0 names them.

use crate::{Result, names};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Side {
    Left,
    Right,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

    /// The sign of x on this side of a figure that faces +Z.
    pub fn sign(self) -> f64 {
        match self {
            Self::Left => 1.0,
            Self::Right => -1.0,
        }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Finger {
    Thumb,
    Index,
    Middle,
    Ring,
    Little,
}

impl Finger {
    pub const ALL: [Self; 5] = [Self::Thumb, Self::Index, Self::Middle, Self::Ring, Self::Little];
    pub const WITHOUT_THUMB: [Self; 4] = [Self::Index, Self::Middle, Self::Ring, Self::Little];
    pub const JOINTS: usize = 3;
}

/// A bone sorts after the one that it hangs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Bone {
    Hips,
    Spine,
    Chest,
    UpperChest,
    Neck,
    Head,
    Jaw,
    Eye(Side),
    Shoulder(Side),
    UpperArm(Side),
    LowerArm(Side),
    Hand(Side),
    /// The number counts the finger's joints from 0 at the palm.
    Finger(Side, Finger, usize),
    UpperLeg(Side),
    LowerLeg(Side),
    Foot(Side),
    Toes(Side),
}

impl Bone {
    pub const SPINE: [Self; 3] = [Self::Spine, Self::Chest, Self::UpperChest];

    /// The three bones of an arm, from the top down.
    pub fn arm(side: Side) -> [Self; 3] {
        [Self::UpperArm(side), Self::LowerArm(side), Self::Hand(side)]
    }

    /// The three bones of a leg, from the top down.
    pub fn leg(side: Side) -> [Self; 3] {
        [Self::UpperLeg(side), Self::LowerLeg(side), Self::Foot(side)]
    }

    pub fn all() -> Vec<Self> {
        let mut bones = vec![Self::Hips, Self::Spine, Self::Chest, Self::UpperChest, Self::Neck, Self::Head, Self::Jaw];
        for side in Side::BOTH {
            bones.extend([Self::Eye(side), Self::Shoulder(side)]);
            bones.extend(Self::arm(side));
            for finger in Finger::ALL {
                bones.extend((0..Finger::JOINTS).map(|joint| Self::Finger(side, finger, joint)));
            }
            bones.extend([Self::UpperLeg(side), Self::LowerLeg(side), Self::Foot(side), Self::Toes(side)]);
        }
        bones
    }

    /// The name may be in any letter case.
    pub fn named(name: &str) -> Result<Self> {
        let known: Vec<String> = Self::all().into_iter().map(Self::name).collect();
        match known.iter().position(|known| known.eq_ignore_ascii_case(name)) {
            Some(index) => Ok(Self::all()[index]),
            None => Err(names::unknown("humanoid bone", name, known.iter().map(String::as_str))),
        }
    }

    pub fn name(self) -> String {
        let sided = |side: Side, part: &str| match side {
            Side::Left => format!("left{part}"),
            Side::Right => format!("right{part}"),
        };
        match self {
            Self::Hips => "hips".into(),
            Self::Spine => "spine".into(),
            Self::Chest => "chest".into(),
            Self::UpperChest => "upperChest".into(),
            Self::Neck => "neck".into(),
            Self::Head => "head".into(),
            Self::Jaw => "jaw".into(),
            Self::Eye(side) => sided(side, "Eye"),
            Self::Shoulder(side) => sided(side, "Shoulder"),
            Self::UpperArm(side) => sided(side, "UpperArm"),
            Self::LowerArm(side) => sided(side, "LowerArm"),
            Self::Hand(side) => sided(side, "Hand"),
            Self::Finger(side, finger, joint) => {
                let joints = match finger {
                    Finger::Thumb => ["Metacarpal", "Proximal", "Distal"],
                    _ => ["Proximal", "Intermediate", "Distal"],
                };
                sided(side, &format!("{finger:?}{}", joints[joint]))
            }
            Self::UpperLeg(side) => sided(side, "UpperLeg"),
            Self::LowerLeg(side) => sided(side, "LowerLeg"),
            Self::Foot(side) => sided(side, "Foot"),
            Self::Toes(side) => sided(side, "Toes"),
        }
    }

    /// The same bone on the other side.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Hips | Self::Spine | Self::Chest | Self::UpperChest | Self::Neck | Self::Head | Self::Jaw => self,
            Self::Eye(side) => Self::Eye(side.opposite()),
            Self::Shoulder(side) => Self::Shoulder(side.opposite()),
            Self::UpperArm(side) => Self::UpperArm(side.opposite()),
            Self::LowerArm(side) => Self::LowerArm(side.opposite()),
            Self::Hand(side) => Self::Hand(side.opposite()),
            Self::Finger(side, finger, joint) => Self::Finger(side.opposite(), finger, joint),
            Self::UpperLeg(side) => Self::UpperLeg(side.opposite()),
            Self::LowerLeg(side) => Self::LowerLeg(side.opposite()),
            Self::Foot(side) => Self::Foot(side.opposite()),
            Self::Toes(side) => Self::Toes(side.opposite()),
        }
    }

    /// What it hangs on in a skeleton that has every bone.
    pub fn parent(self) -> Option<Self> {
        Some(match self {
            Self::Hips => return None,
            Self::Spine | Self::UpperLeg(_) => Self::Hips,
            Self::Chest => Self::Spine,
            Self::UpperChest => Self::Chest,
            Self::Neck | Self::Shoulder(_) => Self::UpperChest,
            Self::Head => Self::Neck,
            Self::Jaw | Self::Eye(_) => Self::Head,
            Self::UpperArm(side) => Self::Shoulder(side),
            Self::LowerArm(side) => Self::UpperArm(side),
            Self::Hand(side) => Self::LowerArm(side),
            Self::Finger(side, _, 0) => Self::Hand(side),
            Self::Finger(side, finger, joint) => Self::Finger(side, finger, joint - 1),
            Self::LowerLeg(side) => Self::UpperLeg(side),
            Self::Foot(side) => Self::LowerLeg(side),
            Self::Toes(side) => Self::Foot(side),
        })
    }

    /// The bones above this one, from its parent up to the hips.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(self.parent(), |bone| bone.parent())
    }
}
