//! The state of the controls, none of which changes the picture.

use egui::{Pos2, Rect, Response};

use super::dialog::Dialog;
use super::preview::PreviewPlayer;
use super::scene_tab::SceneTab;
use super::settings::SettingsList;
use crate::viewer::action::Action;
use crate::viewer::session::Session;

/// How far from the divider it can be grabbed, in points.
const DIVIDER_REACH: f32 = 10.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tab {
    Style,
    Scene,
    Export,
}

pub(in crate::viewer) struct UiState {
    pub wants_to_quit: bool,
    pub(super) shows_controls: bool,
    pub(super) shows_timings: bool,
    pub(super) shows_help: bool,
    pub(super) dialog: Dialog,
    pub(super) tab: Tab,
    /// Where a split view is cut, as a share of its width.
    pub(super) divider: f32,
    pub(super) picture_area: Rect,
    pub(super) settings: SettingsList,
    pub(super) scene_tab: SceneTab,
    pub(super) preview: PreviewPlayer,
    /// What the buttons have asked for in this pass.
    pub(super) actions: Vec<Action>,
}

impl Default for UiState {
    fn default() -> Self {
        Self {
            wants_to_quit: false,
            shows_controls: true,
            shows_timings: true,
            shows_help: false,
            dialog: Dialog::default(),
            tab: Tab::Style,
            scene_tab: SceneTab::default(),
            preview: PreviewPlayer::default(),
            divider: 0.5,
            picture_area: Rect::ZERO,
            settings: SettingsList::default(),
            actions: Vec::new(),
        }
    }
}

impl UiState {
    pub(super) fn show_tab(&mut self, tab: Tab, session: &mut Session) {
        self.tab = tab;
        if tab == Tab::Export {
            session.hold_still();
        }
    }

    pub(super) fn divider_x(&self) -> f32 {
        egui::lerp(self.picture_area.x_range(), self.divider)
    }

    pub(super) fn is_on_divider(&self, session: &Session, place: Pos2) -> bool {
        session.styles.compared.is_some() && (place.x - self.divider_x()).abs() < DIVIDER_REACH
    }

    /// Makes a widget do `action`, and name its key.
    pub(super) fn bind(&mut self, mut widget: Response, action: Action) {
        if let Some(shortcut) = action.shortcut() {
            let hint = format!("{} ({})", shortcut.about, shortcut.name(&widget.ctx));
            widget = widget.on_hover_text(hint);
        }
        if widget.clicked() {
            self.actions.push(action);
        }
    }
}
