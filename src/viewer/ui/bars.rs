//! The bars under the picture.

use egui::{Align, Button, Label, Layout, RichText, Slider, SliderClamping, Ui};

use super::state::UiState;
use super::theme::{ACCENT, ROW_HEIGHT};
use super::widgets::drop_down;
use crate::Scene;
use crate::motion::ALL_CLIPS;
use crate::names::{position, printable};
use crate::profile::grouped;
use crate::viewer::action::Action;
use crate::viewer::document::Document;
use crate::viewer::export::Export;
use crate::viewer::playback::{ClipChoice, Playhead, clip_names};
use crate::viewer::session::Session;

/// Widths in points.
const ROOM_FOR_VIEW_BUTTONS: f32 = 620.0;
const ROOM_FOR_FACTS_AND_NOTICE: f32 = 400.0;
const PLAY_BUTTON_WIDTH: f32 = 52.0;
const NARROWEST_CLIP_LIST: f32 = 50.0;
const WIDEST_CLIP_LIST: f32 = 190.0;
const ROOM_AFTER_CLIP_LIST: f32 = 130.0;
const NARROWEST_SCRUBBER: f32 = 20.0;
const TIME_WIDTH: f32 = 90.0;

const MOST_WARNINGS_LISTED: usize = 12;

pub(super) fn status_bar(ui: &mut Ui, state: &mut UiState, session: &Session) {
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        state.bind(ui.add(Button::new("Keys").selected(state.shows_help)), Action::ToggleHelp);

        if ui.available_width() > ROOM_FOR_VIEW_BUTTONS {
            let orbit_light = Button::new("Orbit light").selected(session.light.is_orbiting);
            let orthographic = Button::new("Orthographic").selected(session.camera.request.orthographic);
            state.bind(ui.button("Screenshot"), Action::Export(Export::Screenshot));
            state.bind(ui.add(orbit_light), Action::ToggleLightOrbit);
            state.bind(ui.add(orthographic), Action::ToggleProjection);
            state.bind(ui.button("Reset view"), Action::ResetCamera);
        }

        ui.with_layout(Layout::left_to_right(Align::Center), |ui| status(ui, session));
    });
}

fn status(ui: &mut Ui, session: &Session) {
    if let Some(path) = session.loading() {
        let text = printable(&format!("Loading {}…", path.display()));
        ui.add(Label::new(RichText::new(text).color(ACCENT)).truncate());
        return;
    }
    if let Some(running) = &session.exporter.running {
        let text = format!("Exporting {}: {:.0}%", running.output.display(), 100.0 * running.fraction);
        ui.add(Label::new(RichText::new(printable(&text)).color(ACCENT)).truncate());
        return;
    }
    let Some(picture) = &session.viewport.picture else { return };

    let warnings = picture.request.scene.warnings();
    if !warnings.is_empty() {
        let listed: Vec<String> = warnings.iter().take(MOST_WARNINGS_LISTED).map(|text| printable(text)).collect();
        ui.colored_label(ACCENT, format!("⚠ {}", warnings.len())).on_hover_text(listed.join("\n"));
    }

    let [width, height] = picture.request.size;
    let facts = format!("{} triangles, {width}×{height}", grouped(picture.timings.triangles));
    let notice = &session.messages.notice;
    if notice.is_empty() || ui.available_width() > ROOM_FOR_FACTS_AND_NOTICE {
        ui.add(Label::new(RichText::new(facts).weak()).truncate());
    }
    ui.add(Label::new(printable(notice)).truncate());
}

pub(super) fn clip_bar(ui: &mut Ui, state: &mut UiState, document: &mut Document) {
    let Some(scene) = &document.scene else { return };
    let playback = &mut document.playback;

    ui.horizontal_centered(|ui| {
        let play = Button::new(if playback.is_playing { "Pause" } else { "Play" });
        state.bind(ui.add_sized([PLAY_BUTTON_WIDTH, ROW_HEIGHT], play), Action::TogglePlay);
        clip_list(ui, playback, scene);
        scrubber(ui, playback, scene);
    });
}

fn clip_list(ui: &mut Ui, playback: &mut Playhead, scene: &Scene) {
    let names = clip_names(scene);
    let label = |clip: &ClipChoice| match clip {
        ClipChoice::AsLoaded if scene.is_animated() => "The scene's clips".to_owned(),
        ClipChoice::AsLoaded => "Rest pose".to_owned(),
        ClipChoice::Listed(index) if names[*index].is_empty() => format!("Clip {index}"),
        ClipChoice::Listed(index) => printable(names[*index]),
        ClipChoice::Named(name) if name == ALL_CLIPS => "All clips at once".to_owned(),
        ClipChoice::Named(name) => printable(name),
    };

    let width = (ui.available_width() - ROOM_AFTER_CLIP_LIST).clamp(NARROWEST_CLIP_LIST, WIDEST_CLIP_LIST);
    drop_down(ui, "clip", width, label(&playback.clip), |ui| {
        let listed = (0..names.len()).map(ClipChoice::Listed);
        let offers_all = names.len() > 1 && position(ALL_CLIPS, &names).is_none();
        let all = offers_all.then(|| ClipChoice::Named(ALL_CLIPS.to_owned()));
        for clip in [ClipChoice::AsLoaded].into_iter().chain(listed).chain(all) {
            if ui.selectable_label(clip == playback.clip, label(&clip)).clicked() {
                playback.choose(clip, scene);
            }
        }
    });
}

fn scrubber(ui: &mut Ui, playback: &mut Playhead, scene: &Scene) {
    const MILLISECOND: f64 = 1e-3;

    let duration = playback.duration(scene);
    let mut time = playback.time;
    let slider = Slider::new(&mut time, 0.0..=duration.max(MILLISECOND))
        .clamping(SliderClamping::Edits)
        .smart_aim(false)
        .max_decimals(3)
        .show_value(false);

    ui.spacing_mut().slider_width = (ui.available_width() - TIME_WIDTH).max(NARROWEST_SCRUBBER);
    if ui.add_enabled(duration > 0.0, slider).changed() {
        playback.scrub(time);
    }
    ui.label(format!("{time:.2} / {duration:.2} s"));
}
