//! What a layered file says of each layer, and how the layers nest.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Blending {
    Normal,
    Multiply,
    Screen,
}

#[derive(Clone, Debug)]
pub(crate) struct LayerInfo {
    pub name: String,
    /// The groups that hold it, outermost first. A group's layers blend with all that is beneath the group.
    pub groups: Vec<String>,
    pub blending: Blending,
    pub is_visible: bool,
    /// Whether it is left out if it turns out to be empty.
    pub is_optional: bool,
}

impl LayerInfo {
    pub fn new(name: impl Into<String>, groups: &[String], blending: Blending) -> Self {
        Self { name: name.into(), groups: groups.to_vec(), blending, is_visible: true, is_optional: false }
    }
}

/// One step of a walk through the layers, from the bottom up.
pub(super) enum Step<Pixels> {
    EnterGroup,
    Layer(LayerInfo, Pixels),
    LeaveGroup(String),
}

/// `layers` are from the bottom up.
pub(super) fn walk<Pixels>(layers: impl Iterator<Item = (LayerInfo, Pixels)>) -> Vec<Step<Pixels>> {
    let mut steps = Vec::new();
    let mut open: Vec<String> = Vec::new();
    for (layer, pixels) in layers {
        let shared = open.iter().zip(&layer.groups).take_while(|(one, other)| one == other).count();
        steps.extend(open.drain(shared..).rev().map(Step::LeaveGroup));
        for name in &layer.groups[shared..] {
            steps.push(Step::EnterGroup);
            open.push(name.clone());
        }
        steps.push(Step::Layer(layer, pixels));
    }
    steps.extend(open.into_iter().rev().map(Step::LeaveGroup));
    steps
}
