//! A scene's meshes as a tree to show and hide, and the patterns that give a fresh scene the same ones.

use std::collections::HashMap;
use std::ops::Range;

use super::Scene;
use super::instance::{Parent, Visibility};
use crate::names;

/// Each node that has a mesh, or several below it. A model that is attached hangs below its node.
pub(crate) struct NodeTree {
    /// The rows are in depth-first order.
    pub rows: Vec<TreeRow>,
}

pub(crate) struct TreeRow {
    pub label: String,
    pub depth: usize,
    /// The range holds this row and the rows below it.
    pub subtree: Range<usize>,
    node: Parent,
    parent: Option<usize>,
    has_mesh: bool,
    /// It matches this node alone.
    pattern: String,
}

impl NodeTree {
    pub fn of(scene: &Scene) -> Self {
        let forest = Forest::of(scene);
        let name_counts = name_counts(scene);
        let mut rows: Vec<TreeRow> = Vec::new();
        let mut pending: Vec<(usize, Option<usize>)> = forest.roots.iter().rev().map(|&root| (root, None)).collect();
        while let Some((own, mut parent)) = pending.pop() {
            let node = forest.nodes[own];
            let has_mesh = scene.instances[node.instance].asset.nodes[node.node].mesh.is_some();
            if has_mesh || forest.children[own].len() > 1 {
                let depth = parent.map_or(0, |parent| rows[parent].depth + 1);
                let pattern = pattern_of(scene, node, &name_counts);
                let subtree = rows.len()..rows.len() + 1;
                rows.push(TreeRow { label: label_of(scene, node), depth, subtree, node, parent, has_mesh, pattern });
                parent = Some(rows.len() - 1);
            }
            pending.extend(forest.children[own].iter().rev().map(|&child| (child, parent)));
        }

        for index in (0..rows.len()).rev() {
            if let Some(parent) = rows[index].parent {
                rows[parent].subtree.end = rows[parent].subtree.end.max(rows[index].subtree.end);
            }
        }
        Self { rows }
    }

    /// Flags each row that has a mesh showing in its subtree.
    pub fn shown(&self, scene: &Scene) -> Vec<bool> {
        let by_author: Vec<Vec<bool>> =
            scene.instances.iter().map(|instance| instance.asset.hidden_nodes(None, 0.0, &instance.revealed)).collect();
        self.any_below(|row| !is_hidden(scene, row) && !by_author[row.node.instance][row.node.node])
    }

    /// Changes a row's whole subtree. A mesh cannot show below one that is hidden, so those above it show too.
    pub fn set_shown(&self, scene: &mut Scene, index: usize, is_shown: bool) {
        let mut changed: Vec<usize> = self.rows[index].subtree.clone().collect();
        if is_shown {
            changed.extend(std::iter::successors(self.rows[index].parent, |&above| self.rows[above].parent));
        }

        let was_hidden_on_loading = self.hidden_on_loading(scene);
        for row in changed.into_iter().filter(|&row| self.rows[row].has_mesh) {
            let Parent { instance, node } = self.rows[row].node;
            let instance = &mut scene.instances[instance];
            instance.visibility[node] = if is_shown { Visibility::Shown } else { Visibility::Hidden };
            instance.revealed.resize(instance.visibility.len(), false);
            instance.revealed[node] = is_shown && was_hidden_on_loading[row];
        }
    }

    /// Flags each row that its author hid. A scene file may have hidden any row, so then all are flagged.
    fn hidden_on_loading(&self, scene: &Scene) -> Vec<bool> {
        let has_scene_file = scene.origin.sources.iter().any(|path| super::file::is_toml(path));
        let by_author: Vec<Vec<bool>> =
            scene.instances.iter().map(|instance| instance.asset.hidden_nodes(None, 0.0, &[])).collect();
        self.rows.iter().map(|row| has_scene_file || by_author[row.node.instance][row.node.node]).collect()
    }

