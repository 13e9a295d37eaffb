//! An export's preview.

use std::sync::Arc;
use std::time::Duration;

use egui::{Color32, ColorImage, Frame, TextureHandle, TextureOptions, Ui};

use super::theme::ACCENT;
use crate::names::printable;
use crate::viewer::exporter::{Exporter, Preview};

/// This colour shows through a transparent preview.
const GROUND: Color32 = Color32::from_gray(0xa8);

#[derive(Default)]
pub(super) struct PreviewPlayer {
    /// The preview on show, and its frames on the device.
    shown: Option<(Arc<Preview>, Vec<TextureHandle>)>,
}

impl PreviewPlayer {
    pub fn show(&mut self, ui: &mut Ui, exporter: &Exporter) {
        let preview = match &exporter.preview {
            Some(Ok(preview)) => preview,
            Some(Err(error)) => {
                ui.colored_label(ACCENT, printable(&error.to_string()));
                return;
            }
            None => {
                ui.label("Drawing the preview…");
                return;
            }
        };
        self.shown.take_if(|(shown, _)| !Arc::ptr_eq(shown, preview));
        let (_, frames) = self.shown.get_or_insert_with(|| (preview.clone(), upload(ui, preview)));

        let mut index = 0;
        // A running export has better use for the processor.
        if frames.len() > 1 && preview.seconds > 0.0 && exporter.running.is_none() {
            let frame_seconds = preview.seconds / frames.len() as f64;
            index = (ui.input(|input| input.time) / frame_seconds) as usize % frames.len();
            ui.ctx().request_repaint_after(Duration::from_secs_f64(frame_seconds.min(1.0)));
        }
        let size = frames[index].size_vec2();
        let scale = (ui.available_width() / size.x).min(1.0);
        Frame::new().fill(GROUND).show(ui, |ui| ui.image((frames[index].id(), size * scale)));
    }
}

fn upload(ui: &Ui, preview: &Preview) -> Vec<TextureHandle> {
    let mut frames = Vec::new();
    for frame in &preview.frames {
        let pixels =
            ColorImage::from_rgba_unmultiplied([frame.width as usize, frame.height as usize], frame.as_bytes());
        frames.push(ui.ctx().load_texture("preview", pixels, TextureOptions::LINEAR));
    }
    frames
}
