//! Running egui, and keeping its last layout ready to draw.

use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::epaint::ClippedShape;
use egui::{Context, Event, PlatformOutput, RawInput, ViewportId};

use super::fonts::SystemFonts;
use super::input::Input;
use super::state::UiState;
use super::{layout, theme};
use crate::gpu::{Recording, Texture};
use crate::viewer::canvas::{Canvas, DrawData};
use crate::viewer::session::Session;

/// The most layout passes for one batch of events. egui asks for further ones to measure and focus what they opened.
const MOST_PASSES: usize = 4;

pub(in crate::viewer) struct Gui {
    pub state: UiState,
    /// When to lay out again; `None` if not before the next event.
    pub layout_due: Option<Instant>,
    context: Context,
    input: Input,
    fonts: SystemFonts,
    canvas: Canvas,
    /// What `drawing` was made from.
    shapes: Vec<ClippedShape>,
    drawing: DrawData,
}

pub(in crate::viewer) struct LayoutOutcome {
    /// Whether the window now looks different.
    pub has_changed: bool,
    /// The cursor, the clipboard and the like.
    pub platform_output: PlatformOutput,
}

impl Gui {
    pub fn new() -> Self {
        let context = Context::default();
        theme::install(&context);
        Self {
            state: UiState::default(),
            layout_due: Some(Instant::now()),
            context,
            input: Input::default(),
            fonts: SystemFonts::default(),
            canvas: Canvas::default(),
            shapes: Vec::new(),
            drawing: DrawData::default(),
        }
    }

    pub fn context(&self) -> Context {
        self.context.clone()
    }

    #[cfg(test)]
    pub fn shapes(&self) -> &[ClippedShape] {
        &self.shapes
    }

    pub fn is_layout_due(&self) -> bool {
        self.layout_due.is_some_and(|due| due <= Instant::now())
    }

    /// The pixels that the controls leave for the picture.
    pub fn picture_size(&self) -> [u32; 2] {
        let pixels = (self.state.picture_area.size() * self.drawing.pixels_per_point).round();
        [pixels.x as u32, pixels.y as u32]
    }

    pub fn draw(&mut self, recording: &mut Recording, target: &Arc<Texture>) {
        self.canvas.draw(recording, &self.drawing, target);
    }

    pub fn lay_out(&mut self, mut input: RawInput, session: &mut Session) -> LayoutOutcome {
        // A slow frame gathers many events. Each click or key takes effect before the next, as the user expects.
        let events = std::mem::take(&mut input.events);
        let mut batches: Vec<&[Event]> = events.split_inclusive(is_click_or_key).collect();
        if batches.is_empty() {
            batches.push(&[]);
        }

        let mut shapes = Vec::new();
        let mut platform_output = PlatformOutput::default();
        for batch in batches {
            let mut events = batch.to_vec();
            for _ in 0..MOST_PASSES {
                let pass_input = RawInput { events: std::mem::take(&mut events), ..input.clone() };
                let pass = self.run_pass(pass_input, session);
                shapes = pass.shapes;
                platform_output.append(pass.platform_output);
                if !pass.wants_another {
                    break;
                }
            }
        }

        let has_changed = self.update_drawing(shapes, session);
        LayoutOutcome { has_changed, platform_output }
    }

    fn run_pass(&mut self, input: RawInput, session: &mut Session) -> LayoutPass {
        let output = self.context.run_ui(input, |ui| {
            self.input.handle(ui.ctx(), &mut self.state, session);
            layout::show(ui, &mut self.state, session);
        });
        self.canvas.update(output.textures_delta);
        let has_new_font = self.fonts.cover(&self.context, &output.shapes);

        // egui says "never" with a delay too long to add to a time.
        let delay = output.viewport_output.get(&ViewportId::ROOT).map_or(Duration::MAX, |root| root.repaint_delay);
        let delay = if has_new_font { Duration::ZERO } else { delay };
        self.layout_due = Instant::now().checked_add(delay);

        LayoutPass { shapes: output.shapes, platform_output: output.platform_output, wants_another: delay.is_zero() }
    }

    /// Tessellates the shapes if anything has changed, and returns whether it had.
    fn update_drawing(&mut self, shapes: Vec<ClippedShape>, session: &Session) -> bool {
        let pixels_per_point = self.context.pixels_per_point();
        let pictures = match &session.viewport.picture {
            Some(picture) => picture.textures.clone(),
            None => Vec::new(),
        };

        // The old drawing holds its pictures, so a new picture is never in one of the same textures.
        let has_same_pictures = pictures.iter().map(Arc::as_ptr).eq(self.drawing.pictures.iter().map(Arc::as_ptr));
        if has_same_pictures && pixels_per_point == self.drawing.pixels_per_point && shapes == self.shapes {
            return false;
        }

        self.shapes.clone_from(&shapes);
        let primitives = self.context.tessellate(shapes, pixels_per_point);
        self.drawing = DrawData { primitives, pixels_per_point, pictures };
        true
    }
}

struct LayoutPass {
    shapes: Vec<ClippedShape>,
    platform_output: PlatformOutput,
    wants_another: bool,
}

fn is_click_or_key(event: &Event) -> bool {
    matches!(event, Event::PointerButton { .. } | Event::Key { pressed: true, .. })
}
