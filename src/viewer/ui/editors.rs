//! A widget for each kind of value.

use std::ops::RangeInclusive;

use egui::{ComboBox, DragValue, Key, Response, Slider, SliderClamping, TextEdit, Ui};

use crate::paths::BUILTIN_PREFIX;
use crate::style::presets::RAMPS;
use crate::style::value::{Kind, Length, Ramp, Thresholds, Value};
use crate::style::{Limits, Setting};
use crate::{Color, Result};

/// Widths in points.
const NUMBER_WIDTH: f32 = 52.0;
const SWATCH_WIDTH: f32 = 28.0;
const UNIT_WIDTH: f32 = 34.0;
const NARROWEST_SLIDER: f32 = 20.0;
const SLIDER_GAPS: f32 = 10.0;
const RIGHT_MARGIN: f32 = 4.0;

const DECIMALS: usize = 3;

/// Shows a setting's value, and returns the one that the user gives. `sample_counts` are those that the device offers.
pub(super) fn edit(ui: &mut Ui, setting: &Setting, value: &Value, sample_counts: &[u32]) -> Option<Result<Value>> {
    let picked = match value {
        Value::Switch(is_on) => switch(ui, *is_on).map(Value::Switch),
        Value::Integer(count) if setting.limits == Limits::SampleCount => {
            choice(ui, *count, sample_counts).map(Value::Integer)
        }
        Value::Integer(number) => {
            slider(ui, setting, *number as f32, setting.limits, 0.0).map(|number| Value::Integer(number as u32))
        }
        Value::Number(number) => slider(ui, setting, *number, setting.limits, 0.0).map(Value::Number),
        Value::Thresholds(current) => thresholds(ui, current, setting.limits).map(Value::Thresholds),
        Value::Length(current) => length(ui, setting, *current).map(Value::Length),
        Value::Color(color) => swatch(ui, *color).map(Value::Color),
        Value::Colors(current) => colors(ui, current, setting.limits).map(Value::Colors),
        Value::Choice(name) => match setting.kind {
            Kind::Choice(names) => choice(ui, *name, names).map(Value::Choice),
            _ => None,
        },
        Value::Ramp(_) => builtin_ramp(ui).map(Value::Ramp),
        Value::Map(_) | Value::Image(_) => None,
    };

    let can_be_typed = matches!(setting.kind, Kind::Color | Kind::Ramp | Kind::Map | Kind::Image);
    if can_be_typed && let Some(text) = text_field(ui, &value.to_string()) {
        return Some(setting.parse(&text));
    }
    picked.map(Ok)
}

fn switch(ui: &mut Ui, mut is_on: bool) -> Option<bool> {
    ui.checkbox(&mut is_on, "").changed().then_some(is_on)
}

/// Entering the value that a field already has sets it too, which matters where a material would choose its own.
fn was_entered(field: &Response) -> bool {
    field.lost_focus() && field.ctx.input(|input| input.key_pressed(Key::Enter))
}

fn shortest(number: f64, _decimals: RangeInclusive<usize>) -> String {
    (number as f32).to_string()
}

/// Shows a slider that fills the row but for `reserved` points, and returns any new value.
fn slider(ui: &mut Ui, setting: &Setting, mut number: f32, limits: Limits, reserved: f32) -> Option<f32> {
    const WIDE_RANGE: f32 = 8.0;
    const SMALLEST_ON_A_LOG_SCALE: f64 = 0.05;

    ui.spacing_mut().interact_size.x = NUMBER_WIDTH;
    ui.spacing_mut().slider_width =
        (ui.available_width() - NUMBER_WIDTH - SLIDER_GAPS - reserved).max(NARROWEST_SLIDER);

    // Where the range is wide, what is useful lies at its low end, unless it is an angle.
    let (least, most) = limits.range();
    let is_angle = setting.about().to_lowercase().contains("degrees");
    let is_logarithmic = least >= 0.0 && most >= WIDE_RANGE && !is_angle;

    let slider = Slider::new(&mut number, least..=most).clamping(SliderClamping::Edits).logarithmic(is_logarithmic);
    let slider = match setting.kind {
        Kind::Integer => slider.integer(),
        _ => slider.smallest_positive(SMALLEST_ON_A_LOG_SCALE).max_decimals(DECIMALS),
    };
    let response = ui.add(slider.custom_formatter(shortest));
    (response.changed() || was_entered(&response)).then_some(number)
}

fn length(ui: &mut Ui, setting: &Setting, current: Length) -> Option<Length> {
    let (slid, unit) = match current {
        Length::Pixels(pixels) => (slider(ui, setting, pixels, setting.limits, UNIT_WIDTH).map(Length::Pixels), "px"),
        Length::Percent(percent) => {
            let limits = Limits::Range(0.0, Length::MOST_PERCENT);
            (slider(ui, setting, percent, limits, UNIT_WIDTH).map(Length::Percent), "%")
        }
    };

    if ui.button(unit).on_hover_text("Pixels, or a percentage of the picture's shorter side").clicked() {
        return Some(in_other_unit(current, setting.limits));
    }
    slid
}

