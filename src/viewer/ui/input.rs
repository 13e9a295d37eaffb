//! The keys, and the mouse over the picture.

use egui::{Context, Event, Key, MouseWheelUnit, Order, PointerButton, Pos2};
use glam::DVec2;

use super::actions;
use super::state::{Tab, UiState};
use crate::viewer::action::Action;
use crate::viewer::orbit::Move;
use crate::viewer::session::Session;

const DEGREES_A_POINT: f64 = 0.4;
const ZOOM_A_NOTCH: f64 = 1.12;
const POINTS_A_NOTCH: f32 = 50.0;

/// Points of the picture's edge that are left free, so that the panel's edge can be dragged.
const EDGE_MARGIN: f32 = 5.0;

/// The least share of the picture that each side of a split view keeps.
const NARROWEST_SIDE: f32 = 0.02;

/// A press that moves less than this many points is a click.
const CLICK_REACH: f32 = 3.0;

/// What the mouse does, for the list of keys.
pub(super) const GESTURES: [(&str, &str); 6] = [
    ("Click", "Pick a material"),
    ("Drag", "Orbit"),
    ("Right or middle drag", "Pan"),
    ("Wheel", "Zoom"),
    ("Shift+drag", "Move the light"),
    ("Drop a file", "Open it"),
];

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
    /// The press may yet be a click, and `pointer` is still where it began.
    may_be_click: bool,
}

impl Input {
    pub fn handle(&mut self, context: &Context, state: &mut UiState, session: &mut Session) {
        let has_text_focus = context.text_edit_focused();
        for event in context.input(|input| input.events.clone()) {
            if let Some(action) = Action::of(&event, has_text_focus || state.dialog.is_open()) {
                actions::perform(action, state, session);
            }
            if let Event::Key { key: Key::Escape, pressed: true, .. } = event {
                state.shows_help = false;
                session.messages.errors.clear();
            }
            self.handle_pointer(&event, context, state, session);
        }
        session.is_dragging = context.input(|input| input.pointer.any_down());
    }

    fn handle_pointer(&mut self, event: &Event, context: &Context, state: &mut UiState, session: &mut Session) {
        let is_on_picture = |place: Pos2| {
            let is_covered = context.layer_id_at(place).is_some_and(|layer| layer.order != Order::Background);
            state.picture_area.shrink(EDGE_MARGIN).contains(place) && !is_covered
        };

        match *event {
            Event::PointerButton { pos, button, pressed: true, modifiers } if is_on_picture(pos) => {
                self.pointer = pos;
                self.drag = Some(match button {
                    PointerButton::Primary if modifiers.shift => Drag::Light,
                    PointerButton::Primary if state.is_on_divider(session, pos) => Drag::Divider,
                    PointerButton::Primary => Drag::Orbit,
                    _ => Drag::Pan,
                });
                self.may_be_click = matches!(self.drag, Some(Drag::Orbit));
            }
            Event::PointerButton { pressed: false, .. } if self.may_be_click => {
                pick_material(self.pointer, state, session);
                self.end_drag();
            }
            Event::PointerButton { pressed: false, .. } | Event::WindowFocused(false) => self.end_drag(),
            Event::PointerMoved(place) => self.move_to(place, state, session),
            Event::MouseWheel { unit, delta, .. } if is_on_picture(self.pointer) => {
                let notches = if unit == MouseWheelUnit::Point { delta.y / POINTS_A_NOTCH } else { delta.y };
                session.camera.push(Move::Zoom(ZOOM_A_NOTCH.powf(notches.into())));
            }
            Event::Zoom(factor) if is_on_picture(self.pointer) => session.camera.push(Move::Zoom(factor.into())),
            _ => {}
        }
    }

    fn end_drag(&mut self) {
        self.drag = None;
        self.may_be_click = false;
    }

    fn move_to(&mut self, place: Pos2, state: &mut UiState, session: &mut Session) {
        let step = place - self.pointer;
        if self.may_be_click && step.length() < CLICK_REACH {
            return;
        }
        self.may_be_click = false;
        self.pointer = place;

        let Some(drag) = self.drag else { return };
        let area = state.picture_area;
        if step == egui::Vec2::ZERO || !area.is_positive() {
            return;
        }

        let right = f64::from(step.x);
        let down = f64::from(step.y);
        match drag {
            // The model follows the pointer, so the camera goes the other way.
            Drag::Orbit => session.camera.push(Move::Orbit(DVec2::new(-right, down) * DEGREES_A_POINT)),
            Drag::Pan => session.camera.push(Move::Pan(DVec2::new(right, down) / f64::from(area.height()))),
            Drag::Light => session.turn_light(DVec2::new(right, -down) * DEGREES_A_POINT),
            Drag::Divider => {
                let share = (place.x - area.left()) / area.width();
                state.divider = share.clamp(NARROWEST_SIDE, 1.0 - NARROWEST_SIDE);
            }
        }
    }
}

/// A click beside the model goes back to all the materials.
fn pick_material(place: Pos2, state: &mut UiState, session: &mut Session) {
    let area = state.picture_area;
    let from_centre = (place - area.center()) / (area.height() / 2.0);
    let name = session.material_at(DVec2::new(from_centre.x.into(), -f64::from(from_centre.y)));

    session.messages.notice = match name.as_deref() {
        None => String::new(),
        Some("") => "That material has no name, so it cannot have settings of its own".to_owned(),
        Some(name) => format!("Material {name}"),
    };
    state.settings.material = name.filter(|name| !name.is_empty());
    if state.settings.material.is_some() {
        state.show_tab(Tab::Style, session);
    }
}
