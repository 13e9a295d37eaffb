//! The bars under the picture.

use egui::{Align, Button, ComboBox, Label, Layout, RichText, Slider, SliderClamping, Ui};

use super::{ACCENT, Interface, narrowed};
use crate::names::printable;
use crate::profile::grouped;
use crate::viewer::input::Action;
use crate::viewer::session::{Export, Session};

impl Interface {
    pub(super) fn status_bar(&mut self, ui: &mut Ui, session: &Session) {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            self.bind(ui.add(Button::new("Keys").selected(self.shows_help)), Action::ToggleHelp);
            if ui.available_width() > 470.0 {
                self.bind(ui.button("Screenshot"), Action::Export(Export::Screenshot));
                self.bind(ui.add(Button::new("Orbit light").selected(session.light_orbits)), Action::ToggleLightOrbit);
                let projection = Button::new("Orthographic").selected(session.camera.orthographic);
                self.bind(ui.add(projection), Action::ToggleProjection);
                self.bind(ui.button("Reset view"), Action::ResetCamera);
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| status(ui, session));
        });
    }

    pub(super) fn timeline(&mut self, ui: &mut Ui, session: &mut Session) {
        let (Some(scene), playback) = (&session.scene, &mut session.playback) else { return };
        let name = |clip: Option<usize>| match clip.map(|clip| (clip, &scene.asset().clips[clip].name)) {
            None => "Rest pose".to_owned(),
            Some((index, name)) if name.is_empty() => format!("Clip {index}"),
            Some((_, name)) => printable(name),
        };
        ui.horizontal_centered(|ui| {
            let play = Button::new(if playback.is_playing { "Pause" } else { "Play" });
            self.bind(ui.add_sized([52.0, 20.0], play), Action::TogglePlay);
            let width = (ui.available_width() - 130.0).clamp(50.0, 190.0);
            narrowed(ui, width, |ui| {
                ComboBox::from_id_salt("clip").width(width).truncate().selected_text(name(playback.clip)).show_ui(
                    ui,
                    |ui| {
                        for clip in [None].into_iter().chain((0..scene.asset().clips.len()).map(Some)) {
                            if ui.selectable_label(clip == playback.clip, name(clip)).clicked() {
                                playback.choose(clip);
                            }
                        }
                    },
                );
            });
            let (mut time, duration) = (playback.time, playback.duration(scene));
            ui.spacing_mut().slider_width = (ui.available_width() - 90.0).max(20.0);
            let slider =
                Slider::new(&mut time, 0.0..=duration.max(1e-3)).clamping(SliderClamping::Edits).smart_aim(false);
            if ui.add_enabled(duration > 0.0, slider.max_decimals(3).show_value(false)).changed() {
                playback.scrub(time);
            }
            ui.label(format!("{time:.2} / {duration:.2} s"));
        });
    }
}

fn status(ui: &mut Ui, session: &Session) {
    let text = |ui: &mut Ui, text: RichText| ui.add(Label::new(text).truncate());
    if let Some(path) = session.loading() {
        text(ui, RichText::new(printable(&format!("Loading {}…", path.display()))).color(ACCENT));
        return;
    }
    let Some(picture) = &session.picture else { return };
    let (scene, [width, height]) = (&picture.request.scene, picture.request.size);
    if !scene.warnings().is_empty() {
        let warnings: Vec<String> = scene.warnings().iter().take(12).map(|warning| printable(warning)).collect();
        ui.colored_label(ACCENT, format!("⚠ {}", scene.warnings().len())).on_hover_text(warnings.join("\n"));
    }
    text(ui, RichText::new(format!("{} triangles, {width}×{height}", grouped(picture.timings.triangles))).weak());
    text(ui, printable(&session.notice).into());
}