    /// Returns the patterns to show, and then the patterns to hide.
    pub fn patterns(&self, scene: &Scene) -> [Vec<String>; 2] {
        let is_left = self.any_below(|row| !is_hidden(scene, row));
        // Hiding a group hides what is attached within it, and a part of a scene does not know what that is.
        let may_hide_groups = !scene.is_part();
        let mut show = Vec::new();
        let mut hide = Vec::new();
        let mut is_covered = vec![false; self.rows.len()];
        for (index, row) in self.rows.iter().enumerate() {
            if scene.instances[row.node.instance].revealed.get(row.node.node) == Some(&true) {
                show.push(row.pattern.clone());
            }
            is_covered[index] = row.parent.is_some_and(|above| is_covered[above]);
            if !is_left[index] && !is_covered[index] && (row.has_mesh || may_hide_groups) {
                hide.push(row.pattern.clone());
                is_covered[index] = true;
            }
        }
        [show, hide]
    }

    fn any_below(&self, counts: impl Fn(&TreeRow) -> bool) -> Vec<bool> {
        let mut found: Vec<bool> = self.rows.iter().map(|row| row.has_mesh && counts(row)).collect();
        for (index, row) in self.rows.iter().enumerate().rev() {
            if let Some(parent) = row.parent {
                found[parent] |= found[index];
            }
        }
        found
    }
}

fn is_hidden(scene: &Scene, row: &TreeRow) -> bool {
    scene.instances[row.node.instance].visibility[row.node.node] == Visibility::Hidden
}

/// The nodes of all the instances, end to end. Only those with a mesh at or below them are roots or children.
struct Forest {
    nodes: Vec<Parent>,
    roots: Vec<usize>,
    children: Vec<Vec<usize>>,
}

impl Forest {
    fn of(scene: &Scene) -> Self {
        let mut nodes = Vec::new();
        let mut parents = Vec::new();
        let mut bears_mesh = Vec::new();
        let mut first_nodes: Vec<usize> = Vec::new();
        for (index, instance) in scene.instances.iter().enumerate() {
            let first = nodes.len();
            first_nodes.push(first);
            let host = instance.parent.map(|host| first_nodes[host.instance] + host.node);
            for (number, node) in instance.asset.nodes.iter().enumerate() {
                nodes.push(Parent { instance: index, node: number });
                parents.push(node.parent.map(|parent| first + parent).or(host));
                bears_mesh.push(node.mesh.is_some());
            }
        }
        for own in (0..nodes.len()).rev() {
            if let Some(parent) = parents[own] {
                bears_mesh[parent] |= bears_mesh[own];
            }
        }

        let mut forest = Self { roots: Vec::new(), children: vec![Vec::new(); nodes.len()], nodes };
        for own in (0..parents.len()).filter(|&own| bears_mesh[own]) {
            match parents[own] {
                Some(parent) => forest.children[parent].push(own),
                None => forest.roots.push(own),
            }
        }
        forest
    }
}

/// How many nodes each name matches, in lower case: by their own names, or by their meshes'.
fn name_counts(scene: &Scene) -> HashMap<String, usize> {
    let mut counts = HashMap::new();
    for asset in scene.instances.iter().map(|instance| &instance.asset) {
        for node in &asset.nodes {
            let own = node.name.to_lowercase();
            let of_mesh = node.mesh.map(|mesh| asset.meshes[mesh].name.to_lowercase()).filter(|name| *name != own);
            for name in [own].into_iter().chain(of_mesh) {
                *counts.entry(name).or_default() += 1;
            }
        }
    }
    counts
}

fn pattern_of(scene: &Scene, Parent { instance, node }: Parent, name_counts: &HashMap<String, usize>) -> String {
    let name = &scene.instances[instance].asset.nodes[node].name;
    let can_be_typed = !name.is_empty() && !name.contains(['*', '?']) && names::printable(name) == *name;
    if can_be_typed && name_counts[&name.to_lowercase()] == 1 {
        name.clone()
    } else if instance == 0 {
        format!("#{node}")
    } else {
        format!("#{instance}/#{node}")
    }
}

fn label_of(scene: &Scene, Parent { instance, node: number }: Parent) -> String {
    let model = &scene.instances[instance];
    let node = &model.asset.nodes[number];
    let mesh_name = node.mesh.map_or("", |mesh| &model.asset.meshes[mesh].name);
    let name = match [node.name.as_str(), mesh_name].into_iter().find(|name| !name.is_empty()) {
        Some(name) => name.to_owned(),
        None => format!("#{number}"),
    };
    if scene.instances.len() > 1 { format!("{}/{name}", model.name) } else { name }
}
