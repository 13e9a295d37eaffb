//! Doing what a key or a button asked for.

use super::file_request::DialogPurpose;
use super::state::{Tab, UiState};
use crate::viewer::action::Action;
use crate::viewer::export::Export;
use crate::viewer::history::UndoHistory;
use crate::viewer::orbit::Move;
use crate::viewer::session::Session;

pub(super) fn perform(action: Action, state: &mut UiState, session: &mut Session) {
    match action {
        Action::NextStyle => session.styles.choose_next(),
        Action::PreviousStyle => session.styles.choose_previous(),
        Action::ToggleSplit => session.styles.toggle_split(),
        Action::CycleSamples => session.cycle_samples(),

        Action::ResetCamera => session.camera.reset(),
        Action::LookFrom(azimuth, elevation) => session.camera.look_from(azimuth, elevation),
        Action::ToggleProjection => session.camera.push(Move::ToggleProjection),
        Action::ToggleLightOrbit => session.light.is_orbiting = !session.light.is_orbiting,

        Action::TogglePlay => session.document.toggle_playing(),
        Action::NextClip => session.document.choose_next_clip(),

        Action::Open => state.dialog.ask(DialogPurpose::Open, session),
        Action::AddClips => state.dialog.ask(DialogPurpose::AddClips, session),
        Action::Reload => session.reload(),
        Action::SaveStyle => state.dialog.ask(DialogPurpose::SaveStyle, session),
        Action::SaveScene => state.dialog.ask(DialogPurpose::SaveScene, session),
        Action::Undo => session.go_back(UndoHistory::undo),
        Action::Redo => session.go_back(UndoHistory::redo),

        Action::StartJob if session.wants_preview => {
            session.hold_still();
            state.dialog.ask(DialogPurpose::Export, session);
        }
        Action::StartJob => {
            state.shows_controls = true;
            state.show_tab(Tab::Export, session);
        }
        Action::Export(Export::Command) if session.wants_preview => session.export(Export::JobCommand),
        Action::Export(export) => session.export(export),

        Action::ToggleControls => state.shows_controls = !state.shows_controls,
        Action::ToggleTimings => state.shows_timings = !state.shows_timings,
        Action::ToggleHelp => state.shows_help = !state.shows_help,
        Action::Quit => state.wants_to_quit = true,
    }
}