/// Converts between pixels and a percentage, as for a picture of about the usual size.
fn in_other_unit(length: Length, pixel_limits: Limits) -> Length {
    const PIXELS_A_PERCENT: f32 = 10.0;
    let rounded = |number: f32| {
        let scale = 10_f32.powi(DECIMALS as i32);
        (number * scale).round() / scale
    };

    let (least, most) = pixel_limits.range();
    match length {
        Length::Percent(percent) => Length::Pixels(rounded(percent * PIXELS_A_PERCENT).clamp(least, most)),
        Length::Pixels(pixels) => Length::Percent(rounded(pixels / PIXELS_A_PERCENT).min(Length::MOST_PERCENT)),
    }
}

fn choice<T: Copy + PartialEq + ToString>(ui: &mut Ui, current: T, choices: &[T]) -> Option<T> {
    let mut picked = None;
    let menu = ComboBox::from_id_salt("choice").width(ui.available_width() - RIGHT_MARGIN);
    menu.selected_text(current.to_string()).show_ui(ui, |ui| {
        for &choice in choices {
            if ui.selectable_label(choice == current, choice.to_string()).clicked() {
                picked = Some(choice);
            }
        }
    });
    picked
}

fn builtin_ramp(ui: &mut Ui) -> Option<Ramp> {
    let mut picked = None;
    ui.menu_button("⏷", |ui| {
        if ui.button("none").clicked() {
            picked = Some(Ramp::default());
        }
        for (name, _) in RAMPS {
            if ui.button(format!("{BUILTIN_PREFIX}{name}")).clicked() {
                picked = Ramp::builtin(name).ok();
            }
        }
    });
    picked
}

fn swatch(ui: &mut Ui, color: Color) -> Option<Color> {
    let mut bytes = color.bytes();
    ui.spacing_mut().interact_size.x = SWATCH_WIDTH;
    let is_changed = ui.color_edit_button_srgba_unmultiplied(&mut bytes).changed();
    is_changed.then_some(Color::from_bytes(bytes))
}

/// What was typed, once the typing is over.
fn text_field(ui: &mut Ui, current: &str) -> Option<String> {
    let id = ui.id().with("typed");
    let mut typed = ui.data_mut(|data| data.remove_temp::<String>(id)).unwrap_or_else(|| current.to_owned());

    let field = ui.add(TextEdit::singleline(&mut typed).id(id).desired_width(ui.available_width() - RIGHT_MARGIN));
    if field.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, typed.clone()));
    }

    let is_cancelled = ui.input(|input| input.key_pressed(Key::Escape));
    let was_edited = field.lost_focus() && !is_cancelled && typed != current;
    (was_edited || was_entered(&field)).then_some(typed)
}

fn colors(ui: &mut Ui, current: &[Color], limits: Limits) -> Option<Vec<Color>> {
    let (fewest, most) = limits.range();
    list(ui, current, fewest as usize..=most as usize, Color::WHITE, swatch)
}

fn thresholds(ui: &mut Ui, current: &Thresholds, limits: Limits) -> Option<Thresholds> {
    const CHANGE_A_POINT: f64 = 0.005;

    let (least, most) = limits.range();
    let drag = |ui: &mut Ui, mut number: f32| {
        let field = DragValue::new(&mut number).range(least..=most).speed(CHANGE_A_POINT).max_decimals(DECIMALS);
        ui.add(field.custom_formatter(shortest)).changed().then_some(number)
    };

    let mut numbers = list(ui, &current.0, 0..=Thresholds::MOST, least.midpoint(most), drag)?;
    numbers.sort_by(f32::total_cmp);
    Some(Thresholds(numbers))
}

/// An editor for each item, and buttons that take the last away or add `new_item`.
fn list<T: Copy + PartialEq>(
    ui: &mut Ui,
    current: &[T],
    lengths: RangeInclusive<usize>,
    new_item: T,
    edit_item: impl Fn(&mut Ui, T) -> Option<T>,
) -> Option<Vec<T>> {
    const GAP: f32 = 3.0;

    let mut items = current.to_vec();
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = GAP;
        for item in &mut items {
            if let Some(edited) = edit_item(ui, *item) {
                *item = edited;
            }
        }

        if items.len() > *lengths.start() && ui.button("−").clicked() {
            items.pop();
        }
        if items.len() < *lengths.end() && ui.button("+").clicked() {
            items.push(new_item);
        }
    });
    (items != current).then_some(items)
}
