//! Small parts that several controls share.

use egui::{Align, ComboBox, Layout, Ui, vec2};

/// A stretch of a row, in which a long name is cut short instead of pushing its neighbours out.
pub(super) fn fixed_width<R>(ui: &mut Ui, width: f32, contents: impl FnOnce(&mut Ui) -> R) {
    let size = vec2(width.max(0.0), ui.spacing().interact_size.y);
    ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_size(size);
        contents(ui);
    });
}

/// A drop-down list that keeps its width whatever is chosen.
pub(super) fn drop_down(ui: &mut Ui, id: &str, width: f32, chosen: String, items: impl FnOnce(&mut Ui)) {
    fixed_width(ui, width, |ui| {
        ComboBox::from_id_salt(id).width(width).truncate().selected_text(chosen).show_ui(ui, items);
    });
}
