//! Names that may say which model they belong to.

use super::instance::Instance;
use crate::{Error, names};

/// One way to read a name that a user gave: as `NAME` in any model, or as `MODEL/NAME`.
#[derive(Clone, Copy)]
pub(super) struct QualifiedName<'a> {
    model: Option<&'a str>,
    pub name: &'a str,
}

impl<'a> QualifiedName<'a> {
    /// Lists the ways to read a text, in the order to try them. A name may hold slashes, so the whole text is first.
    pub fn all(text: &'a str) -> impl Iterator<Item = Self> {
        let split_at = |(slash, _): (usize, &str)| Self { model: Some(&text[..slash]), name: &text[slash + 1..] };
        let whole = Self { model: None, name: text };
        std::iter::once(whole).chain(text.rmatch_indices('/').map(split_at))
    }

    pub fn covers(&self, instance: &Instance) -> bool {
        self.model.is_none_or(|model| instance.is_called(model))
    }

    /// Tries each way to read the text on all the models that it covers, until `change` finds the name in one of them.
    /// Returns whether it did.
    pub fn change_each(
        text: &str,
        instances: &mut [Instance],
        mut change: impl FnMut(&mut Instance, &str) -> bool,
    ) -> bool {
        for qualified in QualifiedName::all(text) {
            let mut is_found = false;
            for instance in instances.iter_mut().filter(|instance| qualified.covers(instance)) {
                is_found |= change(instance, qualified.name);
            }
            if is_found {
                return true;
            }
        }
        false
    }

    /// The error for a text that names nothing. `known` lists a model's names. If the text starts with a model, the
    /// error is about that model alone.
    pub fn unknown<'i, I>(what: &str, text: &str, instances: &'i [Instance], known: impl Fn(&'i Instance) -> I) -> Error
    where
        I: IntoIterator<Item: AsRef<str>>,
    {
        let names_a_model = |qualified: &QualifiedName| instances.iter().any(|instance| qualified.covers(instance));
        let qualified =
            QualifiedName::all(text).skip(1).find(names_a_model).unwrap_or(QualifiedName { model: None, name: text });

        let known: Vec<I::Item> =
            instances.iter().filter(|instance| qualified.covers(instance)).flat_map(known).collect();
        let error = names::unknown(what, qualified.name, known.iter().map(AsRef::as_ref));
        match qualified.model {
            Some(model) => error.about(names::printable(model)),
            None => error,
        }
    }
}
