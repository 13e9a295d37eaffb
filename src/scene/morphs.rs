//! Morph targets and expressions.

use super::instance::Instance;
use super::reading::Reading;
use super::{Scene, check};
use crate::asset::avatar::Expression;
use crate::{Error, Result, names};

impl Scene {
    /// Sets every morph target called `name`, whatever the clip says.
    pub fn set_morph(&mut self, name: &str, weight: f32) -> Result<()> {
        check::finite("a morph's weight", weight.into())?;

        for reading in Reading::all(name) {
            let covered = self.instances.iter().filter(|instance| reading.covers(instance));
            let known: Vec<&str> = covered.flat_map(morph_names).collect();
            let Some(found) = names::position(reading.name, &known) else { continue };

            let exact_name = known[found].to_owned();
            for instance in self.instances.iter_mut().filter(|instance| reading.covers(instance)) {
                set_morph_of(instance, &exact_name, weight);
            }
            return Ok(());
        }
        Err(Reading::likeliest(name, &self.instances).unknown("morph", &self.instances, morph_names))
    }

    /// Sets a VRM expression, such as `happy` or `blink`, to a weight from 0 to 1, on each avatar that has it.
    pub fn set_expression(&mut self, name: &str, weight: f32) -> Result<()> {
        if !(0.0..=1.0).contains(&weight) {
            return Err(Error::usage(format!("an expression's weight must be from 0 to 1, not {weight}")));
        }
        self.require_avatar()?;

        for reading in Reading::all(name) {
            let mut is_found = false;
            for instance in self.instances.iter_mut().filter(|instance| reading.covers(instance)) {
                if let Some(expression) = expression_called(instance, reading.name) {
                    instance.expressions[expression] = weight;
                    is_found = true;
                }
            }
            if is_found {
                return Ok(());
            }
        }
        Err(Reading::likeliest(name, &self.instances).unknown("expression", &self.instances, expression_names))
    }

    /// Each name once.
    pub(crate) fn morph_names(&self) -> Vec<&str> {
        names::distinct(self.instances.iter().flat_map(morph_names))
    }

    /// Many avatars list every preset, and bind nothing to some.
    pub(crate) fn bound_expression_names(&self) -> Vec<&str> {
        let all = self.instances.iter().flat_map(expressions);
        names::distinct(all.filter(|expression| expression.is_bound()).map(|expression| expression.name.as_str()))
    }

    /// The weight of the first morph target of this name, where no clip moves it.
    pub(crate) fn morph_weight(&self, name: &str) -> f32 {
        for instance in &self.instances {
            for (index, node) in instance.asset.nodes.iter().enumerate() {
                let Some(mesh) = node.mesh else { continue };
                if let Some(target) = instance.asset.meshes[mesh].morph_names.iter().position(|own| own == name) {
                    return instance.morphs.get(&(index, target)).copied().unwrap_or(node.morph_weights[target]);
                }
            }
        }
        0.0
    }

    pub(crate) fn expression_weight(&self, name: &str) -> f32 {
        let weight = |instance: &Instance| Some(instance.expressions[expression_called(instance, name)?]);
        self.instances.iter().find_map(weight).unwrap_or(0.0)
    }

    fn require_avatar(&self) -> Result<()> {
        if self.assets().any(|asset| asset.avatar.is_some()) {
            return Ok(());
        }
        Err(Error::usage(match &self.instances[..] {
            [only] => format!("an expression needs a VRM avatar, and this model is {}", only.asset.format),
            _ => "an expression needs a VRM avatar, and this scene holds none".to_owned(),
        }))
    }
}

/// The morph targets of each node's mesh, in the order of the nodes.
fn morph_names(instance: &Instance) -> impl Iterator<Item = &str> {
    let asset = &instance.asset;
    let meshes = asset.nodes.iter().filter_map(|node| node.mesh);
    meshes.flat_map(|mesh| &asset.meshes[mesh].morph_names).map(String::as_str)
}

fn set_morph_of(instance: &mut Instance, exact_name: &str, weight: f32) {
    for (index, node) in instance.asset.nodes.iter().enumerate() {
        let Some(mesh) = node.mesh else { continue };
        for (target, name) in instance.asset.meshes[mesh].morph_names.iter().enumerate() {
            if name == exact_name {
                instance.morphs.insert((index, target), weight);
            }
        }
    }
}

fn expressions(instance: &Instance) -> impl Iterator<Item = &Expression> {
    instance.asset.avatar.iter().flat_map(|avatar| &avatar.expressions)
}

fn expression_names(instance: &Instance) -> impl Iterator<Item = &str> {
    expressions(instance).map(|expression| expression.name.as_str())
}

fn expression_called(instance: &Instance, name: &str) -> Option<usize> {
    let own_names: Vec<&str> = expression_names(instance).collect();
    let has_alias = |expression: &Expression| expression.aliases.iter().any(|alias| alias.eq_ignore_ascii_case(name));
    names::position(name, &own_names).or_else(|| expressions(instance).position(has_alias))
}
