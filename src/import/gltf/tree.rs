//! The order of the nodes, and which of them are in the scene.

use serde_json::Value;

use super::json::Json;
use super::schema::{self, Document, Whole};
use crate::import::errors::{about, broken};
use crate::{Error, Result, names};

/// The file's nodes, which we reorder so that parents come first.
pub(super) struct SceneTree {
    /// The file's index of each of our nodes.
    pub order: Vec<usize>,
    /// Our index of each of the file's nodes.
    pub places: Vec<usize>,
    /// This list and the two below are indexed by the file's own indices.
    pub parents: Vec<Option<usize>>,
    pub is_in_scene: Vec<bool>,
    /// The node is switched off, or is a coarser level of another node.
    pub is_hidden: Vec<bool>,
}

impl SceneTree {
    pub fn of(document: &Document, scene: Option<&str>) -> Result<Self> {
        let parents = parents(document)?;
        let order = parents_first(&parents)?;
        let mut places = vec![0; order.len()];
        for (place, &node) in order.iter().enumerate() {
            places[node] = place;
        }

        let mut is_in_scene = scene_roots(document, scene)?;
        for &node in &order {
            is_in_scene[node] |= parents[node].is_some_and(|parent| is_in_scene[parent]);
        }
        Ok(Self { order, places, parents, is_in_scene, is_hidden: hidden_nodes(document) })
    }

    /// Our index of a node that the file refers to.
    pub fn place(&self, document: &Document, index: usize) -> Result<usize> {
        document.nodes.item("node", index)?;
        Ok(self.places[index])
    }

    /// Our index of a node that loose JSON refers to, if the file has that node.
    pub fn node(&self, index: &Value) -> Option<usize> {
        self.places.get(index.as_index()?).copied()
    }
}

fn parents(document: &Document) -> Result<Vec<Option<usize>>> {
    let mut parents = vec![None; document.nodes.len()];
    for (parent, node) in document.nodes.iter().enumerate() {
        for &Whole(child) in node.children.iter() {
            document.nodes.item("node", child).map_err(about("node", parent, None))?;
            if parents[child].is_some_and(|other| other != parent) {
                return Err(broken(format!("node {child} has two parents, or is in a cycle")));
            }
            parents[child] = Some(parent);
        }
    }
    Ok(parents)
}

/// Orders the nodes so that parents come first, and otherwise keeps the file's order.
fn parents_first(parents: &[Option<usize>]) -> Result<Vec<usize>> {
    let mut order = Vec::with_capacity(parents.len());
    let mut is_placed = vec![false; parents.len()];
    for start in 0..parents.len() {
        let mut unplaced = Vec::new();
        let mut next = Some(start);
        while let Some(node) = next
            && !is_placed[node]
        {
            if unplaced.len() == parents.len() {
                return Err(Error::input(format!(
                    "node {node} is its own ancestor; break the cycle and export it again"
                )));
            }
            unplaced.push(node);
            next = parents[node];
        }
        for node in unplaced.into_iter().rev() {
            is_placed[node] = true;
            order.push(node);
        }
    }
    Ok(order)
}

/// For each node, whether the chosen scene lists it. A file without scenes shows every node.
fn scene_roots(document: &Document, wanted: Option<&str>) -> Result<Vec<bool>> {
    let Some(scene) = chosen_scene(document, wanted)? else { return Ok(vec![true; document.nodes.len()]) };
    let mut is_root = vec![false; document.nodes.len()];
    for &Whole(root) in scene.nodes.iter() {
        document.nodes.item("node", root).map_err(|error| error.about("the scene"))?;
        is_root[root] = true;
    }
    Ok(is_root)
}

fn chosen_scene<'a>(document: &'a Document, wanted: Option<&str>) -> Result<Option<&'a schema::Scene>> {
    let scenes = &document.scenes;
    let index = match wanted {
        Some(wanted) => {
            let mut names = Vec::new();
            for (index, scene) in scenes.iter().enumerate() {
                names.push(scene.name.clone().unwrap_or_else(|| index.to_string()));
            }
            names::find("scene", wanted, names.iter().map(String::as_str))?
        }
        None if scenes.is_empty() => return Ok(None),
        None => document.scene.0.unwrap_or(0),
    };
    scenes.item("scene", index).map(Some)
}

fn hidden_nodes(document: &Document) -> Vec<bool> {
    let mut is_hidden = vec![false; document.nodes.len()];
    for (index, node) in document.nodes.iter().enumerate() {
        is_hidden[index] |= node.extensions["KHR_node_visibility"]["visible"] == false;
        for coarser in node.extensions["MSFT_lod"]["ids"].items().iter().filter_map(Json::as_index) {
            if coarser != index && coarser < is_hidden.len() {
                is_hidden[coarser] = true;
            }
        }
    }
    is_hidden
}
