//! The picture, the divider of a split view, and the errors that show over them.

use egui::emath::GuiRounding;
use egui::{Align2, Area, Color32, CursorIcon, FontId, Frame, Painter, Pos2, Rect, Stroke, Ui, Vec2, pos2, vec2};

use super::state::UiState;
use super::theme::{ERROR, INSET};
use crate::names::printable;
use crate::viewer::canvas::picture_mesh;
use crate::viewer::messages::Messages;
use crate::viewer::picture::DrawnPicture;
use crate::viewer::session::Session;

pub(super) fn show(ui: &mut Ui, state: &mut UiState, session: &Session) {
    const DIMMING: Color32 = Color32::from_black_alpha(150);

    let area = ui.available_rect_before_wrap().round_to_pixels(ui.pixels_per_point());
    state.picture_area = area;
    let painter = ui.painter_at(area);

    match &session.viewport.picture {
        Some(picture) => {
            paint_picture(&painter, state, picture);
            if picture.textures.len() > 1 {
                divider(ui, &painter, state, session);
            }
        }
        None => cover(&painter, area, INSET, "Loading…", Color32::GRAY),
    }

    if ui.input(|input| !input.raw.hovered_files.is_empty()) {
        cover(&painter, area, DIMMING, "Drop to open", Color32::WHITE);
    }
    errors(ui, area, &session.messages);
}

fn paint_picture(painter: &Painter, state: &UiState, picture: &DrawnPicture) {
    let area = state.picture_area;
    let size = picture.request.size;

    let area_in_pixels = (area.size() * painter.pixels_per_point()).round();
    if area_in_pixels != vec2(size[0] as f32, size[1] as f32) {
        // Until one of the new size comes, the old picture stands on its own background.
        let [red, green, blue, _] = picture.request.styles[0].settings.background.bytes();
        painter.rect_filled(area, 0, Color32::from_rgb(red, green, blue));
    }

    if picture.textures.len() == 1 {
        painter.add(picture_mesh(0, size, area));
        return;
    }
    let (left, right) = area.split_left_right_at_x(state.divider_x().round_to_pixels(painter.pixels_per_point()));
    painter.with_clip_rect(left).add(picture_mesh(0, size, area));
    painter.with_clip_rect(right).add(picture_mesh(1, size, area));
}

fn cover(painter: &Painter, area: Rect, fill: Color32, text: &str, text_color: Color32) {
    const TEXT_SIZE: f32 = 20.0;

    painter.rect_filled(area, 0, fill);
    painter.text(area.center(), Align2::CENTER_CENTER, text, FontId::proportional(TEXT_SIZE), text_color);
}

fn divider(ui: &Ui, painter: &Painter, state: &UiState, session: &Session) {
    const LINE: Stroke = Stroke { width: 2.0, color: Color32::WHITE };
    const LINE_BORDER: Stroke = Stroke { width: 4.0, color: INSET };
    const HANDLE_RADIUS: f32 = 8.0;
    const HANDLE_BORDER: Stroke = Stroke { width: 1.5, color: INSET };
    const CAPTION_OFFSET: Vec2 = vec2(16.0, 14.0);

    let area = state.picture_area;
    let x = state.divider_x();
    painter.vline(x, area.y_range(), LINE_BORDER);
    painter.vline(x, area.y_range(), LINE);
    painter.circle(pos2(x, area.center().y), HANDLE_RADIUS, LINE.color, HANDLE_BORDER);

    let y = area.top() + CAPTION_OFFSET.y;
    let places =
        [(pos2(x - CAPTION_OFFSET.x, y), Align2::RIGHT_TOP), (pos2(x + CAPTION_OFFSET.x, y), Align2::LEFT_TOP)];
    for (style, (place, anchor)) in session.styles.shown().zip(places) {
        caption(painter, place, anchor, printable(&style.name()));
    }

    if let Some(pointer) = ui.ctx().pointer_hover_pos()
        && area.contains(pointer)
        && state.is_on_divider(session, pointer)
    {
        ui.ctx().set_cursor_icon(CursorIcon::ResizeHorizontal);
    }
}

fn caption(painter: &Painter, place: Pos2, anchor: Align2, text: String) {
    const TEXT_SIZE: f32 = 14.0;
    const PADDING: Vec2 = vec2(7.0, 3.0);
    const CORNER_RADIUS: u8 = 4;

    let galley = painter.layout_no_wrap(text, FontId::proportional(TEXT_SIZE), Color32::WHITE);
    let bounds = anchor.anchor_size(place, galley.size());
    painter.rect_filled(bounds.expand2(PADDING), CORNER_RADIUS, INSET);
    painter.galley(bounds.min, galley, Color32::WHITE);
}

/// Shows the errors in the bottom left corner, where the model seldom is.
fn errors(ui: &Ui, area: Rect, messages: &Messages) {
    const MARGIN: f32 = 12.0;
    const PADDING: f32 = 10.0;
    const CORNER_RADIUS: u8 = 6;
    const NARROWEST: f32 = 40.0;
    const WIDEST: f32 = 640.0;
    const HINT_OPACITY: u8 = 170;

    if messages.errors.is_empty() {
        return;
    }
    let corner = area.left_bottom() + vec2(MARGIN, -MARGIN);
    let width = (area.width() - 2.0 * (MARGIN + PADDING)).clamp(NARROWEST, WIDEST);

    Area::new("errors".into()).pivot(Align2::LEFT_BOTTOM).fixed_pos(corner).show(ui.ctx(), |ui| {
        Frame::new().fill(ERROR).corner_radius(CORNER_RADIUS).inner_margin(PADDING).show(ui, |ui| {
            ui.set_width(width);
            for error in messages.errors.values() {
                let lines: Vec<String> = error.lines().map(printable).collect();
                ui.colored_label(Color32::WHITE, lines.join("\n"));
            }
            ui.colored_label(Color32::from_white_alpha(HINT_OPACITY), "The last good picture stays. Esc hides this.");
        });
    });
}
