//! Names that may say which model they belong to.

use super::instance::Instance;
use crate::{Error, names};

/// One way to read a name that a user gave: as `NAME` in any model, or as `MODEL/NAME`.
#[derive(Clone, Copy)]
pub(super) struct Reading<'a> {
    model: Option<&'a str>,
    pub name: &'a str,
}

impl<'a> Reading<'a> {
    /// Every reading, in the order to try them. Names may hold slashes of their own, so the whole text is first.
    pub fn all(text: &'a str) -> impl Iterator<Item = Self> {
        let split_at = |(slash, _): (usize, &str)| Self { model: Some(&text[..slash]), name: &text[slash + 1..] };
        let whole = Self { model: None, name: text };
        std::iter::once(whole).chain(text.rmatch_indices('/').map(split_at))
    }

    pub fn covers(&self, instance: &Instance) -> bool {
        self.model.is_none_or(|model| instance.is_called(model))
    }

    /// The reading that an error should be about: the one that names a model, if any does.
    pub fn likeliest(text: &'a str, instances: &[Instance]) -> Self {
        let mut qualified = Self::all(text).skip(1);
        let of_a_model = qualified.find(|reading| instances.iter().any(|instance| reading.covers(instance)));
        of_a_model.unwrap_or(Self { model: None, name: text })
    }

    /// The error for a name that is not among those that `known` lists for the models that this reading covers.
    pub fn unknown<'i, I>(&self, what: &str, instances: &'i [Instance], known: impl Fn(&'i Instance) -> I) -> Error
    where
        I: IntoIterator<Item: AsRef<str>>,
    {
        let covered = instances.iter().filter(|instance| self.covers(instance));
        let known: Vec<I::Item> = covered.flat_map(known).collect();
        let error = names::unknown(what, self.name, known.iter().map(AsRef::as_ref));
        match self.model {
            Some(model) => error.about(names::printable(model)),
            None => error,
        }
    }
}
