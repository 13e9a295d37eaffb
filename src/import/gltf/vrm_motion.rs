//! Spring bones, node constraints and look-at of VRM 0.x and 1.0, and the face of a VRM animation.
//!
//! What refers to something that is not there is dropped, as editors leave many such.

use glam::{DVec3, Vec3};
use serde_json::Value;

use super::json::Json;
use super::schema::Document;
use super::tree::SceneTree;
use crate::Result;
use crate::asset::avatar::Avatar;
use crate::asset::secondary::{
    Collider, ColliderShape, Constraint, ConstraintKind, GazeRange, LookAtRig, SecondaryMotion, Spring, SpringJoint,
};
use crate::import::errors::check_count;

/// Even elaborate avatars have only a few hundred joints, colliders or constraints.
const MOST_SPRING_JOINTS: usize = 4096;
const MOST_COLLIDERS: usize = 1024;
const MOST_CONSTRAINTS: usize = 1024;

const ANIMATION: &str = "VRMC_vrm_animation";

pub(super) fn read(document: &Document, tree: &SceneTree) -> Result<SecondaryMotion> {
    let mut reader =
        MotionReader { document, tree, motion: SecondaryMotion::default(), swings: vec![false; document.nodes.len()] };
    let extensions = &document.extensions;
    if document.is_vrm_0() {
        reader.read_springs_0(&extensions["VRM"]["secondaryAnimation"])?;
        reader.motion.look_at = look_at_0(&extensions["VRM"]["firstPerson"]);
    } else {
        reader.read_springs_1(&extensions["VRMC_springBone"])?;
        reader.motion.look_at = look_at_1(&extensions["VRMC_vrm"]["lookAt"]);
    }
    reader.read_constraints()?;
    reader.read_face(&extensions[ANIMATION]);

    let joints = reader.motion.springs.iter().map(|spring| spring.joints.len()).sum();
    check_count("spring joints", joints, MOST_SPRING_JOINTS)?;
    Ok(reader.motion)
}

/// The bones of a VRM animation; `None` for any other file.
pub(super) fn animation_avatar(document: &Document, tree: &SceneTree) -> Option<Avatar> {
    let mut avatar = Avatar::default();
    for (name, bone) in document.extensions.get(ANIMATION)?["humanoid"]["humanBones"].members() {
        if let Some(node) = tree.node(&bone["node"]) {
            avatar.bones.insert(name.clone(), node);
        }
    }
    Some(avatar)
}

struct MotionReader<'a> {
    document: &'a Document,
    tree: &'a SceneTree,
    motion: SecondaryMotion,
    /// For each of our nodes, whether a spring has it already.
    swings: Vec<bool>,
}

