//! Colours and spacing.

use egui::{Color32, Context, vec2};

pub(super) const ACCENT: Color32 = Color32::from_rgb(0xff, 0xb3, 0x5c);
pub(super) const PANEL: Color32 = Color32::from_rgb(0x25, 0x22, 0x2c);
/// Behind text fields, the graph and captions.
pub(super) const INSET: Color32 = Color32::from_rgb(0x19, 0x17, 0x1e);
pub(super) const ERROR: Color32 = Color32::from_rgb(0x9c, 0x24, 0x30);

const SELECTION: Color32 = Color32::from_rgb(0x8a, 0x57, 0x22);
const LABEL_TEXT: Color32 = Color32::from_rgb(0xcf, 0xcb, 0xd8);
const BUTTON_TEXT: Color32 = Color32::from_rgb(0xe4, 0xe1, 0xea);
const BUTTON: Color32 = Color32::from_rgb(0x3b, 0x37, 0x46);
const HOVERED_BUTTON: Color32 = Color32::from_rgb(0x4c, 0x47, 0x5a);

pub(super) const ROW_HEIGHT: f32 = 20.0;

pub(super) fn install(context: &Context) {
    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(|style| {
        // Fades and blinking cost a software driver more than they give.
        style.animation_time = 0.0;
        style.visuals.text_cursor.blink = false;
        style.interaction.selectable_labels = false;

        let spacing = &mut style.spacing;
        spacing.item_spacing = vec2(6.0, 5.0);
        spacing.button_padding = vec2(7.0, 2.0);
        spacing.interact_size.y = ROW_HEIGHT;
        spacing.combo_height = 480.0;
        spacing.scroll = egui::style::ScrollStyle::thin();

        let visuals = &mut style.visuals;
        visuals.panel_fill = PANEL;
        visuals.window_fill = PANEL;
        visuals.extreme_bg_color = INSET;
        visuals.selection.bg_fill = SELECTION;
        visuals.selection.stroke.color = Color32::WHITE;
        visuals.slider_trailing_fill = true;

        let widgets = &mut visuals.widgets;
        widgets.noninteractive.fg_stroke.color = LABEL_TEXT;
        widgets.inactive.fg_stroke.color = BUTTON_TEXT;
        widgets.inactive.bg_fill = BUTTON;
        widgets.inactive.weak_bg_fill = BUTTON;
        widgets.hovered.bg_fill = HOVERED_BUTTON;
        widgets.hovered.weak_bg_fill = HOVERED_BUTTON;
    });
}
