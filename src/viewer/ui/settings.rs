//! A row for every setting, made from the settings' own description. Each editor reads and writes a value's text.

use egui::{CollapsingHeader, ComboBox, DragValue, Label, RichText, ScrollArea, Slider, SliderClamping, TextEdit, Ui};

use super::{ACCENT, narrowed};
use crate::Color;
use crate::names::printable;
use crate::style::Setting;
use crate::style::presets::RAMPS;
use crate::style::value::{Kind, Thresholds, Value};
use crate::viewer::session::{Session, Topic};

const LABEL_WIDTH: f32 = 112.0;

/// Which settings show, and whose.
#[derive(Default)]
pub(super) struct Filter {
    search: String,
    material: Option<String>,
}

impl Filter {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.horizontal(|ui| {
            ui.add(TextEdit::singleline(&mut self.search).hint_text("Find a setting").desired_width(150.0));
            narrowed(ui, ui.available_width(), |ui| self.choose_material(ui, session));
        });
        let search = self.search.trim().to_lowercase();
        let is_shown = |setting: &&Setting| {
            let text = format!("{} {} {}", setting.key, setting.key.replace(['.', '_'], " "), setting.about());
            text.to_lowercase().contains(&search) && !(setting.is_global && self.material.is_some())
        };
        let shown: Vec<&Setting> = Setting::all().iter().filter(is_shown).collect();
        let shading = session.looks.current().style.settings.shading.name().replace('-', "_");
        let mut groups: Vec<_> = shown.chunk_by(|a, b| a.group_and_name().0 == b.group_and_name().0).collect();
        // What the style is made of comes first.
        let first = ["", &shading, "ink"];
        let rank = |group: &[&Setting]| first.iter().position(|name| *name == group[0].group_and_name().0);
        groups.sort_by_key(|group| rank(group).unwrap_or(first.len()));
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().indent = 12.0;
            ui.visuals_mut().indent_has_left_vline = false;
            for group in groups {
                let name = group[0].group_and_name().0;
                let title = RichText::new(if name.is_empty() { "Picture".to_owned() } else { spoken(name) }).strong();
                CollapsingHeader::new(title)
                    .id_salt((name, name == shading, search.is_empty()))
                    .default_open(rank(group).is_some() || !search.is_empty())
                    .show(ui, |ui| group.iter().for_each(|setting| self.row(ui, setting, session)));
            }
        });
    }

    fn choose_material(&mut self, ui: &mut Ui, session: &Session) {
        let materials = session.scene.iter().flat_map(|scene| &scene.asset().materials);
        let names = materials.map(|material| &material.name).filter(|name| !name.is_empty());
        self.material.take_if(|chosen| !names.clone().any(|name| name == chosen));
        let text = |name: Option<&String>| name.map_or("All materials".to_owned(), |name| printable(name));
        let list = ComboBox::from_id_salt("material").width(ui.available_width()).truncate();
        list.selected_text(text(self.material.as_ref())).show_ui(ui, |ui| {
            for name in [None].into_iter().chain(names.map(Some)) {
                ui.selectable_value(&mut self.material, name.cloned(), text(name));
            }
        });
    }

    fn row(&self, ui: &mut Ui, setting: &Setting, session: &mut Session) {
        let key =
            self.material.as_ref().map_or(setting.key.to_owned(), |name| format!("materials.{name}.{}", setting.key));
        let look = session.looks.current_mut();
        let (Ok(value), is_edited) = (look.style.get(&key), look.is_edited(&key)) else { return };
        let mut outcome = None;
        let mut contents = |ui: &mut Ui| {
            narrowed(ui, LABEL_WIDTH, |ui| {
                let name = RichText::new(spoken(setting.group_and_name().1));
                let label = Label::new(if is_edited { name.color(ACCENT) } else { name }).sense(egui::Sense::click());
                let revert = if is_edited { "\nClick to take back the change." } else { "" };
                let help = format!("{}\n{}: {}{revert}", setting.about(), setting.key, setting.values());
                if ui.add(label.truncate()).on_hover_text(help).clicked() && is_edited {
                    outcome = Some(look.revert(Some(&key)));
                }
            });
            let edited = match setting.key {
                // Only the device knows which counts it has.
                "samples" => choice(ui, &value, session.gpu.adapter.sample_counts().iter().map(u32::to_string)),
                _ => editor(ui, setting, &value),
            };
            if let Some(edited) = edited.filter(|edited| *edited != value) {
                outcome = Some(look.set(&key, &edited));
            }
        };
        ui.push_id(&key, |ui| ui.horizontal_top(&mut contents));
        outcome.into_iter().for_each(|outcome| session.report(Topic::Action, outcome));
    }
}

/// `rim_color` as "Rim colour".
fn spoken(name: &str) -> String {
    let words = name.replace('_', " ").replace("color", "colour").replace("mtoon", "MToon");
    let digits = words.find(|letter: char| letter.is_ascii_digit()).unwrap_or(words.len());
    format!("{}{} {}", words[..1].to_uppercase(), &words[1..digits], &words[digits..]).trim_end().to_owned()
}

