//! What moves an avatar besides its clips: springs, constraints and its gaze. All as VRM 1.0 defines them.

use glam::DVec3;

#[derive(Clone, Debug, Default)]
pub(crate) struct SecondaryMotion {
    pub springs: Vec<Spring>,
    pub colliders: Vec<Collider>,
    pub constraints: Vec<Constraint>,
    pub look_at: Option<LookAtRig>,
    /// A VRM animation gives each expression's name, and the node whose x is its weight.
    pub expression_nodes: Vec<(String, usize)>,
    /// A VRM animation gives the node whose +Z is the gaze, relative to the head.
    pub gaze_node: Option<usize>,
}

/// Bones that swing, and what they share.
#[derive(Clone, Debug)]
pub(crate) struct Spring {
    pub joints: Vec<SpringJoint>,
    /// Indices into the colliders.
    pub colliders: Vec<usize>,
    /// The node whose motion the spring does not feel.
    pub center: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct SpringJoint {
    pub node: usize,
    /// The node at the bone's other end. The last bone of a VRM 0.x chain has none.
    pub tail: Option<usize>,
    /// How fast the tail is drawn back, in metres a second.
    pub stiffness: f64,
    /// Gravity pulls the tail this many metres a second, in the file's space.
    pub gravity: DVec3,
    /// The share of its speed that the tail loses in a step.
    pub drag: f64,
    pub hit_radius: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Collider {
    pub node: usize,
    pub shape: ColliderShape,
}

/// A collider's shape, in its node's space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ColliderShape {
    /// A sphere is a capsule whose ends are one point.
    Capsule {
        ends: [DVec3; 2],
        radius: f64,
        keeps_inside: bool,
    },
    Plane {
        point: DVec3,
        normal: DVec3,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Constraint {
    pub node: usize,
    pub source: usize,
    pub kind: ConstraintKind,
    /// The weight is from 0 to 1.
    pub weight: f64,
}

/// An axis is a unit vector in the constrained node's space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ConstraintKind {
    /// Copies the source's turn from its rest.
    Rotation,
    /// Copies only the part of it that is about an axis.
    Roll { axis: DVec3 },
    /// Points an axis at the source.
    Aim { axis: DVec3 },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct LookAtRig {
    /// The point between the eyes, in the head's space.
    pub offset: DVec3,
    /// Otherwise the eye bones turn.
    pub uses_expressions: bool,
    pub inner: GazeRange,
    pub outer: GazeRange,
    pub down: GazeRange,
    pub up: GazeRange,
}

/// How far the eyes follow a gaze in one direction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct GazeRange {
    /// The degrees of gaze at which the eyes reach their limit.
    pub input: f64,
    /// The eyes' limit, as an eye bone's degrees or an expression's weight.
    pub output: f64,
}
