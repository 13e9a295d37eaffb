//! The picture, the divider of a split view, and the errors that show over them.

use egui::emath::GuiRounding;
use egui::{Align2, Area, Color32, CursorIcon, FontId, Frame, Painter, Pos2, Rect, RichText, Stroke, Ui, pos2, vec2};

use super::{Interface, WELL};
use crate::names::printable;
use crate::viewer::canvas::picture_mesh;
use crate::viewer::session::Session;

impl Interface {
    pub(super) fn picture(&mut self, ui: &mut Ui, session: &Session) {
        let area = ui.available_rect_before_wrap().round_to_pixels(ui.pixels_per_point());
        self.picture_area = area;
        let painter = ui.painter_at(area);
        let fits =
            |size: [u32; 2]| (area.size() * ui.pixels_per_point()).round() == size.map(|side| side as f32).into();
        match &session.picture {
            None => {
                painter.rect_filled(area, 0, WELL);
                painter.text(
                    area.center(),
                    Align2::CENTER_CENTER,
                    "Loading…",
                    FontId::proportional(18.0),
                    Color32::GRAY,
                );
            }
            Some(picture) => {
                let size = picture.request.size;
                if !fits(size) {
                    // Until one of the new size comes, the old picture stands on its own background.
                    let [red, green, blue, _] = picture.request.styles[0].settings.background.bytes();
                    painter.rect_filled(area, 0, Color32::from_rgb(red, green, blue));
                }
                if picture.textures.len() > 1 {
                    let (left, right) =
                        area.split_left_right_at_x(self.divider_x().round_to_pixels(ui.pixels_per_point()));
                    painter.with_clip_rect(left).add(picture_mesh(0, size, area));
                    painter.with_clip_rect(right).add(picture_mesh(1, size, area));
                    self.divider(ui, &painter, session);
                } else {
                    painter.add(picture_mesh(0, size, area));
                }
            }
        }
        if ui.input(|input| !input.raw.hovered_files.is_empty()) {
            painter.rect_filled(area, 0, Color32::from_black_alpha(150));
            painter.text(
                area.center(),
                Align2::CENTER_CENTER,
                "Drop to open",
                FontId::proportional(22.0),
                Color32::WHITE,
            );
        }
        errors(ui, area, session);
    }

    fn divider(&self, ui: &Ui, painter: &Painter, session: &Session) {
        let (area, x) = (self.picture_area, self.divider_x());
        painter.vline(x, area.y_range(), Stroke::new(4.0, WELL));
        painter.vline(x, area.y_range(), Stroke::new(2.0, Color32::WHITE));
        painter.circle(pos2(x, area.center().y), 8.0, Color32::WHITE, Stroke::new(1.5, WELL));
        for (look, (anchor, gap)) in session.looks.shown().zip([(Align2::RIGHT_TOP, -16.0), (Align2::LEFT_TOP, 16.0)]) {
            caption(painter, pos2(x + gap, area.top() + 14.0), anchor, printable(&look.name()));
        }
        if ui.ctx().pointer_hover_pos().is_some_and(|place| area.contains(place) && self.is_on_divider(session, place))
        {
            ui.ctx().set_cursor_icon(CursorIcon::ResizeHorizontal);
        }
    }
}

fn caption(painter: &Painter, place: Pos2, anchor: Align2, text: String) {
    let text = painter.layout_no_wrap(text, FontId::proportional(14.0), Color32::WHITE);
    let frame = anchor.anchor_size(place, text.size());
    painter.rect_filled(frame.expand2(vec2(7.0, 3.0)), 4, WELL);
    painter.galley(frame.min, text, Color32::WHITE);
}

/// In the bottom left corner, where the model seldom is.
fn errors(ui: &Ui, area: Rect, session: &Session) {
    if session.errors.is_empty() {
        return;
    }
    let corner =
        Area::new("errors".into()).pivot(Align2::LEFT_BOTTOM).fixed_pos(area.left_bottom() + vec2(12.0, -12.0));
    corner.show(ui.ctx(), |ui| {
        Frame::new().fill(Color32::from_rgb(0x9c, 0x24, 0x30)).corner_radius(6).inner_margin(10).show(ui, |ui| {
            ui.set_width((area.width() - 44.0).clamp(40.0, 640.0));
            for error in session.errors.values() {
                let lines: Vec<String> = error.to_string().lines().map(printable).collect();
                ui.label(RichText::new(lines.join("\n")).color(Color32::WHITE));
            }
            ui.label(
                RichText::new("The last good picture stays. Esc hides this.").color(Color32::from_white_alpha(170)),
            );
        });
    });
}
