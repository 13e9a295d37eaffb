//! Finding a scene's nodes by name, and hiding and showing them.

use super::Scene;
use super::instance::{Instance, Parent, Visibility};
use super::qualified_name::QualifiedName;
use crate::asset::{Asset, Node};
use crate::motion::Bone;
use crate::{Result, names};

/// A flag for each node of each instance.
type NodeFlags = Vec<Vec<bool>>;

/// The nodes that some patterns stand for.
struct Selection {
    /// The nodes that a pattern matched.
    named: NodeFlags,
    /// This adds whole models that a pattern matched, and all that is below or attached to what was matched.
    picked: NodeFlags,
}

impl Scene {
    /// Hides the nodes whose name or mesh's name matches `pattern` (with `*` and `?`, in any case), all below them,
    /// and the models that are attached there, now or later. A pattern that matches no node may be a model's name, or
    /// a node's number from 0: `#12`, or `#1/#12` in the second model.
    pub fn hide(&mut self, pattern: &str) -> Result<()> {
        self.set_visibility(&self.pick_nodes(&[pattern])?, Visibility::Hidden);
        Ok(())
    }

    /// Shows again what [`hide`](Self::hide) would hide. A node that the model's author hid shows if it matches itself.
    ///
    /// ```
    /// let mut scene = acetate::Scene::load("builtin:teapot")?;
    /// scene.hide("*")?;
    /// assert!(scene.bounds().is_none());
    /// scene.show("teapot")?;
    /// assert!(scene.bounds().is_some());
    /// # acetate::Result::Ok(())
    /// ```
    pub fn show(&mut self, pattern: &str) -> Result<()> {
        let selection = self.select(&[pattern])?;
        self.set_visibility(&selection.picked, Visibility::Shown);
        self.reveal(selection.named);
        Ok(())
    }

    /// Hides everything but the nodes that match one of `patterns`, as [`hide`](Self::hide) matches them.
    pub fn show_only(&mut self, patterns: &[&str]) -> Result<()> {
        let selection = self.select(patterns)?;
        for (instance, picked) in self.instances.iter_mut().zip(&selection.picked) {
            for (index, node) in instance.asset.nodes.iter().enumerate() {
                // A bone is left alone, or it would hide what is attached to it later.
                if !picked[index] && node.mesh.is_some() {
                    instance.visibility[index] = Visibility::Hidden;
                }
            }
        }
        self.reveal(selection.named);
        Ok(())
    }

    /// Undoes all hiding and showing: each model shows what its author meant it to.
    pub fn reset_visibility(&mut self) {
        for instance in &mut self.instances {
            instance.visibility.fill(Visibility::Shown);
            instance.revealed.clear();
        }
    }

    /// Flags the nodes of each instance that [`hide`](Self::hide) would hide.
    pub(crate) fn pick_nodes(&self, patterns: &[&str]) -> Result<NodeFlags> {
        Ok(self.select(patterns)?.picked)
    }

    /// The first node that has this name or humanoid name.
    pub(crate) fn find_node(&self, name: &str) -> Result<Parent> {
        for qualified in QualifiedName::all(name) {
            for (index, instance) in self.instances.iter().enumerate() {
                if qualified.covers(instance)
                    && let Some(node) = node_called(instance, qualified.name)
                {
                    return Ok(Parent { instance: index, node });
                }
            }
        }
        Err(QualifiedName::unknown("node", name, &self.instances, node_and_bone_names))
    }

    fn set_visibility(&mut self, flags: &NodeFlags, visibility: Visibility) {
        for (instance, flags) in self.instances.iter_mut().zip(flags) {
            for (node, &flag) in flags.iter().enumerate() {
                if flag {
                    instance.visibility[node] = visibility;
                }
            }
        }
    }

    fn reveal(&mut self, named: NodeFlags) {
        for (instance, named) in self.instances.iter_mut().zip(named) {
            instance.revealed.resize(named.len(), false);
            for (is_revealed, is_named) in instance.revealed.iter_mut().zip(named) {
                *is_revealed |= is_named;
            }
        }
    }

