//! The node tree, what of it is hidden, its cameras, and the file's axes and unit.

use glam::{DMat3, DMat4, DVec3};
use ufbx::CoordinateAxis;

use super::convert::{name, transform};
use crate::Result;
use crate::asset::{Asset, FileCamera, Lens, Node};
use crate::import::axis::Axis;
use crate::import::errors::{broken, quoted};
use crate::import::options::LoadOptions;

/// ufbx's nodes, which we reorder so that parents come first.
pub(super) struct NodeOrder<'a> {
    pub order: Vec<&'a ufbx::Node>,
    /// Our index of each of ufbx's nodes.
    places: Vec<usize>,
}

impl<'a> NodeOrder<'a> {
    pub fn of(scene: &'a ufbx::Scene) -> Self {
        let mut order: Vec<&ufbx::Node> = scene.nodes.iter().map(AsRef::as_ref).collect();
        order.sort_by_key(|node| node.node_depth);
        let mut places = vec![0; order.len()];
        for (place, node) in order.iter().enumerate() {
            places[node.element.typed_id as usize] = place;
        }
        Self { order, places }
    }

    /// Our index of a node.
    pub fn place(&self, node: &ufbx::Node) -> usize {
        self.places[node.element.typed_id as usize]
    }
}

/// Adds the nodes, as yet without their meshes, and the cameras.
pub(super) fn add_nodes(scene: &ufbx::Scene, tree: &NodeOrder, asset: &mut Asset) -> Result<()> {
    for (place, node) in tree.order.iter().enumerate() {
        // The root has no name of its own.
        let name = if node.is_root { "RootNode".to_owned() } else { name(&node.element) };
        let parent = node.parent.as_ref().map(|parent| tree.place(parent));
        if parent.is_some_and(|parent| parent >= place) {
            return Err(broken(format!("node {} is its own ancestor", quoted(&name))));
        }

        if let Some(camera) = &node.camera
            && let Some(lens) = lens(camera, &scene.settings)
        {
            asset.cameras.push(FileCamera { name: name.clone(), node: place, lens });
        }
        let rest = transform(&node.local_transform);
        let is_hidden = is_switched_off(node);
        let has_own_visibility = is_zero(node, "Visibility Inheritance");
        asset.nodes.push(Node { name, parent, rest, is_hidden, has_own_visibility, ..Node::default() });
    }

    for group in &scene.lod_groups {
        for holder in &group.element.instances {
            for coarser in holder.children.iter().skip(1) {
                asset.nodes[tree.place(coarser)].is_hidden = true;
            }
        }
    }
    for layer in &scene.display_layers {
        for node in &layer.nodes {
            asset.nodes[tree.place(node)].is_hidden |= !layer.visible && can_hide(node);
        }
    }
    Ok(())
}

fn is_switched_off(node: &ufbx::Node) -> bool {
    can_hide(node) && (!is_visible_at_rest(node) || is_zero(node, "Show"))
}

fn is_zero(node: &ufbx::Node, property: &str) -> bool {
    node.element.props.find_prop(property).is_some_and(|stated| stated.value_int == 0)
}

pub(super) fn is_visible_at_rest(node: &ufbx::Node) -> bool {
    // For a property that is animated and never stated, ufbx makes up one of 0.
    let is_made_up = |property: &ufbx::Prop| property.flags.has_any(ufbx::PropFlags::SYNTHETIC);
    node.visible || node.element.props.find_prop("Visibility").is_some_and(is_made_up)
}

/// Riggers hide bones to clear the view, and mean the props that hang on them to show.
pub(super) fn can_hide(node: &ufbx::Node) -> bool {
    node.bone.is_none()
}

/// Into metres, with the file's own up and front.
pub(super) fn file_to_world(settings: &ufbx::SceneSettings, options: &LoadOptions) -> DMat4 {
    let axes = &settings.axes;
    let stated = DMat3::from_cols(direction(axes.right), direction(axes.up), direction(axes.front)).transpose();
    let is_stated = options.up.is_none() && stated.determinant() != 0.0;
    let turn = if is_stated { DMat4::from_mat3(stated) } else { options.upright(Axis::PositiveY) };
    DMat4::from_scale(DVec3::splat(metres_a_unit(settings))) * turn
}

fn direction(axis: CoordinateAxis) -> DVec3 {
    match axis {
        CoordinateAxis::PositiveX => DVec3::X,
        CoordinateAxis::NegativeX => DVec3::NEG_X,
        CoordinateAxis::PositiveY => DVec3::Y,
        CoordinateAxis::NegativeY => DVec3::NEG_Y,
        CoordinateAxis::PositiveZ => DVec3::Z,
        CoordinateAxis::NegativeZ => DVec3::NEG_Z,
        CoordinateAxis::Unknown => DVec3::ZERO,
    }
}

fn is_usable(size: f64) -> bool {
    size.is_normal() && size > 0.0
}

fn metres_a_unit(settings: &ufbx::SceneSettings) -> f64 {
    if is_usable(settings.unit_meters) { settings.unit_meters } else { 1.0 }
}

fn lens(camera: &ufbx::Camera, settings: &ufbx::SceneSettings) -> Option<Lens> {
    let tan_half_fov = camera.field_of_view_tan.y;
    let half_height = camera.orthographic_size.y * metres_a_unit(settings) / 2.0;
    match camera.projection_mode {
        ufbx::ProjectionMode::Perspective if is_usable(tan_half_fov) => Some(Lens::Perspective { tan_half_fov }),
        ufbx::ProjectionMode::Orthographic if is_usable(half_height) => Some(Lens::Orthographic { half_height }),
        _ => None,
    }
}
