//! The keys, and the mouse over the picture.

use egui::{Context, Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, Rect};
use glam::DVec2;

use super::camera::Move;
use super::session::{Export, Session, Topic};
use super::ui::{Dialog, Interface};

const DEGREES_A_POINT: f64 = 0.4;
const ZOOM_A_NOTCH: f64 = 1.12;
const POINTS_A_NOTCH: f32 = 50.0;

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
    SaveStyle,
    Export(Export),
    TogglePanel,
    ToggleTimings,
    ToggleHelp,
    Quit,
}

const PLAIN: Modifiers = Modifiers::NONE;

/// F3D's keys, where it has one for the same thing.
pub(super) const KEYS: [(Modifiers, Key, Action, &str); 22] = [
    (PLAIN, Key::S, Action::NextStyle, "Next style"),
    (Modifiers::SHIFT, Key::S, Action::PreviousStyle, "Previous style"),
    (PLAIN, Key::V, Action::ToggleSplit, "Two styles side by side"),
    (PLAIN, Key::A, Action::CycleSamples, "Anti-aliasing"),
    (PLAIN, Key::L, Action::ToggleLightOrbit, "Orbit the light"),
    (PLAIN, Key::Enter, Action::ResetCamera, "Reset the camera"),
    (PLAIN, Key::Num1, Action::LookFrom(0.0, 0.0), "Front view"),
    (PLAIN, Key::Num3, Action::LookFrom(90.0, 0.0), "Right view"),
    (PLAIN, Key::Num7, Action::LookFrom(0.0, 90.0), "Top view"),
    (PLAIN, Key::Num9, Action::LookFrom(45.0, 35.264), "Isometric view"),
    (PLAIN, Key::Num5, Action::ToggleProjection, "Orthographic"),
    (PLAIN, Key::Space, Action::TogglePlay, "Play or pause"),
    (PLAIN, Key::W, Action::NextClip, "Next clip"),
    (Modifiers::COMMAND, Key::O, Action::Open, "Open a model or style"),
    (PLAIN, Key::ArrowUp, Action::Reload, "Reload"),
    (Modifiers::COMMAND, Key::S, Action::SaveStyle, "Save the style"),
    (Modifiers::COMMAND, Key::C, Action::Export(Export::Command), "Copy the render command"),
    (PLAIN, Key::F12, Action::Export(Export::Screenshot), "Screenshot"),
    (PLAIN, Key::P, Action::TogglePanel, "Hide or show the controls"),
    (PLAIN, Key::Z, Action::ToggleTimings, "GPU times"),
    (PLAIN, Key::H, Action::ToggleHelp, "This list"),
    (Modifiers::COMMAND, Key::Q, Action::Quit, "Quit"),
];

pub(super) const GESTURES: [(&str, &str); 5] = [
    ("Drag", "Orbit"),
    ("Right or middle drag", "Pan"),
    ("Wheel", "Zoom"),
    ("Shift+drag", "Move the light"),
    ("Drop a file", "Open a model or style"),
];

impl Action {
    pub fn perform(self, session: &mut Session, interface: &mut Interface) {
        let looks = &mut session.looks;
        match self {
            Self::NextStyle | Self::PreviousStyle => looks.chosen = looks.neighbour(self == Self::NextStyle),
            Self::ToggleSplit => looks.compared = looks.compared.is_none().then(|| looks.neighbour(true)),
            Self::CycleSamples => {
                let now = looks.current().style.settings.samples;
                let next = session.gpu.adapter.sample_counts().into_iter().find(|&count| count > now).unwrap_or(1);
                let outcome = looks.set_in_all("samples", &next.to_string());
                session.report(Topic::Action, outcome);
            }
            Self::ResetCamera => session.reset_camera(),
            Self::LookFrom(azimuth, elevation) => session.look_from(azimuth, elevation),
            Self::ToggleProjection => session.move_camera(Move::ToggleProjection),
            Self::ToggleLightOrbit => session.light_orbits ^= true,
            Self::TogglePlay => session.scene.iter().for_each(|scene| session.playback.toggle(scene)),
            Self::NextClip => session.scene.iter().for_each(|scene| session.playback.choose_next(scene)),
            Self::Open => interface.dialog = Some(Dialog::open()),
            Self::Reload => session.reload(),
            Self::SaveStyle => interface.dialog = Some(Dialog::save(looks.current())),
            Self::Export(export) => session.export(export),
            Self::TogglePanel => interface.hides_controls ^= true,
            Self::ToggleTimings => interface.hides_timings ^= true,
            Self::ToggleHelp => interface.shows_help ^= true,
            Self::Quit => interface.wants_to_quit = true,
        }
    }

