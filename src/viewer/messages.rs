//! What the window tells the user.

use std::collections::BTreeMap;

use crate::{Result, terminal};

/// What an error is about. It shows until the same thing next succeeds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Topic {
    Scene,
    Style,
    Picture,
    Action,
}

#[derive(Default)]
pub(super) struct Messages {
    pub errors: BTreeMap<Topic, String>,
    /// The last thing done, for the status bar.
    pub notice: String,
}

impl Messages {
    /// Shows an error, also on standard error, or takes away the last one of its topic.
    pub fn report(&mut self, topic: Topic, outcome: Result<()>) {
        let Err(error) = outcome else {
            self.errors.remove(&topic);
            return;
        };

        let text = error.text_with_flag_advice();
        if self.errors.get(&topic) != Some(&text) {
            terminal::say_error(&error);
            self.errors.insert(topic, text);
        }
    }
}
