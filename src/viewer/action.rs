//! What a key or a button can ask for.

use egui::{Event, Key, Modifiers};

use super::export::Export;
use crate::scene::viewpoint::ISOMETRIC_ELEVATION;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Action {
    NextStyle,
    PreviousStyle,
    ToggleSplit,
    CycleSamples,
    ResetCamera,
    /// An azimuth and elevation.
    LookFrom(f64, f64),
    ToggleProjection,
    ToggleLightOrbit,
    TogglePlay,
    NextClip,
    Open,
    Reload,
    AddClips,
    SaveStyle,
    SaveScene,
    Undo,
    Redo,
    /// Shows the job's options, or asks for its file if they show already.
    StartJob,
    Export(Export),
    ToggleControls,
    ToggleTimings,
    ToggleHelp,
    Quit,
}

pub(super) struct Shortcut {
    pub modifiers: Modifiers,
    pub key: Key,
    pub action: Action,
    pub about: &'static str,
}

const fn shortcut(modifiers: Modifiers, key: Key, action: Action, about: &'static str) -> Shortcut {
    Shortcut { modifiers, key, action, about }
}

const PLAIN: Modifiers = Modifiers::NONE;
const COMMAND_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

/// F3D's keys, where it has one for the same thing.
pub(super) const SHORTCUTS: &[Shortcut] = &[
    shortcut(PLAIN, Key::S, Action::NextStyle, "Next style"),
    shortcut(Modifiers::SHIFT, Key::S, Action::PreviousStyle, "Previous style"),
    shortcut(PLAIN, Key::V, Action::ToggleSplit, "Two styles side by side"),
    shortcut(PLAIN, Key::A, Action::CycleSamples, "Anti-aliasing"),
    shortcut(PLAIN, Key::L, Action::ToggleLightOrbit, "Orbit the light"),
    shortcut(PLAIN, Key::Enter, Action::ResetCamera, "Reset the camera"),
    shortcut(PLAIN, Key::Num1, Action::LookFrom(0.0, 0.0), "Front view"),
    shortcut(PLAIN, Key::Num3, Action::LookFrom(90.0, 0.0), "Right view"),
    shortcut(PLAIN, Key::Num7, Action::LookFrom(0.0, 90.0), "Top view"),
    shortcut(PLAIN, Key::Num9, Action::LookFrom(45.0, ISOMETRIC_ELEVATION), "Isometric view"),
    shortcut(PLAIN, Key::Num5, Action::ToggleProjection, "Orthographic"),
    shortcut(PLAIN, Key::Space, Action::TogglePlay, "Play or pause"),
    shortcut(PLAIN, Key::W, Action::NextClip, "Next clip"),
    shortcut(Modifiers::COMMAND, Key::O, Action::Open, "Open a model, scene or style"),
    shortcut(PLAIN, Key::ArrowUp, Action::Reload, "Reload"),
    shortcut(Modifiers::COMMAND, Key::S, Action::SaveStyle, "Save the style"),
    shortcut(COMMAND_SHIFT, Key::S, Action::SaveScene, "Save the scene"),
    shortcut(Modifiers::COMMAND, Key::E, Action::StartJob, "Export"),
    shortcut(Modifiers::COMMAND, Key::Z, Action::Undo, "Undo"),
    shortcut(COMMAND_SHIFT, Key::Z, Action::Redo, "Redo"),
    shortcut(Modifiers::COMMAND, Key::C, Action::Export(Export::Command), "Copy the command"),
    shortcut(PLAIN, Key::F12, Action::Export(Export::Screenshot), "Screenshot"),
    shortcut(PLAIN, Key::P, Action::ToggleControls, "Hide or show the controls"),
    shortcut(PLAIN, Key::Z, Action::ToggleTimings, "GPU times"),
    shortcut(PLAIN, Key::H, Action::ToggleHelp, "This list"),
    shortcut(Modifiers::COMMAND, Key::Q, Action::Quit, "Quit"),
];

impl Action {
    /// The action of a key. While text is being typed, only quitting has one.
    pub fn of(event: &Event, is_typing: bool) -> Option<Self> {
        let (key, mut held) = match *event {
            Event::Key { key, modifiers, pressed: true, repeat: false, .. } => (key, modifiers),
            Event::Copy => (Key::C, Modifiers::COMMAND),
            _ => return None,
        };
        // Some layouts need Shift for a digit.
        if key.name().starts_with(|letter: char| letter.is_ascii_digit()) {
            held.shift = false;
        }

        let shortcut = SHORTCUTS.iter().find(|known| known.key == key && held.matches_exact(known.modifiers))?;
        if is_typing && shortcut.action != Self::Quit {
            return None;
        }
        Some(shortcut.action)
    }

    pub fn shortcut(self) -> Option<&'static Shortcut> {
        SHORTCUTS.iter().find(|shortcut| shortcut.action == self)
    }
}

impl Shortcut {
    /// The keys as the user reads them, such as "Ctrl+S".
    pub fn name(&self, context: &egui::Context) -> String {
        let is_mac = context.os() == egui::os::OperatingSystem::Mac;
        egui::KeyboardShortcut::new(self.modifiers, self.key).format(&egui::ModifierNames::NAMES, is_mac)
    }
}
