//! Scenes from other scenes.

use std::ops::Range;
use std::sync::Arc;

use glam::{DMat3, DMat4, DVec3};

use super::instance::{Instance, Parent, Visibility};
use super::{Origin, Placement, Scene};
use crate::Result;
use crate::asset::Asset;

/// A node that models can hang from.
#[derive(Clone, Copy)]
pub(super) struct Socket {
    pub parent: Parent,
    /// An attached model is placed in the socket's space.
    pub socket_to_node: DMat4,
}

impl Scene {
    /// Adds the models of another scene, with their clips, textures and hidden nodes. They take this scene's time.
    ///
    /// Copies of one scene share their geometry and are drawn together, so load a model once and add it many times.
    ///
    /// ```
    /// use acetate::{Placement, Scene};
    ///
    /// let mut table = Scene::load("builtin:teapot")?;
    /// let sugar = Scene::load("builtin:cube")?;
    /// for x in [3.0, 4.0] {
    ///     let mut placement = Placement::at([x, 0.0, 0.0]);
    ///     placement.scale = [0.2; 3];
    ///     table.add(&sugar, &placement)?;
    /// }
    /// # acetate::Result::Ok(())
    /// ```
    pub fn add(&mut self, other: &Self, placement: &Placement) -> Result<()> {
        self.include(other, placement.matrix()?, None);
        Ok(())
    }

    /// As [`add`](Self::add), but the other scene's origin follows a node, by its name or its humanoid name.
    ///
    /// It keeps its size, whatever unit or scale the node has at rest. The placement is along the node's axes.
    ///
    /// ```no_run
    /// use acetate::{Placement, Scene};
    ///
    /// let mut knight = Scene::load("Knight.glb")?;
    /// knight.attach("handslot.r", &Scene::load("sword.gltf")?, &Placement::default())?;
    /// # acetate::Result::Ok(())
    /// ```
    pub fn attach(&mut self, node: &str, other: &Self, placement: &Placement) -> Result<()> {
        let socket = self.socket(node)?;
        self.include(other, placement.matrix()?, Some(socket));
        Ok(())
    }

    /// Moves the whole scene from where it is.
    pub fn transform(&mut self, placement: &Placement) -> Result<()> {
        let matrix = placement.matrix()?;
        for instance in &mut self.instances {
            if instance.parent.is_none() {
                instance.model_to_parent = matrix * instance.model_to_parent;
            }
        }
        Ok(())
    }

    /// Sets the `MODEL` that `MODEL/NAME` finds it by once it is in another scene. By default it is the file's stem.
    pub fn set_name(&mut self, name: &str) {
        if let [only] = &mut self.instances[..] {
            name.clone_into(&mut only.name);
            return;
        }
        for instance in &mut self.instances {
            instance.name = format!("{name}/{}", instance.name);
        }
    }

    /// A copy of the whole scene at each offset, of which there is at least one.
    pub(crate) fn repeated(&self, offsets: &[DVec3]) -> Self {
        let mut instances = Vec::with_capacity(offsets.len() * self.instances.len());
        for &offset in offsets {
            append(&mut instances, self.instances.clone(), DMat4::from_translation(offset), None);
        }
        Self { instances, ..self.clone() }
    }

    /// Some of the instances as a scene of their own. What hung from any other stands alone.
    pub(crate) fn part(&self, range: Range<usize>) -> Self {
        let mut instances = self.instances[range.clone()].to_vec();
        for instance in &mut instances {
            instance.parent = instance.parent.filter(|parent| range.contains(&parent.instance));
            if let Some(parent) = &mut instance.parent {
                parent.instance -= range.start;
            }
        }
        Self { instances, chosen_clip: None, ..self.clone() }
    }

    /// Whether it is only a [`part`](Self::part) of the scene that was loaded.
    pub(super) fn is_part(&self) -> bool {
        self.instances.len() < self.origin.parts.iter().map(Range::len).sum()
    }

    pub(super) fn socket(&self, node: &str) -> Result<Socket> {
        let parent = self.find_node(node)?;
        Ok(Socket { parent, socket_to_node: socket_to_node(&self.instances[parent.instance].asset, parent.node) })
    }

    fn include(&mut self, other: &Self, placement: DMat4, socket: Option<Socket>) {
        let mut other = other.clone();
        other.settle_clips();
        if other.animations().next().is_some() {
            self.settle_clips();
        }
        let origin = Arc::make_mut(&mut self.origin);
        origin.include(&other.origin);
        origin.parts.push(self.instances.len()..self.instances.len() + other.instances.len());
        append(&mut self.instances, other.instances, placement, socket);
    }
}

impl Origin {
    /// Takes over what another scene's files had to say, with the name of the file that said it.
    pub(super) fn include(&mut self, other: &Self) {
        let add_each = |messages: &mut Vec<String>, added: &[String]| {
            for message in added {
                let message = format!("{}: {message}", other.name);
                if !messages.contains(&message) {
                    messages.push(message);
                }
            }
        };
        add_each(&mut self.warnings, &other.warnings);
        add_each(&mut self.notes, &other.notes);
        self.sources.extend(other.sources.iter().cloned());
    }
}

/// Puts a scene's instances at the end of a list. Those that stood on their own are placed, under the socket if any.
///
/// A hidden socket hides them, but for those that were shown by name.
pub(super) fn append(list: &mut Vec<Instance>, added: Vec<Instance>, placement: DMat4, socket: Option<Socket>) {
    let first = list.len();
    for mut instance in added {
        if let Some(parent) = &mut instance.parent {
            parent.instance += first;
        } else if let Some(socket) = socket {
            instance.parent = Some(socket.parent);
            instance.model_to_parent = socket.socket_to_node * placement * instance.model_to_parent;
        } else {
            instance.model_to_parent = placement * instance.model_to_parent;
        }
        if let Some(Socket { parent, .. }) = socket
            && list[parent.instance].visibility[parent.node] == Visibility::Hidden
            && !instance.revealed.contains(&true)
        {
            instance.visibility.fill(Visibility::Hidden);
        }
        list.push(instance);
    }
}

/// Undoes what a node carries only because of how its file was saved.
///
/// That is its scale at rest, which holds the file's unit and the armature's scale, and the turn from the file's axes
/// to ours. So a model under an unturned node of a Z-up file still stands upright. Scale that a clip adds stays.
fn socket_to_node(asset: &Asset, node: usize) -> DMat4 {
    let node_to_model = DMat3::from_mat4(asset.rest_matrices()[node]);
    let file_to_model = DMat3::from_mat4(asset.file_to_world);
    let socket_to_model = rotation_of(node_to_model) * rotation_of(file_to_model).transpose();

    let socket_to_node = node_to_model.inverse() * socket_to_model;
    if socket_to_node.is_finite() {
        return DMat4::from_mat3(socket_to_node);
    }
    // A node that rests at a scale of zero, until a clip shows it, has only the file's unit to undo.
    DMat4::from_mat3(file_to_model.inverse())
}

/// Takes the scale, shear and mirroring out of a matrix. It keeps the direction of Y, along which bones lie.
fn rotation_of(matrix: DMat3) -> DMat3 {
    let y = matrix.y_axis.normalize();
    let x = y.cross(matrix.z_axis).normalize();
    DMat3::from_cols(x, y, x.cross(y))
}