impl MotionReader<'_> {
    fn read_springs_0(&mut self, secondary: &Value) -> Result<()> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for group in secondary["colliderGroups"].items() {
            let first = self.motion.colliders.len();
            if let Some(node) = self.tree.node(&group["node"]) {
                for sphere in group["colliders"].items() {
                    let ends = [unity_vector(&sphere["offset"]); 2];
                    let shape =
                        ColliderShape::Capsule { ends, radius: amount(&sphere["radius"], 0.0), keeps_inside: false };
                    self.motion.colliders.push(Collider { node, shape });
                }
            }
            groups.push((first..self.motion.colliders.len()).collect());
        }
        check_count("colliders", self.motion.colliders.len(), MOST_COLLIDERS)?;

        for group in secondary["boneGroups"].items() {
            let joints = self.joints_0(group);
            self.add_spring(joints, group, &groups);
        }
        Ok(())
    }

    /// A group lists the roots of its chains. Every node below them swings, towards its first child.
    fn joints_0(&mut self, group: &Value) -> Vec<SpringJoint> {
        let down = group.get("gravityDir").map_or(DVec3::NEG_Y, unity_vector);
        let mut joints = Vec::new();
        let mut pending: Vec<usize> = group["bones"].items().iter().filter_map(Json::as_index).collect();
        while let Some(index) = pending.pop() {
            let Some(node) = self.claim(index) else { continue };
            let children = &self.document.nodes[index].children;
            pending.extend(children.iter().map(|child| child.0));
            joints.push(SpringJoint {
                node,
                tail: children.first().map(|child| self.tree.places[child.0]),
                // The specification spells it so.
                stiffness: amount(&group["stiffiness"], 1.0),
                gravity: down * amount(&group["gravityPower"], 0.0),
                drag: amount(&group["dragForce"], 0.4).min(1.0),
                hit_radius: amount(&group["hitRadius"], 0.0),
            });
        }
        joints
    }

    fn read_springs_1(&mut self, extension: &Value) -> Result<()> {
        check_count("colliders", extension["colliders"].items().len(), MOST_COLLIDERS)?;
        let mut our_indices: Vec<Option<usize>> = Vec::new();
        for described in extension["colliders"].items() {
            let collider = self.collider_1(described);
            our_indices.push(collider.map(|_| self.motion.colliders.len()));
            self.motion.colliders.extend(collider);
        }
        let our_index = |index: &Value| *our_indices.get(index.as_index()?)?;
        let group = |group: &Value| distinct(group["colliders"].items().iter().filter_map(our_index).collect());
        let groups: Vec<Vec<usize>> = extension["colliderGroups"].items().iter().map(group).collect();

        for spring in extension["springs"].items() {
            let pairs = spring["joints"].items().windows(2);
            let joints = pairs.filter_map(|pair| self.joint_1(&pair[0], &pair[1])).collect();
            self.add_spring(joints, spring, &groups);
        }
        Ok(())
    }

    fn collider_1(&self, described: &Value) -> Option<Collider> {
        let node = self.tree.node(&described["node"])?;
        let extended = described["extensions"]["VRMC_springBone_extended_collider"].get("shape");
        let shapes = extended.unwrap_or(&described["shape"]);
        if let Some(plane) = shapes.get("plane") {
            let normal = vector(&plane["normal"], DVec3::Z);
            return Some(Collider {
                node,
                shape: ColliderShape::Plane { point: vector(&plane["offset"], DVec3::ZERO), normal },
            });
        }
        let round = shapes.get("sphere").or(shapes.get("capsule"))?;
        let start = vector(&round["offset"], DVec3::ZERO);
        let end = if shapes.get("sphere").is_some() { start } else { vector(&round["tail"], DVec3::ZERO) };
        let radius = amount(&round["radius"], 0.0);
        Some(Collider {
            node,
            shape: ColliderShape::Capsule { ends: [start, end], radius, keeps_inside: round["inside"] == true },
        })
    }

    fn joint_1(&mut self, head: &Value, tail: &Value) -> Option<SpringJoint> {
        let tail = self.tree.node(&tail["node"])?;
        Some(SpringJoint {
            node: self.claim(head["node"].as_index()?)?,
            tail: Some(tail),
            stiffness: amount(&head["stiffness"], 1.0),
            gravity: vector(&head["gravityDir"], DVec3::NEG_Y) * amount(&head["gravityPower"], 0.0),
            drag: amount(&head["dragForce"], 0.5).min(1.0),
            hit_radius: amount(&head["hitRadius"], 0.0),
        })
    }

    /// Our index of one of the file's nodes, unless it swings already.
    fn claim(&mut self, index: usize) -> Option<usize> {
        let node = *self.tree.places.get(index)?;
        let was_claimed = std::mem::replace(&mut self.swings[node], true);
        if was_claimed { None } else { Some(node) }
    }

    fn add_spring(&mut self, joints: Vec<SpringJoint>, described: &Value, groups: &[Vec<usize>]) {
        if joints.is_empty() {
            return;
        }
        let chosen = distinct(described["colliderGroups"].items().iter().filter_map(Json::as_index).collect());
        let colliders = chosen.into_iter().filter_map(|group| groups.get(group)).flatten().copied().collect();
        let center = self.tree.node(&described["center"]);
        self.motion.springs.push(Spring { joints, colliders: distinct(colliders), center });
    }

    fn read_constraints(&mut self) -> Result<()> {
        for (described, &node) in self.document.nodes.iter().zip(&self.tree.places) {
            let constraint = self.constraint(node, &described.extensions["VRMC_node_constraint"]["constraint"]);
            self.motion.constraints.extend(constraint);
        }
        check_count("node constraints", self.motion.constraints.len(), MOST_CONSTRAINTS)
    }

    fn constraint(&self, node: usize, kinds: &Value) -> Option<Constraint> {
        let (kind, described) = if let Some(roll) = kinds.get("roll") {
            (ConstraintKind::Roll { axis: axis(&roll["rollAxis"])? }, roll)
        } else if let Some(aim) = kinds.get("aim") {
            (ConstraintKind::Aim { axis: axis(&aim["aimAxis"])? }, aim)
        } else {
            (ConstraintKind::Rotation, kinds.get("rotation")?)
        };
        let source = self.tree.node(&described["source"]).filter(|&source| source != node)?;
        Some(Constraint { node, source, kind, weight: amount(&described["weight"], 1.0).min(1.0) })
    }

    fn read_face(&mut self, animation: &Value) {
        let expressions = &animation["expressions"];
        for (name, expression) in expressions["preset"].members().chain(expressions["custom"].members()) {
            if let Some(node) = self.tree.node(&expression["node"]) {
                self.motion.expression_nodes.push((name.clone(), node));
            }
        }
        self.motion.gaze_node = self.tree.node(&animation["lookAt"]["node"]);
    }
}