    fn select(&self, patterns: &[&str]) -> Result<Selection> {
        let mut named: NodeFlags = self.instances.iter().map(|each| vec![false; each.asset.nodes.len()]).collect();
        let mut whole_models = vec![false; self.instances.len()];
        for pattern in patterns {
            let is_found = self.flag_nodes(pattern, &mut named)
                || self.flag_models(pattern, &mut whole_models)
                || flag_numbered(pattern, &mut named);
            if !is_found {
                return Err(QualifiedName::unknown("node", pattern, &self.instances, node_names));
            }
        }

        let mut picked: NodeFlags = Vec::with_capacity(self.instances.len());
        for (index, instance) in self.instances.iter().enumerate() {
            let hangs_from_picked = instance.parent.is_some_and(|parent| picked[parent.instance][parent.node]);
            if whole_models[index] || hangs_from_picked {
                picked.push(vec![true; instance.asset.nodes.len()]);
            } else {
                picked.push(instance.asset.with_descendants(named[index].clone()));
            }
        }
        Ok(Selection { named, picked })
    }

    /// Returns whether any node matches.
    fn flag_nodes(&self, pattern: &str, flags: &mut NodeFlags) -> bool {
        for qualified in QualifiedName::all(pattern) {
            let mut is_found = false;
            for (instance, flags) in self.instances.iter().zip(&mut *flags) {
                if !qualified.covers(instance) {
                    continue;
                }
                for (node, flag) in instance.asset.nodes.iter().zip(flags) {
                    if node_matches(qualified.name, node, &instance.asset) {
                        *flag = true;
                        is_found = true;
                    }
                }
            }
            if is_found {
                return true;
            }
        }
        false
    }

    /// Returns whether any model matches. A lone model never does, as nobody means to hide all of a scene.
    fn flag_models(&self, pattern: &str, flags: &mut [bool]) -> bool {
        if self.instances.len() == 1 {
            return false;
        }
        for (instance, flag) in self.instances.iter().zip(flags) {
            *flag |= instance.is_called(pattern);
        }
        self.instances.iter().any(|instance| instance.is_called(pattern))
    }
}

/// Returns whether the pattern is `#NODE` or `#MODEL/#NODE`, and there is such a node.
fn flag_numbered(pattern: &str, flags: &mut NodeFlags) -> bool {
    let (model, node) = pattern.split_once('/').unwrap_or(("#0", pattern));
    let number = |text: &str| text.strip_prefix('#')?.parse::<usize>().ok();
    let (Some(model), Some(node)) = (number(model), number(node)) else { return false };
    let Some(flag) = flags.get_mut(model).and_then(|flags| flags.get_mut(node)) else { return false };
    *flag = true;
    true
}

fn node_names(instance: &Instance) -> impl Iterator<Item = &str> {
    instance.asset.nodes.iter().map(|node| node.name.as_str())
}

fn node_and_bone_names(instance: &Instance) -> Vec<String> {
    let bones = instance.skeleton().into_iter().map(|(bone, _)| bone);
    node_names(instance).map(str::to_owned).chain(bones).collect()
}

fn node_matches(pattern: &str, node: &Node, asset: &Asset) -> bool {
    names::matches(pattern, &node.name)
        || node.mesh.is_some_and(|mesh| names::matches(pattern, &asset.meshes[mesh].name))
}

fn node_called(instance: &Instance, name: &str) -> Option<usize> {
    let own_names: Vec<&str> = node_names(instance).collect();
    if let Some(exact) = own_names.iter().position(|own| *own == name) {
        return Some(exact);
    }
    // The bone `head` comes before a mesh that is called `Head`.
    let bone = Bone::named(name).ok().and_then(|bone| instance.bone(bone));
    bone.or_else(|| names::position(name, &own_names))
}