/// The new value, if the user changed it.
fn editor(ui: &mut Ui, setting: &Setting, value: &str) -> Option<String> {
    let range = setting.range.unwrap_or((0.0, 1.0));
    match setting.kind {
        Kind::Switch => {
            let mut is_on = value == "true";
            ui.checkbox(&mut is_on, "").changed().then(|| is_on.to_string())
        }
        Kind::Integer | Kind::Number => slider(ui, setting, value, range, 0.0),
        Kind::Length => length(ui, setting, value, range),
        Kind::Choice(choices) => choice(ui, value, choices.iter().map(|choice| (*choice).to_owned())),
        Kind::Color => {
            let picked = swatch(ui, value.parse().ok()?).map(|color| color.to_string());
            picked.or(text(ui, value))
        }
        Kind::Colors => {
            let colors = Vec::<Color>::parse(value, setting.range, "".as_ref()).ok()?;
            list(ui, colors, (range.0 as usize, range.1 as usize), Color::WHITE, swatch).map(|colors| colors.text())
        }
        Kind::Numbers => {
            let Thresholds(numbers) = Thresholds::parse(value, setting.range, "".as_ref()).ok()?;
            let drag = |ui: &mut Ui, mut number: f32| {
                let field = DragValue::new(&mut number).range(range.0..=range.1).speed(0.005).max_decimals(3);
                ui.add(field.custom_formatter(shortest)).changed().then_some(number)
            };
            let mut numbers = list(ui, numbers, (0, Thresholds::MOST), range.0.midpoint(range.1), drag)?;
            numbers.sort_by(f32::total_cmp);
            Some(Thresholds(numbers).text())
        }
        Kind::Ramp => {
            let ramps = ["none".to_owned()].into_iter().chain(RAMPS.map(|(name, _)| format!("builtin:{name}")));
            let picked = ui.menu_button("⏷", |ui| ramps.filter(|ramp| ui.button(ramp).clicked()).last()).inner;
            picked.flatten().or(text(ui, value))
        }
        Kind::File => text(ui, value),
    }
}

fn shortest(number: f64, _decimals: std::ops::RangeInclusive<usize>) -> String {
    (number as f32).to_string()
}

/// It leaves `spare` points of the row free.
fn slider(ui: &mut Ui, setting: &Setting, value: &str, (least, most): (f32, f32), spare: f32) -> Option<String> {
    let mut number: f32 = value.parse().ok()?;
    ui.spacing_mut().interact_size.x = 52.0;
    ui.spacing_mut().slider_width = (ui.available_width() - 62.0 - spare).max(20.0);
    // Where the range is wide, what is useful lies at its low end, unless it is an angle.
    let is_wide = least >= 0.0 && most >= 8.0 && !setting.about().to_lowercase().contains("degrees");
    let slider = Slider::new(&mut number, least..=most).clamping(SliderClamping::Edits).logarithmic(is_wide);
    let slider =
        if setting.kind == Kind::Integer { slider.integer() } else { slider.smallest_positive(0.05).max_decimals(3) };

    ui.add(slider.custom_formatter(shortest)).changed().then(|| number.to_string())
}

fn length(ui: &mut Ui, setting: &Setting, value: &str, pixels: (f32, f32)) -> Option<String> {
    // Changing the unit keeps the length in a picture of about the usual size.
    const PIXELS_A_PERCENT: f32 = 10.0;
    let (percent, is_percent) = ((0.0, 10.0), value.ends_with('%'));
    let number = value.trim_end_matches('%');
    let slid = slider(ui, setting, number, if is_percent { percent } else { pixels }, 34.0);
    let unit = ui.button(if is_percent { "%" } else { "px" });
    if unit.on_hover_text("Pixels, or a percentage of the picture's shorter side").clicked() {
        let number: f32 = number.parse().ok()?;
        return Some(match is_percent {
            true => format!("{:.2}", (number * PIXELS_A_PERCENT).clamp(pixels.0, pixels.1)),
            false => format!("{:.3}%", (number / PIXELS_A_PERCENT).min(percent.1)),
        });
    }
    slid.map(|number| number + if is_percent { "%" } else { "" })
}

fn choice(ui: &mut Ui, value: &str, choices: impl Iterator<Item = String>) -> Option<String> {
    let list = ComboBox::from_id_salt("choice").width(ui.available_width() - 4.0).selected_text(value);
    list.show_ui(ui, |ui| choices.filter(|choice| ui.selectable_label(choice == value, choice).clicked()).last())
        .inner?
}

fn swatch(ui: &mut Ui, color: Color) -> Option<Color> {
    let mut bytes = color.bytes();
    ui.spacing_mut().interact_size.x = 28.0;
    ui.color_edit_button_srgba_unmultiplied(&mut bytes).changed().then(|| Color::from_bytes(bytes))
}

/// What was typed, once the typing is over.
fn text(ui: &mut Ui, value: &str) -> Option<String> {
    let id = ui.id().with("typed");
    let mut typed = ui.data_mut(|data| data.remove_temp::<String>(id)).unwrap_or(value.to_owned());
    let field = ui.add(TextEdit::singleline(&mut typed).id(id).desired_width(ui.available_width() - 4.0));
    if field.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, typed.clone()));
    }
    (field.lost_focus() && !ui.input(|input| input.key_pressed(egui::Key::Escape))).then_some(typed)
}

fn list<T: Copy>(
    ui: &mut Ui,
    mut items: Vec<T>,
    (fewest, most): (usize, usize),
    fresh: T,
    edit: impl Fn(&mut Ui, T) -> Option<T>,
) -> Option<Vec<T>> {
    let mut is_changed = false;
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for item in &mut items {
            is_changed |= edit(ui, *item).map(|edited| *item = edited).is_some();
        }
        if items.len() > fewest && ui.button("−").clicked() {
            is_changed |= items.pop().is_some();
        }
        if items.len() < most && ui.button("+").clicked() {
            items.push(fresh);
            is_changed = true;
        }
    });
    is_changed.then_some(items)
}