    /// The action of a key. While text is being typed, only quitting has one.
    fn of(event: &Event, is_typing: bool) -> Option<Self> {
        let (key, held, is_repeat) = match *event {
            Event::Key { key, pressed: true, modifiers, repeat, .. } => (key, modifiers, repeat),
            Event::Copy => (Key::C, Modifiers::COMMAND, false),
            _ => return None,
        };
        // Some layouts need Shift for a digit.
        let is_digit = key.name().starts_with(|letter: char| letter.is_ascii_digit());
        let held = Modifiers { shift: held.shift && !is_digit, ..held };
        let action = KEYS.iter().find(|known| known.1 == key && held.matches_exact(known.0))?.2;
        (!is_repeat && (!is_typing || action == Self::Quit)).then_some(action)
    }
}

#[derive(Clone, Copy)]
enum Drag {
    Orbit,
    Pan,
    Light,
    Divider,
}

/// Follows each event in turn. egui's own drags are judged once a frame, and lose a quick one on a slow device.
#[derive(Default)]
pub(super) struct Input {
    pointer: Pos2,
    drag: Option<Drag>,
}

impl Input {
    pub fn handle(&mut self, context: &Context, session: &mut Session, interface: &mut Interface) {
        let is_typing = context.text_edit_focused();
        for event in context.input(|input| input.events.clone()) {
            if let Some(action) = Action::of(&event, is_typing || interface.dialog.is_some()) {
                action.perform(session, interface);
            }
            // The margin leaves the panel's edge free to be dragged.
            let is_on_picture = |place: Pos2| {
                let is_covered = context.layer_id_at(place).is_some_and(|layer| layer.order != egui::Order::Background);
                interface.picture_area.shrink(5.0).contains(place) && !is_covered
            };
            match event {
                Event::PointerButton { pos, button, pressed: true, modifiers } if is_on_picture(pos) => {
                    self.pointer = pos;
                    self.drag = Some(match button {
                        PointerButton::Primary if modifiers.shift => Drag::Light,
                        PointerButton::Primary if interface.is_on_divider(session, pos) => Drag::Divider,
                        PointerButton::Primary => Drag::Orbit,
                        _ => Drag::Pan,
                    });
                }
                Event::PointerButton { pressed: false, .. } | Event::WindowFocused(false) => self.drag = None,
                Event::PointerMoved(place) => self.move_to(place, session, interface),
                Event::MouseWheel { unit, delta, .. } if is_on_picture(self.pointer) => {
                    let notches = if unit == MouseWheelUnit::Point { delta.y / POINTS_A_NOTCH } else { delta.y };
                    session.move_camera(Move::Zoom(ZOOM_A_NOTCH.powf(notches.into())));
                }
                Event::Zoom(factor) if is_on_picture(self.pointer) => session.move_camera(Move::Zoom(factor.into())),
                Event::Key { key: Key::Escape, pressed: true, .. } => {
                    interface.shows_help = false;
                    session.errors.clear();
                }
                _ => {}
            }
        }
    }

    fn move_to(&mut self, place: Pos2, session: &mut Session, interface: &mut Interface) {
        let step = place - std::mem::replace(&mut self.pointer, place);
        let (step, area): (DVec2, Rect) = (DVec2::new(step.x.into(), step.y.into()), interface.picture_area);
        match self.drag.filter(|_| step != DVec2::ZERO && area.is_positive()) {
            Some(Drag::Orbit) => session.move_camera(Move::Orbit(step * DVec2::new(-1.0, 1.0) * DEGREES_A_POINT)),
            Some(Drag::Pan) => session.move_camera(Move::Pan(step / f64::from(area.height()))),
            Some(Drag::Light) => session.move_light(step * DVec2::new(1.0, -1.0) * DEGREES_A_POINT),
            Some(Drag::Divider) => interface.divider = ((place.x - area.left()) / area.width()).clamp(0.02, 0.98),
            None => {}
        }
    }
}
