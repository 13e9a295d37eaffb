//! Which nodes go on which layer of a sheet, or in which group of a layered file.

use std::str::FromStr;

use crate::export::sheet::Layer;
use crate::options::{Notation, OptionValue};
use crate::scene::instance::Visibility;
use crate::{Error, Result, Scene};

/// Nodes that get a sheet of their own, such as a weapon or a hat, or a group of their own in a layered file.
///
/// It parses from `NAME=PATTERN,PATTERN`.
///
/// ```
/// use acetate::{SpriteLayer, SpriteOptions};
///
/// let mut options = SpriteOptions::default();
/// options.layers.push(SpriteLayer::new("hat", ["*_Hat"]));
/// options.layers.push("weapon=*Sword,*Axe".parse()?);
/// # acetate::Result::Ok(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SpriteLayer {
    /// Letters, digits, `_` and `-`. Beside `sheet.png` goes `sheet_NAME.png`.
    pub name: String,
    /// They pick nodes as [`Scene::hide`] does. A node that several layers pick goes on the last.
    pub patterns: Vec<String>,
}

impl SpriteLayer {
    /// A layer of the nodes that match any of `patterns`.
    pub fn new(name: impl Into<String>, patterns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { name: name.into(), patterns: patterns.into_iter().map(Into::into).collect() }
    }
}

impl FromStr for SpriteLayer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, list) = text.split_once('=').unwrap_or((text, ""));
        let patterns = list.split(',').map(str::trim).filter(|pattern| !pattern.is_empty());
        let layer = Self::new(name.trim(), patterns);
        if layer.patterns.is_empty() {
            return Err(Error::usage("write NAME=PATTERN,..., as in weapon=*Sword,*Axe"));
        }
        Ok(layer)
    }
}

impl OptionValue for SpriteLayer {
    const NOTATION: Notation = Notation::new("NAME=PATTERN,...", "weapon=*Sword,*Axe", "Mapping[str, Names]");

    fn parse(text: &str) -> Result<Self> {
        text.parse()
    }

    fn text(&self) -> String {
        format!("{}={}", self.name, self.patterns.join(","))
    }
}

/// The layer of each node of each instance.
pub(super) struct NodeLayers(Vec<Vec<Layer>>);

impl NodeLayers {
    /// Fails if a layer would be empty in all of `poses`.
    pub fn assign(scene: &Scene, poses: &[Scene], layers: &[SpriteLayer]) -> Result<Self> {
        let all_main = scene.instances.iter().map(|instance| vec![Layer::Main; instance.visibility.len()]);
        let mut assigned = Self(all_main.collect());
        for (index, layer) in layers.iter().enumerate() {
            let patterns: Vec<&str> = layer.patterns.iter().map(String::as_str).collect();
            let picked = scene.pick_nodes(&patterns).map_err(|error| error.about(format!("layer {}", layer.name)))?;
            for (node_layer, is_picked) in assigned.0.iter_mut().flatten().zip(picked.into_iter().flatten()) {
                if is_picked {
                    *node_layer = Layer::Named(index);
                }
            }
        }

        for (index, layer) in layers.iter().enumerate() {
            if !poses.iter().any(|pose| assigned.has_mesh(pose, Layer::Named(index))) {
                return Err(Error::usage(format!(
                    "layer {} would be empty: its nodes are hidden, have no mesh, or are on a later layer",
                    layer.name
                )));
            }
        }
        Ok(assigned)
    }

    fn has_mesh(&self, scene: &Scene, layer: Layer) -> bool {
        scene.pose().objects.iter().any(|object| self.0[object.instance][object.node] == layer)
    }

    /// Gives each node that shows the visibility of its layer.
    pub fn apply(&self, scene: &mut Scene, visibility_of: impl Fn(Layer) -> Visibility) {
        for (instance, layers) in scene.instances.iter_mut().zip(&self.0) {
            for (visibility, &layer) in instance.visibility.iter_mut().zip(layers) {
                if *visibility == Visibility::Shown {
                    *visibility = visibility_of(layer);
                }
            }
        }
    }
}
