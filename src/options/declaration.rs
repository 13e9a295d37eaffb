//! What is stated about an option.

/// All that is known of an option apart from its type.
#[derive(Clone, Copy, Default)]
pub(crate) struct Declaration {
    /// The field's name, which is also the key in a file and the keyword in Python.
    pub key: &'static str,
    about: &'static str,
    flag: Option<&'static str>,
    pub placeholder: Option<&'static str>,
    pub heading: Option<&'static str>,
    pub conflicts: &'static [&'static str],
    pub is_command_only: bool,
}

impl Declaration {
    pub fn new(key: &'static str, about: &'static str) -> Self {
        Self { key, about, ..Self::default() }
    }

    /// Gives the flag a name other than the key's.
    pub fn flag(self, flag: &'static str) -> Self {
        Self { flag: Some(flag), ..self }
    }

    /// Says what `--help` calls the value, in place of its type's word for it.
    pub fn placeholder(self, placeholder: &'static str) -> Self {
        Self { placeholder: Some(placeholder), ..self }
    }

    /// Starts a section of `--help`, which lasts until the next one starts.
    pub fn heading(self, heading: &'static str) -> Self {
        Self { heading: Some(heading), ..self }
    }

    /// Names the flags that cannot be given with this one.
    pub fn conflicts(self, conflicts: &'static [&'static str]) -> Self {
        Self { conflicts, ..self }
    }

    /// Keeps it out of scene files.
    pub fn command_only(self) -> Self {
        Self { is_command_only: true, ..self }
    }

    /// The flag without its two dashes.
    pub fn flag_name(&self) -> String {
        self.flag.unwrap_or(self.key).replace('_', "-")
    }

    /// What it means, in a sentence or two.
    pub fn about(&self) -> &'static str {
        self.about.trim()
    }
}
