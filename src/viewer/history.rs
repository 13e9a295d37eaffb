//! Undo and redo, of the styles' settings and of what was changed in the scene. The camera and the clip are no edits.

use std::sync::Arc;

use super::styles::Edits;
use crate::Scene;
use crate::request::ModelRequest;

const MOST_STEPS: usize = 200;

#[derive(Clone)]
pub(super) struct UndoStep {
    /// The edits of each style.
    pub edits: Vec<Edits>,
    /// The style on show. Choosing another is no edit, but undoing goes back to the one that changes.
    pub chosen: usize,
    pub scene: Arc<Scene>,
    pub request: ModelRequest,
}

#[derive(Default)]
pub(super) struct UndoHistory {
    done: Vec<UndoStep>,
    present: Option<UndoStep>,
    undone: Vec<UndoStep>,
}

impl UndoHistory {
    /// Makes a step of whatever has changed since the last call.
    pub fn record(&mut self, mut state: UndoStep) {
        let Some(mut last) = self.present.take() else {
            self.present = Some(state);
            return;
        };
        // A scene that was read anew is no edit, and none of the old one's can be taken back.
        if !Arc::ptr_eq(&last.scene.origin, &state.scene.origin) {
            for old in self.done.iter_mut().chain(&mut self.undone).chain([&mut last]) {
                old.scene = state.scene.clone();
                old.request = state.request.clone();
            }
            self.done.dedup_by(|later, earlier| later.edits == earlier.edits);
            self.done.pop_if(|old| old.edits == last.edits);
        }

        // A style file that was opened comes with no edits.
        last.edits.resize(state.edits.len(), Edits::new());
        if last.edits == state.edits && Arc::ptr_eq(&last.scene, &state.scene) {
            state.chosen = last.chosen;
        } else {
            self.done.push(UndoStep { chosen: state.chosen, ..last });
            self.undone.clear();
        }
        if self.done.len() > MOST_STEPS {
            self.done.remove(0);
        }
        self.present = Some(state);
    }

    pub fn can_undo(&self) -> bool {
        !self.done.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    pub fn undo(&mut self) -> Option<UndoStep> {
        let state = self.done.pop()?;
        self.undone.extend(self.present.replace(state.clone()));
        Some(state)
    }

    pub fn redo(&mut self) -> Option<UndoStep> {
        let state = self.undone.pop()?;
        self.done.extend(self.present.replace(state.clone()));
        Some(state)
    }
}