fn look_at_0(first_person: &Value) -> Option<LookAtRig> {
    let uses_expressions = first_person.get("lookAtTypeName")? == "BlendShape";
    let range = |key: &str| gaze_range(&first_person[key]["xRange"], &first_person[key]["yRange"], uses_expressions);
    Some(LookAtRig {
        offset: unity_vector(&first_person["firstPersonBoneOffset"]),
        uses_expressions,
        inner: range("lookAtHorizontalInner"),
        outer: range("lookAtHorizontalOuter"),
        down: range("lookAtVerticalDown"),
        up: range("lookAtVerticalUp"),
    })
}

fn look_at_1(described: &Value) -> Option<LookAtRig> {
    described.as_object()?;
    let uses_expressions = described["type"] == "expression";
    let range =
        |key: &str| gaze_range(&described[key]["inputMaxValue"], &described[key]["outputScale"], uses_expressions);
    Some(LookAtRig {
        offset: vector(&described["offsetFromHeadBone"], DVec3::ZERO),
        uses_expressions,
        inner: range("rangeMapHorizontalInner"),
        outer: range("rangeMapHorizontalOuter"),
        down: range("rangeMapVerticalDown"),
        up: range("rangeMapVerticalUp"),
    })
}

fn gaze_range(input: &Value, output: &Value, uses_expressions: bool) -> GazeRange {
    GazeRange { input: amount(input, 90.0), output: amount(output, if uses_expressions { 1.0 } else { 10.0 }) }
}

fn distinct(mut indices: Vec<usize>) -> Vec<usize> {
    indices.sort_unstable();
    indices.dedup();
    indices
}

/// A number that cannot be negative.
fn amount(value: &Value, default: f32) -> f64 {
    value.number_or(default).max(0.0).into()
}

fn vector(value: &Value, default: DVec3) -> DVec3 {
    value.as_floats().map_or(default, |xyz| Vec3::from_array(xyz).as_dvec3())
}

/// VRM 0.x left these in Unity's left-handed space.
fn unity_vector(value: &Value) -> DVec3 {
    let [x, y, z] = ["x", "y", "z"].map(|axis| f64::from(value[axis].number_or(0.0)));
    DVec3::new(x, y, -z)
}

fn axis(name: &Value) -> Option<DVec3> {
    match name.as_str()? {
        "X" | "PositiveX" => Some(DVec3::X),
        "Y" | "PositiveY" => Some(DVec3::Y),
        "Z" | "PositiveZ" => Some(DVec3::Z),
        "NegativeX" => Some(DVec3::NEG_X),
        "NegativeY" => Some(DVec3::NEG_Y),
        "NegativeZ" => Some(DVec3::NEG_Z),
        _ => None,
    }
}
