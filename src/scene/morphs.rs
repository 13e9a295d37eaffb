//! Morph targets and expressions.

use super::instance::Instance;
use super::qualified_name::QualifiedName;
use super::{Scene, check};
use crate::asset::avatar::Expression;
use crate::motion::morphs;
use crate::{Error, Result, names};

impl Scene {
    /// Sets every morph target called `name`, whatever the clip says.
    pub fn set_morph(&mut self, name: &str, weight: f32) -> Result<()> {
        check::finite("a morph's weight", weight.into())?;

        for qualified in QualifiedName::all(name) {
            let covered = self.instances.iter().filter(|instance| qualified.covers(instance));
            let known: Vec<&str> = covered.flat_map(morph_names).collect();
            let Some(found) = names::position(qualified.name, &known) else { continue };

            let exact_name = known[found].to_owned();
            for instance in self.instances.iter_mut().filter(|instance| qualified.covers(instance)) {
                for (morph, _) in morphs(&instance.asset).filter(|&(_, own)| own == exact_name) {
                    instance.morphs.insert(morph, weight);
                }
            }
            return Ok(());
        }
        Err(QualifiedName::unknown("morph", name, &self.instances, morph_names))
    }

    /// Sets a VRM expression, such as `happy` or `blink`, to a weight from 0 to 1, on each avatar that has it.
    pub fn set_expression(&mut self, name: &str, weight: f32) -> Result<()> {
        if !(0.0..=1.0).contains(&weight) {
            return Err(Error::usage(format!("an expression's weight must be from 0 to 1, not {weight}")));
        }
        self.require_avatar()?;

        let set = |instance: &mut Instance, name: &str| {
            let Some(expression) = expression_called(instance, name) else { return false };
            instance.expressions[expression] = weight;
            true
        };
        if !QualifiedName::change_each(name, &mut self.instances, set) {
            return Err(QualifiedName::unknown("expression", name, &self.instances, expression_names));
        }
        Ok(())
    }

    /// The names of the morph targets of all the models, each once.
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
            if let Some(((node, target), _)) = morphs(&instance.asset).find(|&(_, own)| own == name) {
                let at_rest = instance.asset.nodes[node].morph_weights[target];
                return instance.morphs.get(&(node, target)).copied().unwrap_or(at_rest);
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

fn morph_names(instance: &Instance) -> impl Iterator<Item = &str> {
    morphs(&instance.asset).map(|(_, name)| name)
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
