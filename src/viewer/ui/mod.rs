//! The controls: the panel on the right, the bars below, and what floats over the picture.

mod bars;
mod dialogs;
mod editors;
mod graph;
mod panel;
mod picture;
mod settings;

use egui::{Color32, Context, Frame, Margin, Panel, Pos2, Rect, Response, Ui, vec2};

pub(super) use dialogs::Dialog;

use super::input::{Action, KEYS};
use super::session::Session;

const ACCENT: Color32 = Color32::from_rgb(0xff, 0xb3, 0x5c);
const PANEL: Color32 = Color32::from_rgb(0x25, 0x22, 0x2c);
const WELL: Color32 = Color32::from_rgb(0x19, 0x17, 0x1e);

/// The state of the controls, none of which changes the picture.
pub(super) struct Interface {
    pub hides_controls: bool,
    pub hides_timings: bool,
    pub shows_help: bool,
    pub wants_to_quit: bool,
    pub dialog: Option<Dialog>,
    /// Where a split view is cut, as a share of its width.
    pub divider: f32,
    pub picture_area: Rect,
    settings: settings::Filter,
    /// What the buttons have asked for in this pass.
    actions: Vec<Action>,
}

impl Default for Interface {
    fn default() -> Self {
        Self {
            hides_controls: false,
            hides_timings: false,
            shows_help: false,
            wants_to_quit: false,
            dialog: None,
            divider: 0.5,
            picture_area: Rect::ZERO,
            settings: settings::Filter::default(),
            actions: Vec::new(),
        }
    }
}

impl Interface {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        const PANEL_WIDTH: f32 = 340.0;
        if !self.hides_controls {
            let frame = Frame::new().fill(PANEL).inner_margin(Margin::symmetric(10, 6));
            // In a small window the picture comes first.
            if ui.available_width() >= PANEL_WIDTH + 160.0 {
                let side = Panel::right("panel").frame(frame).show_separator_line(false);
                side.size_range(PANEL_WIDTH..=600.0).default_size(PANEL_WIDTH).show(ui, |ui| self.panel(ui, session));
            }
            let bar =
                |name| Panel::bottom(name).frame(frame).show_separator_line(false).resizable(false).exact_size(32.0);
            bar("status").show(ui, |ui| self.status_bar(ui, session));
            if session.scene.as_ref().is_some_and(|scene| !scene.asset().clips.is_empty()) {
                bar("timeline").show(ui, |ui| self.timeline(ui, session));
            }
        }
        self.picture(ui, session);
        self.dialogs(ui.ctx(), session);
        for action in std::mem::take(&mut self.actions) {
            action.perform(session, self);
            ui.ctx().request_repaint();
        }
    }

    pub fn is_on_divider(&self, session: &Session, place: Pos2) -> bool {
        session.looks.compared.is_some() && (place.x - self.divider_x()).abs() < 10.0
    }

    fn divider_x(&self) -> f32 {
        egui::lerp(self.picture_area.x_range(), self.divider)
    }

    /// Makes a widget do `action`, and name its key.
    fn bind(&mut self, widget: Response, action: Action) {
        let key = KEYS.iter().find(|key| key.2 == action);
        let hint = key.map(|&(held, key, _, about)| format!("{about} ({})", key_name(&widget.ctx, held, key)));
        if widget.on_hover_text(hint.unwrap_or_default()).clicked() {
            self.actions.push(action);
        }
    }
}

fn key_name(context: &Context, held: egui::Modifiers, key: egui::Key) -> String {
    let is_mac = context.os() == egui::os::OperatingSystem::Mac;
    egui::KeyboardShortcut::new(held, key).format(&egui::ModifierNames::NAMES, is_mac)
}

pub(super) fn install_theme(context: &Context) {
    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(|style| {
        // Fades cost a software driver more than they give.
        style.animation_time = 0.0;
        style.interaction.selectable_labels = false;
        style.spacing.item_spacing = vec2(6.0, 5.0);
        style.spacing.button_padding = vec2(7.0, 2.0);
        style.spacing.interact_size.y = 20.0;
        style.spacing.combo_height = 480.0;
        style.spacing.scroll = egui::style::ScrollStyle::thin();
        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (PANEL, PANEL, WELL);
        (visuals.selection.bg_fill, visuals.selection.stroke.color) =
            (Color32::from_rgb(0x8a, 0x57, 0x22), Color32::WHITE);
        (visuals.slider_trailing_fill, visuals.text_cursor.blink) = (true, false);
        let widgets = &mut visuals.widgets;
        widgets.noninteractive.fg_stroke.color = Color32::from_rgb(0xcf, 0xcb, 0xd8);
        widgets.inactive.fg_stroke.color = Color32::from_rgb(0xe4, 0xe1, 0xea);
        for (widget, fill) in [(&mut widgets.inactive, [0x3b, 0x37, 0x46]), (&mut widgets.hovered, [0x4c, 0x47, 0x5a])]
        {
            widget.bg_fill = Color32::from_rgb(fill[0], fill[1], fill[2]);
            widget.weak_bg_fill = widget.bg_fill;
        }
    });
}

/// A stretch of a row, in which a long name is cut short instead of pushing its neighbours out.
fn narrowed(ui: &mut Ui, width: f32, contents: impl FnOnce(&mut Ui)) {
    let size = vec2(width.max(0.0), ui.spacing().interact_size.y);
    ui.allocate_ui_with_layout(size, egui::Layout::left_to_right(egui::Align::Center), |ui| {
        ui.set_min_size(size);
        contents(ui);
    });
}
